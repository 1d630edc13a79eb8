package transform_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/transform"
)

func pointUnder(b transform.BoxCox, mean, variance float64) engine.Prediction {
	return predict(b.Back(fixed(engine.Gaussian(mean, variance)), engine.Samples{}, 1), engine.Target{})[0]
}

func integrated(scale engine.Scale, mean, variance float64) (float64, float64) {
	var values, masses []float64
	for e := -10.0; e < 16; e += 0.001 {
		values, masses = append(values, scale.Value(mean+e*math.Sqrt(variance))), append(masses, math.Exp(-e*e/2))
	}
	return stat.PopMeanVariance(values, masses)
}

func TestCeilingKeepsAMeanWithinAQuarterOfTheLowestCeilings(t *testing.T) {
	for _, lambda := range []float64{0, 0.1, 0.5} {
		b, free := transform.BoxCox{Lambda: lambda, Shift: 0.1, Ceiling: 400}, transform.BoxCox{Lambda: lambda, Shift: 0.1}
		unit := math.Pow(400, lambda)
		for _, c := range [][2]float64{{-1, 0.3}, {-1, 2}, {-7, 26}, {0, 9}, {4, 0.1}, {4, 1e-12}} {
			mean, variance := b.Score(400)+c[0]*unit, c[1]*unit*unit
			p, what := pointUnder(b, mean, variance), fmt.Sprint("λ ", lambda, " on ", c, ": ")
			lowest, _ := integrated(b, mean, variance)
			unbounded, _ := integrated(free, mean, variance)
			want := min(unbounded, 1.25*(lowest+0.1)-0.1)
			near(t, what+"mean", p.Value, want, 1e-5*want)
			own, spread := integrated(p.Distribution.Scale, mean, variance)
			near(t, what+"mean of the distribution", p.Value, own, 1e-5*own)
			near(t, what+"variance", p.Variance, spread, 1e-4*spread)
			near(t, what+"exceedance", p.Distribution.Exceedance(p.Distribution.Quantile(0.999)), 0.001, 1e-8)
		}
	}
}

func TestCeilingLeavesOrdinaryPointsAloneAndHighLimitsPossible(t *testing.T) {
	b := transform.BoxCox{Ceiling: 1000}
	if got, want := pointUnder(b, math.Log(500), 0.5), pointUnder(transform.BoxCox{}, math.Log(500), 0.5); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
	if p := pointUnder(b, math.Log(500), 5); !(p.Value < 1000 && p.Distribution.Exceedance(3000) > 0.001) {
		t.Errorf("a mean of %v exceeds 3000 with probability %v", p.Value, p.Distribution.Exceedance(3000))
	}
}
