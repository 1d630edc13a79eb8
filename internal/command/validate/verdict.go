package validate

import (
	"fmt"

	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// verdict says in plain words how good the method with the least CRPS is.
func (l league) verdict(thresholds []level.Level) []string {
	best := l.entries[0]
	lines := []string{fmt.Sprintf("%s misses a held-out sample by %s on average.", best.method, report.Number(best.MAPE))}
	switch gain := 1 - best.RelativeRMSE; {
	case gain >= 0.05:
		lines[0] += fmt.Sprintf(" Its RMSPE is %.0f%% less than that of using the site's mean everywhere.", 100*gain)
	case gain < 0.05:
		lines[0] += " That is hardly or no better than using the site's mean everywhere, so do not rely on the map's detail."
	}
	if len(l.entries) > 1 {
		text := "It has the best score (CRPS), though its lead over %s could be chance."
		if l.clearLead {
			text = "Its score (CRPS) is clearly better than that of the next best, %s."
		}
		lines = append(lines, fmt.Sprintf(text, l.entries[1].method))
	}
	lines = append(lines, best.honesty())
	for i, t := range thresholds {
		s := best.thresholds[i]
		lines = append(lines, fmt.Sprintf("Of %s above %s it finds %d; of the %d others it wrongly puts %d above.",
			note.Count(s.Hits+s.Misses, "sample"), t.Text, s.Hits, s.FalseAlarms+s.CorrectNegatives, s.FalseAlarms))
	}
	return lines
}

// advice says whether to go on to predict with the method.
func (e *entry) advice() string {
	switch {
	case e.N < present.FewestToJudge:
		return fmt.Sprintf("Take more samples: it takes %d to test a method.", present.FewestToJudge)
	case e.Accuracy == nil:
		return "To decide against a limit, use a method that states its uncertainty, such as ked."
	case e.Coverage(0.9) < 0.9-present.CoverageSlack(e.N):
		return "Do not call ground clean by " + e.method + " as it is set here. Try the default transform, a covariate or --method auto, and validate again."
	case !(e.RelativeRMSE <= 0.95):
		return "Sample more closely, or add a covariate, before you rely on where the map is high and low."
	}
	return "Go on to predict with " + e.method + " and the same options: this test finds nothing against it."
}

// honesty judges the 90% intervals.
func (e *entry) honesty() string {
	if e.Accuracy == nil {
		return "It states no uncertainty."
	}
	held, margin := e.Coverage(0.9), present.CoverageSlack(e.N)
	judgement := "as they should"
	switch {
	case held < 0.9-margin:
		judgement = "too few: it is surer than it should be, and so are its classes"
	case e.N < present.FewestToJudge:
		judgement = "but there are too few samples to judge them"
	case held > 0.9+margin:
		judgement = "more than they need to: it errs on the cautious side"
	}
	return fmt.Sprintf("Its 90%% intervals hold %s of the samples, %s.", report.Percent(held), judgement)
}
