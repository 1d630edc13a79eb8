package present

import (
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// checkBlocks also returns a caution for the answer, if the model did badly.
func (s appendix) checkBlocks() ([]report.Block, report.Caution) {
	check := s.Check
	switch {
	case check == nil:
		return nil, ""
	case check.TooSlow:
		return []report.Block{report.Paragraph("Left out, since it takes long with this method and these samples. The command validate does it.")}, ""
	case check.Refusal != nil:
		return []report.Block{report.Paragraph(fmt.Sprintf("Left out: %v.", check.Refusal))}, ""
	}
	method := "Each sample was left out in turn and predicted from the others, with the model as it was fitted to all."
	if s.Analyte.Depths != nil {
		method = "Each borehole was left out whole in turn, and its samples at all depths were predicted from the others, with the model as it was fitted to all."
	}
	if len(check.Cases) < s.Analyte.Len() {
		method += fmt.Sprintf(" To save time this used only %d samples, in patches taken at random.", len(check.Cases))
	}
	if s.Analyte.Censored != nil && slices.Contains(s.Analyte.NonDetect, true) {
		method += " Errors count a non-detect at half its limit."
	}
	verdict, doubt := judgeScores(check.Scores)
	scatter := report.Series{Label: "samples"}
	for _, c := range check.Cases {
		scatter.X, scatter.Y = append(scatter.X, c.Prediction.Value), append(scatter.Y, c.Value())
	}
	ends := []float64{slices.Min(scatter.Y), slices.Max(scatter.Y)}
	log := s.Model.Transform != model.None && ends[0] > 0 && !slices.ContainsFunc(scatter.X, func(v float64) bool { return v <= 0 })
	figures := []report.Figure{report.Chart{
		Title: "Measured against predicted", X: report.Axis{Label: "predicted " + s.ValueLabel(), Log: log}, Y: report.Axis{Label: "measured", Log: log},
		Series: []report.Series{scatter, {Label: "equal", Style: report.Dashed, X: ends, Y: ends, Colour: "#4d4d4d"}},
	}}
	if check.Accuracy != nil {
		figures = append(figures, accuracyPlot(check.Scores))
	}
	scores := report.Table{
		Header: []string{"Samples", "Mean error (best\u00a00)", "Root mean square error", "Squared error over variance (best\u00a01)", "G\u00a0(best\u00a01)"},
		Rows:   [][]string{{fmt.Sprint(check.N), report.Number(check.MPE), report.Number(check.RMSPE), report.Number(check.MSDR), report.Number(check.G)}},
	}
	if check.Accuracy == nil {
		scores.Header, scores.Rows[0] = scores.Header[:3], scores.Rows[0][:3]
	}
	return []report.Block{report.Lead(verdict), report.Paragraph(method), report.Panel{Figures: figures}, scores}, doubt
}

// chanceSpread is how far chance alone moves the coverage of n intervals of
// probability p, 19 times out of 20.
func chanceSpread(p float64, n int) float64 { return 1.96 * math.Sqrt(p*(1-p)/float64(n)) }

// FewestToJudge is the fewest samples that can bear out a stated uncertainty.
const FewestToJudge = 20

// CoverageSlack is how far from 90% the coverage of n intervals may be and still
// count as right. Within 3 points it is so for any practical purpose.
func CoverageSlack(n int) float64 { return max(0.03, chanceSpread(0.9, n)) }

func judgeScores(s validate.Scores) (verdict string, doubt report.Caution) {
	if s.N < FewestToJudge {
		return fmt.Sprintf("With %s, the model cannot be checked.", note.Count(s.N, "sample")), "There are too few samples to check the stated uncertainty."
	}
	verdict = "The model predicts single samples no better than the site's average does."
	if s.RelativeRMSE < 0.95 {
		verdict = fmt.Sprintf("The model's errors are %s smaller than those of using the site's average.", report.Percent(1-s.RelativeRMSE))
	}
	if s.Accuracy == nil {
		return verdict, ""
	}
	coverage, slack := s.Coverage(0.9), CoverageSlack(s.N)
	verdict += fmt.Sprintf(" Its 90%% intervals hold %s of the samples, so the stated uncertainty is ", report.Percent(coverage))
	switch {
	case coverage < 0.9-slack:
		return verdict + "too small.", "Cross-validation shows that the stated uncertainty is too small: the answer is less sure than it says."
	case coverage > 0.9+slack:
		return verdict + "on the cautious side.", ""
	}
	return verdict + "about right.", ""
}

func accuracyPlot(s validate.Scores) report.Chart {
	chance := report.Series{Label: "expected by chance", Style: report.Band, Colour: "#999999"}
	found := report.Series{Label: "found", Style: report.Line, Colour: report.Palette[0]}
	for _, interval := range s.Accuracy {
		p, spread := interval.Probability, chanceSpread(interval.Probability, s.N)
		found.X, found.Y = append(found.X, 100*p), append(found.Y, 100*interval.Coverage)
		chance.Y, chance.Upper = append(chance.Y, 100*max(0, p-spread)), append(chance.Upper, 100*min(1, p+spread))
	}
	chance.X = found.X
	whole := []float64{0, 100}
	return report.Chart{
		Title: "Accuracy plot", Caption: "Below the band, intervals are too narrow; above it, too wide.",
		X: report.Axis{Label: "probability of the interval (%)", Include: whole}, Y: report.Axis{Label: "samples inside (%)", Include: whole},
		Series: []report.Series{chance, found},
	}
}
