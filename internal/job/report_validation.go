package job

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// quickCases returns leave-one-out cases of all samples, or of patches of them
// where that is slow. It returns [errors.ErrUnsupported] if neither is quick.
func (r *run) quickCases(m *model.Model) ([]validate.Case, error) {
	const (
		mostGlobal = 3000
		// budget is in samples with 48 neighbours, whose work grows with the cube of that number.
		budget = 6000
	)
	most := mostGlobal
	local := m.Field != nil && m.Field.Options.Neighbours > 0
	if local {
		most = int(budget / max(1, math.Pow(float64(m.Field.Options.Neighbours)/48, 3)))
	}
	switch {
	case r.survey.Len() <= most:
		predictions, err := m.LeaveOneOut(r.ctx)
		if err != nil {
			return nil, err
		}
		return validate.Cases(r.survey.Samples, predictions), nil
	case m.Field != nil && m.Field.Flexible != nil && m.MethodName(false) != "ck" && m.MethodName(false) != "cmck":
		chosen := patches(r.survey.X, r.survey.Y, min(most, mostGlobal))
		return validate.Cases(r.survey.Subset(chosen), m.Field.Flexible.LeaveOut(chosen)), nil
	case !local || most < 10*m.Field.Options.Neighbours || slices.Contains([]string{"ck", "cmck", "gls", "hked"}, m.MethodName(false)):
		return nil, errors.ErrUnsupported
	}
	chosen := patches(r.survey.X, r.survey.Y, most)
	part, err := kriging.Fit(m.Field.Samples.Subset(chosen), m.Field.Kriging.Variogram(), m.Field.Options)
	if err != nil {
		return nil, err
	}
	var predictor engine.Predictor = part
	if m.Field.Transform != nil {
		predictor = m.Field.Transform.Back(part, engine.Samples{}, uint64(r.Int(optSeed)))
	}
	predictions, err := predictor.(engine.CrossValidator).LeaveOneOut(r.ctx)
	if err != nil {
		return nil, err
	}
	return validate.Cases(r.survey.Subset(chosen), predictions), nil
}

// patches returns the samples of random squares, up to most. Unlike single
// samples taken at random, they keep their near neighbours.
func patches(x, y []float64, most int) (chosen []int) {
	const perSquare = 500
	bound := boundOf(x, y)
	side := diagonal(bound) * math.Sqrt(perSquare/2/float64(len(x)))
	index := map[[2]int]int{}
	var squares [][]int
	for i := range x {
		key := [2]int{int((x[i] - bound.Min[0]) / side), int((y[i] - bound.Min[1]) / side)}
		k, known := index[key]
		if !known {
			k, index[key], squares = len(squares), len(squares), append(squares, nil)
		}
		squares[k] = append(squares[k], i)
	}
	for _, k := range rand.New(rand.NewPCG(1, 1)).Perm(len(squares)) {
		chosen = append(chosen, squares[k][:min(len(squares[k]), most-len(chosen))]...)
	}
	return chosen
}

// crossValidationBlocks also returns a caution for the answer, if the model did badly.
func (r *run) crossValidationBlocks(m *model.Model) ([]report.Block, report.Caution, error) {
	cases, err := r.quickCases(m)
	switch {
	case errors.Is(err, errors.ErrUnsupported):
		return []report.Block{report.Paragraph("Left out, since it takes long with this method and these samples. The command validate does it.")}, "", nil
	case errors.Is(err, engine.ErrInput):
		return []report.Block{report.Paragraph(fmt.Sprintf("Left out: %v.", err))}, "", nil
	case err != nil:
		return nil, "", err
	}
	s := validate.Score(cases)
	method := "Each sample was left out in turn and predicted from the others, with the model as it was fitted to all."
	if len(cases) < r.survey.Len() {
		method += fmt.Sprintf(" To save time this used only %d samples, in patches taken at random.", len(cases))
	}
	if r.survey.Censored != nil && slices.Contains(r.survey.nonDetect, true) {
		method += " Errors count a non-detect at half its limit."
	}
	verdict, doubt := judgeScores(s)
	scatter := report.Series{Label: "samples"}
	for _, c := range cases {
		scatter.X, scatter.Y = append(scatter.X, c.Prediction.Value), append(scatter.Y, c.Value())
	}
	ends := []float64{slices.Min(scatter.Y), slices.Max(scatter.Y)}
	log := r.record.Transform != "none" && ends[0] > 0 && !slices.ContainsFunc(scatter.X, func(v float64) bool { return v <= 0 })
	figures := []report.Figure{report.Chart{
		Title: "Measured against predicted", X: report.Axis{Label: "predicted", Log: log}, Y: report.Axis{Label: "measured", Log: log},
		Series: []report.Series{scatter, {Label: "equal", Style: report.Dashed, X: ends, Y: ends, Colour: "#4d4d4d"}},
	}}
	if s.Accuracy != nil {
		figures = append(figures, accuracyPlot(s))
	}
	scores := report.Table{
		Header: []string{"Samples", "Mean error (best 0)", "Root mean square error", "Squared error over variance (best 1)", "G (best 1)"},
		Rows:   [][]string{{fmt.Sprint(s.N), report.Number(s.MPE), report.Number(s.RMSPE), report.Number(s.MSDR), report.Number(s.G)}},
	}
	if s.Accuracy == nil {
		scores.Header, scores.Rows[0] = scores.Header[:3], scores.Rows[0][:3]
	}
	return []report.Block{report.Lead(verdict), report.Paragraph(method), report.Panel{Figures: figures}, scores}, doubt, nil
}

// chanceSpread is how far chance alone moves the coverage of n intervals of
// probability p, 19 times out of 20.
func chanceSpread(p float64, n int) float64 { return 1.96 * math.Sqrt(p*(1-p)/float64(n)) }

// fewestToJudge is the fewest samples that can bear out a stated uncertainty.
const fewestToJudge = 20

// coverageSlack is how far from 90% the coverage of n intervals may be and still
// count as right. Within 3 points it is so for any practical purpose.
func coverageSlack(n int) float64 { return max(0.03, chanceSpread(0.9, n)) }

func judgeScores(s validate.Scores) (verdict string, doubt report.Caution) {
	if s.N < fewestToJudge {
		return fmt.Sprintf("With %s, the model cannot be checked.", count(s.N, "sample")), "There are too few samples to check the stated uncertainty."
	}
	verdict = "The model predicts single samples no better than the site's average does."
	if s.RelativeRMSE < 0.95 {
		verdict = fmt.Sprintf("The model's errors are %s smaller than those of using the site's average.", report.Percent(1-s.RelativeRMSE))
	}
	if s.Accuracy == nil {
		return verdict, ""
	}
	coverage, slack := s.Coverage(0.9), coverageSlack(s.N)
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
