package validate

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

const (
	// leastLocalCases is the fewest cases whose G says more than chance.
	leastLocalCases = 30
	// densityFrom is the number of cases from which dots would hide each other.
	densityFrom = 1000
)

// localCases is the number of held-out samples behind each local score.
func localCases(held *survey.Analyte) int { return min(100, max(leastLocalCases, held.Len()/10)) }

// honestLocalG is about what honest intervals score among so few: 1 less 1.5
// times the mean absolute binomial error over all intervals.
func honestLocalG(cases int) float64 { return 1 - 0.47/math.Sqrt(float64(cases)) }

// errorComap divides the samples by their estimated and their actual error. It
// returns nil unless the method states its uncertainty at enough of them.
func errorComap(held *survey.Analyte, e *entry) *result.Comap {
	panels, err := explore.NewComap(list.Map(e.cases, validate.Case.StandardError), list.Map(e.cases, absoluteError), 3, 0.5)
	if err != nil || e.N <= leastLocalCases {
		return nil
	}
	c := result.Comap{Comap: panels, X: held.X, Y: held.Y, Fields: [2]string{"Estimated error (standard error)", "Actual error (absolute)"}}
	if e.N >= densityFrom {
		c.Density = result.DensityOf(c)
	}
	return &c
}
