package present

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// TellModel says how the model was chosen and fitted.
func (s *Story) TellModel() {
	m := s.Model
	s.TellLeague(m.League)
	scale := string(m.Transform)
	if m.Transform == model.BoxCox {
		scale += fmt.Sprintf(", power %v", m.Lambda)
	}
	if s.Say("Transform", "%s", scale); m.Variogram == "" {
		return
	}
	if s.Say("Variogram", "%s", rounded(m.Variogram)); m.WhyVariogram != "" {
		s.Say("", "(%s)", m.WhyVariogram)
	}
}

// rounded returns a variogram's text with few digits. run.json has them all.
func rounded(text string) string {
	spec, err := variogram.Parse(text)
	if m, whole := spec.Model(); err == nil && whole {
		return m.Rounded()
	}
	return text
}

// TellLeague puts the league table of --method auto, if there is one, in the
// summary and the report.
func (s *Story) TellLeague(league []model.Standing) {
	if len(league) == 0 {
		return
	}
	table := report.Table{Caption: "The candidates, from the simplest to the richest.", Header: []string{"Candidate", "Score (CRPS)", "Behind the choice", "Typical error", "Honesty (G)", "Verdict"}}
	var notes []report.Block
	width := 0
	for _, row := range league {
		width = max(width, len(row.Name))
	}
	s.Say("League", "%-*s %10s %20s %10s %6s", width, "candidate", "CRPS", "behind the choice", "RMSPE", "G")
	for _, row := range league {
		if row.PassedOver != "" {
			s.Say("", "%-*s passed over: %s", width, row.Name, row.PassedOver)
			notes = append(notes, report.Paragraph(fmt.Sprintf("%s was passed over: %s.", row.Name, row.PassedOver)))
			continue
		}
		behind := note.Sprintf("%+.3g ± %.2g", row.Behind, row.StandardError)
		if row.Chosen {
			behind = ""
		}
		crps, rmspe, g := note.Sprintf("%.4g", row.Scores.CRPS), note.Sprintf("%.4g", row.Scores.RMSPE), fmt.Sprintf("%.3f", row.Scores.G)
		s.Say("", "%-*s %10s %20s %10s %6s  %s", width, row.Name, crps, behind, rmspe, g, verdictOn(row))
		table.Rows = append(table.Rows, []string{row.Name, crps, behind, rmspe, g, verdictOn(row)})
	}
	s.Section("Choice of method", append([]report.Block{report.Paragraph(
		"Each candidate predicted every sample from the others. The score is in " + s.Analyte.UnitName() + ", and is low where predictions are both close and honest about their uncertainty. " +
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

func (s appendix) methodBlocks() (blocks []report.Block) {
	for _, targets := range slices.Sorted(maps.Keys(s.Tallies)) {
		if method := s.Tallies[targets].By; method.Help != "" {
			blocks = append(blocks, report.Paragraph(fmt.Sprintf("The %s are predicted by %s. %s", targets, method.Name, method.Sentence())))
		}
	}
	return blocks
}

// ScaleText names the scale that the model was fitted on.
func (s *Story) ScaleText() string {
	value := s.Analyte.Name
	if s.Model.Shift != 0 {
		value = note.Sprintf("(%s + %.4g)", value, s.Model.Shift)
	}
	switch s.Model.Transform {
	case model.Flexible:
		return "the normal score of " + value
	case model.Log:
		return "the natural logarithm of " + value
	case model.BoxCox:
		return fmt.Sprintf("the Box-Cox transform of %s with power %v", value, s.Model.Lambda)
	}
	return value
}

func (s appendix) coefficientBlocks() []report.Block {
	if len(s.Model.Coefficients) == 0 {
		return nil
	}
	table := report.Table{Caption: "The terms of the trend of " + s.ScaleText() + ".", Header: []string{"Term", "Coefficient", "Standard error"}, Rest: "run.json"}
	for _, c := range s.Model.Coefficients {
		if c.StandardError == 0 {
			c.StandardError = math.NaN()
		}
		table.Rows = append(table.Rows, []string{c.Name, note.Sprintf("%.5g", c.Value), report.Number(c.StandardError)})
	}
	return []report.Block{table}
}
