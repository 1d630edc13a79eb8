package job

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"text/tabwriter"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// crps takes a prediction without a variance as certain, which makes its score
// the absolute error.
func crps(c validate.Case) float64 {
	if math.IsNaN(c.Prediction.Variance) {
		return absoluteError(c)
	}
	return c.CRPS()
}

// league returns the entries from the least CRPS to the greatest, over the
// samples that every method predicts. Methods that share a distribution, as ked
// and ck do, go by their squared errors.
func (v *validation) league() []*entry {
	losses, squares := map[*entry]float64{}, map[*entry]float64{}
	for i := range v.entries[0].cases {
		if slices.ContainsFunc(v.entries, func(e *entry) bool { return e.cases[i].Prediction.IsEmpty() }) {
			continue
		}
		for _, e := range v.entries {
			miss := e.cases[i].Residual()
			losses[e] += e.losses[i]
			squares[e] += miss * miss
		}
	}
	return slices.SortedStableFunc(slices.Values(v.entries), func(a, b *entry) int {
		// Comparing negated sums puts a NaN last.
		return cmp.Or(cmp.Compare(-losses[b], -losses[a]), cmp.Compare(squares[a], squares[b]))
	})
}

func (v *validation) leagueTable() report.Table {
	table := report.Table{
		Caption: "The method with the least CRPS, which rewards both close predictions and honest uncertainty, comes first. Mean error is observed minus predicted. For RMSPE, relative RMSE, CRPS and rank, less is better. " +
			"MSDR and G are near 1 where the stated uncertainty is honest.",
		Header: []string{"Method", "n", "Mean error", "RMSPE", "Rel. RMSE", "CRPS", "MSDR", "G", "In 90%", "Rank"},
	}
	for _, e := range v.league() {
		held := report.Number(math.NaN())
		if e.Accuracy != nil {
			held = report.Percent(e.Coverage(0.9))
		}
		numbers := mapped([]float64{e.MPE, e.RMSPE, e.RelativeRMSE, e.CRPS, e.MSDR, e.G}, report.Number)
		table.Rows = append(table.Rows, slices.Concat([]string{e.method, fmt.Sprint(e.N)}, numbers, []string{held, report.Number(e.rank.Mean)}))
	}
	return table
}

// verdict says in plain words how good the method with the least CRPS is.
func (v *validation) verdict(thresholds []level) []string {
	league := v.league()
	best := league[0]
	lines := []string{fmt.Sprintf("%s misses a held-out sample by %s on average.", best.method, report.Number(best.MAPE))}
	switch gain := 1 - best.RelativeRMSE; {
	case gain >= 0.05:
		lines[0] += fmt.Sprintf(" Its RMSPE is %.0f%% less than that of using the site's mean everywhere.", 100*gain)
	case gain < 0.05:
		lines[0] += " That is hardly or no better than using the site's mean everywhere, so do not rely on the map's detail."
	}
	if len(league) > 1 {
		text := "It has the best score (CRPS), though its lead over %s could be chance."
		if clearlyBetter(best.losses, league[1].losses) {
			text = "Its score (CRPS) is clearly better than that of the next best, %s."
		}
		lines = append(lines, fmt.Sprintf(text, league[1].method))
	}
	lines = append(lines, best.honesty())
	for i, t := range thresholds {
		s := best.thresholds[i]
		lines = append(lines, fmt.Sprintf("Of %s above %s it finds %d; of the %d others it wrongly puts %d above.",
			count(s.Hits+s.Misses, "sample"), t.text, s.Hits, s.FalseAlarms+s.CorrectNegatives, s.FalseAlarms))
	}
	return lines
}

// clearlyBetter asks whether the losses a are less than b by two standard errors, pair by pair.
func clearlyBetter(a, b []float64) bool {
	var gains []float64
	for i := range a {
		if gain := b[i] - a[i]; !math.IsNaN(gain) {
			gains = append(gains, gain)
		}
	}
	mean, spread := stat.MeanStdDev(gains, nil)
	return mean > 2*spread/math.Sqrt(float64(len(gains)))
}

// honesty judges the 90% intervals.
func (e *entry) honesty() string {
	if e.Accuracy == nil {
		return "It states no uncertainty."
	}
	held, margin := e.Coverage(0.9), coverageSlack(e.N)
	judgement := "as they should"
	switch {
	case held < 0.9-margin:
		judgement = "too few: it is surer than it should be, and so are its classes"
	case e.N < fewestToJudge:
		judgement = "but there are too few samples to judge them"
	case held > 0.9+margin:
		judgement = "more than they need to: it errs on the cautious side"
	}
	return fmt.Sprintf("Its 90%% intervals hold %s of the samples, %s.", report.Percent(held), judgement)
}

func (r *run) sayValidation(v *validation) {
	r.say("Held out", "%s", v.design)
	table := v.leagueTable()
	var text strings.Builder
	columns := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	for _, row := range append([][]string{table.Header}, table.Rows...) {
		fmt.Fprintln(columns, strings.Join(row, "\t"))
	}
	_ = columns.Flush() // a strings.Builder cannot fail
	sayLines := func(label string, lines []string) {
		for _, line := range lines {
			r.say(label, "%s", line)
			label = ""
		}
	}
	sayLines("Scores", strings.Split(strings.TrimSpace(text.String()), "\n"))
	sayLines("Verdict", v.verdict(r.levels(optThreshold)))
}
