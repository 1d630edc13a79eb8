package variogram

import (
	"fmt"

	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// telling puts a finding into the words of its story.
type telling struct {
	*finding
	story *present.Story
	// byLeastSquares is set if the scores are misfits and not likelihoods.
	byLeastSquares bool
}

func (a analysis) tell(f *finding) *present.Story {
	r := result.Of(f.analyte, result.Question{})
	r.Model = result.ModelOf(f.Model)
	s := present.Tell(r, a.run.Report)
	t := telling{f, s, a.model.ByLeastSquares()}
	if t.summarise(); f.profile != nil {
		s.TellProfile(f.profile)
	}
	if !s.Reporting {
		return s
	}
	t.answer()
	draw := figuresOf(f)
	s.AddMaps(draw.estimators(), draw.cloud())
	s.Section("By direction", report.Panel{Figures: []report.Figure{draw.directions(), draw.surface()}})
	if len(f.Candidates) > 0 {
		s.Section("Candidate models", t.candidateTable(), report.Panel{Figures: draw.candidates()})
	}
	s.Section("Other measures", report.Panel{Figures: draw.otherMeasures()})
	return s
}

func (t telling) summarise() {
	t.story.SayFirst("Answer", t.headline())
	t.story.Say("Pairs", "%d in %s up to %s, of %s", t.pairs, note.Count(len(t.Bins), "bin"), t.length(t.View.Cutoff), t.subject())
	if t.usual != "" {
		t.story.Say("Hint", "%s", t.hint())
	}
	if len(t.Candidates) > 0 {
		t.story.Say("Models", "%8s  for predict; * is the chosen one, and a higher score fits better", "score")
	}
	for _, c := range t.Candidates {
		mark := " "
		if c.Chosen {
			mark = "*"
		}
		t.story.Say("", "%s %6s  %s", mark, t.scoreText(t.lead(c)), t.pasted(c))
	}
}

func (t telling) answer() {
	t.story.Answer(report.Lead(t.headline()), report.Paragraph("The variogram shows how samples grow unlike with distance. This one is of "+t.subject()+"."))
	if t.usual != "" {
		t.story.Answer(report.Caution(t.hint()))
	}
	if len(t.Candidates) > 0 {
		t.story.Suggest("To use this model, give predict the same samples and trend, and:", t.pasted(t.Candidates[0]))
	}
	if t.profile != nil {
		t.story.Answer(report.Paragraph("A variogram that is given in full comes without the mean that changes with depth, which these models were fitted with. Leave one of its numbers open, as ?, to keep that."))
	}
}

func (t telling) headline() string {
	if len(t.Candidates) == 0 {
		return "No model could be fitted."
	}
	m := t.Candidates[0].Model
	if m.PracticalRange() == 0 {
		return "The samples show no spatial pattern: near ones are as unlike as far ones."
	}
	lead := "By the chosen model, samples are alike up to " + t.length(m.PracticalRange()) + " apart"
	if term, stretched := model.StretchedTerm(m); stretched {
		lead += fmt.Sprintf(" along azimuth %.0f°, and %s across it", term.Azimuth, t.length(term.Ratio*term.PracticalRange()))
	}
	if down := present.VerticalReach(m); down > 0 {
		lead += fmt.Sprintf(", and grow unlike down a borehole over %s m", report.Number(down))
	}
	return lead + ". " + report.Percent(m.Nugget/m.Sill()) + " of the variance is between samples side by side (the nugget)."
}

func (t telling) candidateTable() report.Table {
	table := report.Table{
		Caption: "The score is the restricted log-likelihood less that of the chosen model: models within 2 of each other fit about equally well. " +
			"Models are fitted to the samples themselves, so they need not pass through the dots.",
		Header: []string{fmt.Sprintf("For %v, in quotes, with %v %s", command.OptVariogram, command.OptTransform, t.TransformSetting), "Score", "Nugget", "Reach"},
	}
	if t.byLeastSquares {
		table.Caption = "The score is how much less the weighted misfit is than that of the chosen model. The fit has 15 bins of its own, whatever is drawn here."
	}
	table.Caption += " The chosen model comes first. The reach is the practical range, in " + t.story.Site.Units().Length() + "."
	for _, c := range t.Candidates {
		table.Rows = append(table.Rows, []string{
			c.Model.Rounded(), t.scoreText(t.lead(c)), report.Percent(c.Model.Nugget / c.Model.Sill()), report.Number(c.Model.PracticalRange()),
		})
	}
	return table
}

// pasted returns the options that make predict use a candidate. Double quotes suit every shell.
func (t telling) pasted(c variogram.Candidate) string {
	return fmt.Sprintf(`%v %s %v "%s"`, command.OptTransform, t.TransformSetting, command.OptVariogram, c.Model.Rounded())
}

func (t telling) scoreText(lead float64) string {
	switch {
	case lead == 0:
		return "0"
	case t.byLeastSquares:
		return note.Sprintf("%+.2g", lead)
	}
	return fmt.Sprintf("%+.1f", lead)
}

// subject says what the variogram is of.
func (t telling) subject() string {
	text := t.story.ScaleText()
	if len(t.Samples.Covariates) > 0 {
		text += ", less its trend"
	}
	if t.profile != nil {
		text += ", in pairs at like depths"
	}
	return text
}

func (t telling) hint() string {
	return fmt.Sprintf("These are the values as given, but they are skewed, and predict would transform them. Add %v %s to see them on its scale.", command.OptTransform, t.usual)
}

func (t telling) length(length float64) string { return present.Length(length, t.story.Site.Units()) }
