package job

import (
	"fmt"
	"math"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// leastLocalCases is the fewest cases whose G says more than chance.
const leastLocalCases = 30

// localCases is the number of held-out samples behind each local score.
func (v *validation) localCases() int { return min(100, max(leastLocalCases, v.held.Len()/10)) }

func absoluteError(c validate.Case) float64 { return math.Abs(c.Residual()) }

func (r *run) scoreLocally(v *validation) (err error) {
	for _, e := range v.entries {
		if e.local, err = validate.ScoreLocally(r.ctx, v.held.X, v.held.Y, e.cases, v.localCases(), r.threads()); err != nil {
			return err
		}
	}
	return nil
}

// presentLocalScores shows where a method's stated uncertainty holds, if it states one at enough samples.
func (r *run) presentLocalScores(v *validation, e *entry) {
	const densityFrom = 1000
	panels, err := explore.NewComap(mapped(e.cases, validate.Case.StandardError), mapped(e.cases, absoluteError), 3, 0.5)
	if err != nil || e.N <= leastLocalCases {
		return
	}
	c := &comap{Comap: panels, x: v.held.X, y: v.held.Y, fields: [2]string{"Estimated error (standard error) of " + r.valueLabel(), "Actual error (absolute) of " + r.valueLabel()}}
	figure := r.comapFigure(c, "Actual against estimated error of "+e.method,
		"Samples at the top left were missed by much though the method was sure of them. At the bottom right it was more doubtful than it had to be. Look for clusters in those corners.")
	if e.N >= densityFrom {
		c.shadeDensity(&figure)
	}
	localMap := func(title, caption, legend string, ramp report.Ramp, score func(validate.LocalScores) float64) report.Figure {
		values := mapped(e.local, score)
		return r.bareMap(title+" of "+e.method, caption, report.Layer{X: v.held.X, Y: v.held.Y, Values: values, Colours: report.Stretched(legend, ramp, values)})
	}
	chance := 1 - 0.47/math.Sqrt(float64(v.localCases())) // 1.5 times the mean absolute binomial error over all intervals
	r.section("Where the uncertainty holds", figure, report.Panel{Figures: []report.Figure{
		localMap("Local G", fmt.Sprintf("G among the nearest %d samples. With so few, honest intervals give about %.2f, not 1.", v.localCases(), chance),
			"G", report.Ramp{report.ValueRamp[4], report.ValueRamp[2], report.ValueRamp[0]}, func(s validate.LocalScores) float64 { return s.G }),
		localMap("Local interval width", "Among the same samples. Narrow is good only where G is high.",
			r.valueLabel(), report.VarianceRamp, func(s validate.LocalScores) float64 { return s.Width }),
	}})
}
