package job

import (
	"fmt"
	"math"

	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// standing is a row of run.json's league. A score that does not exist is null.
type standing struct {
	Candidate     string   `json:"candidate"`
	Chosen        bool     `json:"chosen"`
	PassedOver    string   `json:"passed_over,omitempty"`
	CRPS          *float64 `json:"crps"`
	Behind        *float64 `json:"behind"`
	StandardError *float64 `json:"behind_standard_error"`
	RMSPE         *float64 `json:"rmspe"`
	G             *float64 `json:"g_stat"`
}

func newStanding(s model.Standing) standing {
	score := func(v float64) *float64 {
		if s.PassedOver != "" || !(math.Abs(v) < math.Inf(1)) {
			return nil
		}
		return &v
	}
	return standing{s.Name, s.Chosen, s.PassedOver, score(s.Scores.CRPS), score(s.Behind), score(s.StandardError), score(s.Scores.RMSPE), score(s.Scores.G)}
}

// presentLeague puts the league table of --method auto, if there is one, in the
// summary, the record and the report.
func (r *run) presentLeague(league []model.Standing) {
	if len(league) == 0 {
		return
	}
	r.record.League = mapped(league, newStanding)
	table := report.Table{Caption: "The candidates, from the simplest to the richest.", Header: []string{"Candidate", "Score (CRPS)", "Behind the choice", "Typical error", "Honesty (G)", "Verdict"}}
	var notes []report.Block
	width := 0
	for _, s := range league {
		width = max(width, len(s.Name))
	}
	r.say("League", "%-*s %10s %20s %10s %6s", width, "candidate", "CRPS", "behind the choice", "RMSPE", "G")
	for _, s := range league {
		if s.PassedOver != "" {
			r.say("", "%-*s passed over: %s", width, s.Name, s.PassedOver)
			notes = append(notes, report.Paragraph(fmt.Sprintf("%s was passed over: %s.", s.Name, s.PassedOver)))
			continue
		}
		behind := fmt.Sprintf("%+.3g ± %.2g", s.Behind, s.StandardError)
		if s.Chosen {
			behind = ""
		}
		crps, rmspe, g := fmt.Sprintf("%.4g", s.Scores.CRPS), fmt.Sprintf("%.4g", s.Scores.RMSPE), fmt.Sprintf("%.3f", s.Scores.G)
		r.say("", "%-*s %10s %20s %10s %6s  %s", width, s.Name, crps, behind, rmspe, g, verdictOn(s))
		table.Rows = append(table.Rows, []string{s.Name, crps, behind, rmspe, g, verdictOn(s)})
	}
	r.section("Choice of method", append([]report.Block{report.Paragraph(
		"Each candidate predicted every sample from the others. The score is in the samples' unit, and is low where predictions are both close and honest about their uncertainty. " +
			"A richer candidate must lead a simpler one by two standard errors (±) and by 1% to be chosen."), table}, notes...)...)
}

func verdictOn(s model.Standing) string {
	switch {
	case s.Chosen:
		return "chosen"
	case s.Behind > 2*s.StandardError:
		return "clearly worse"
	}
	return "not clearly better"
}

// presentLeagues does for a validation's later methods what fit does for the first.
func (r *run) presentLeagues(entries []*entry) {
	for i, e := range entries {
		if i > 0 {
			r.presentLeague(e.fitted.League)
		}
		if e.fitted.League != nil && !r.Has(optTest) && !r.Has(optFolds) && !r.Bool(optBlocks) {
			r.warnf("auto chose its method on the same left-out samples that score it here, which flatters it: %v or %v gives a fair test", optFolds, optTest)
		}
	}
}
