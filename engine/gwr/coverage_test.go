package gwr_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
)

// field is a sum of random waves with the covariance exp(−h/range), whose mean
// over a square is known exactly.
type field [][3]float64

func newField(rng *rand.Rand, reach float64) field {
	f := make(field, 200)
	for i := range f {
		scale := 1 / (reach * math.Abs(rng.NormFloat64()))
		f[i] = [3]float64{scale * rng.NormFloat64(), scale * rng.NormFloat64(), 2 * math.Pi * rng.Float64()}
	}
	return f
}

func (f field) mean(x, y, side float64) (sum float64) {
	sinc := func(t float64) float64 {
		if t == 0 {
			return 1
		}
		return math.Sin(t) / t
	}
	for _, w := range f {
		sum += math.Cos(w[0]*x+w[1]*y+w[2]) * sinc(w[0]*side/2) * sinc(w[1]*side/2)
	}
	return sum * math.Sqrt(2/float64(len(f)))
}

// scenario is a 1000 m square with a linear trend and a residual of variance 1.
type scenario struct {
	samples       int
	nugget, reach float64
}

type tally struct{ blocks, covered, squares, variances float64 }

// coverage tallies, for each side, the 95% intervals that hold a square's true mean.
func (c scenario) coverage(t testing.TB, method gwr.Method, sides []float64, surveys int) []tally {
	tallies := make([]tally, len(sides))
	for seed := range surveys {
		rng := rand.New(rand.NewPCG(uint64(seed), 22))
		residual, covariate := newField(rng, c.reach), newField(rng, 300)
		truth := func(x, y, side float64) (z, u float64) {
			u = covariate.mean(x, y, side)
			return 2*u + math.Sqrt(1-c.nugget)*residual.mean(x, y, side), u
		}
		s := engine.Samples{Covariates: []engine.Covariate{{Name: "u"}}}
		for range c.samples {
			x, y := 1000*rng.Float64(), 1000*rng.Float64()
			z, u := truth(x, y, 0)
			s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, z+math.Sqrt(c.nugget)*rng.NormFloat64())
			s.Covariates[0].Values = append(s.Covariates[0].Values, u)
		}
		w := fit(t, s, gwr.Options{Method: method, Threads: 1}).NewWorker()
		for k, side := range sides {
			for range 12 {
				x, y := side/2+(1000-side)*rng.Float64(), side/2+(1000-side)*rng.Float64()
				z, u := truth(x, y, side)
				out := make([]engine.Prediction, 1)
				w.Predict([]engine.Target{{Support: engine.Cell(x, y, side, side), Covariates: []float64{u}}}, out)
				tallies[k].add(out[0], z)
			}
		}
	}
	return tallies
}

func (t *tally) add(p engine.Prediction, truth float64) {
	square := (p.Value - truth) * (p.Value - truth)
	t.blocks, t.squares, t.variances = t.blocks+1, t.squares+square, t.variances+p.Variance
	if square <= 1.96*1.96*p.Variance {
		t.covered++
	}
}

func TestBlockIntervalsCoverTrueMeans(t *testing.T) {
	for _, method := range methods {
		var all tally
		for _, c := range []scenario{{120, 0.2, 50}, {120, 0.5, 200}} {
			for _, side := range c.coverage(t, method, []float64{80, 240}, 8) {
				all = tally{all.blocks + side.blocks, all.covered + side.covered, all.squares + side.squares, all.variances + side.variances}
			}
		}
		// The point variance fails the second bound, and a nugget that averages out fails the first.
		if share, width := all.covered/all.blocks, math.Sqrt(all.variances/all.squares); !(share >= 0.9) || !(width <= 1.4) {
			t.Errorf("%s covers %.3f, with standard errors %.2f times the true ones", method, share, width)
		}
	}
}

// BenchmarkCoverage reports, by the side of a block, the percentage of 95%
// intervals that hold the true mean, and the stated over the true standard error.
func BenchmarkCoverage(b *testing.B) {
	sides := []float64{10, 80, 320}
	for _, n := range []int{50, 150, 1000} {
		for _, c := range []scenario{{n, 0.2, 50}, {n, 0.5, 200}, {n, 0.1, 200}} {
			for _, method := range methods {
				b.Run(fmt.Sprintf("n=%d/nugget=%g/range=%g/%s", n, c.nugget, c.reach, method), func(b *testing.B) {
					for b.Loop() {
						for k, t := range c.coverage(b, method, sides, min(20, 6000/n)) {
							b.ReportMetric(100*t.covered/t.blocks, fmt.Sprintf("%%/%03gm", sides[k]))
							b.ReportMetric(math.Sqrt(t.variances/t.squares), fmt.Sprintf("se/%03gm", sides[k]))
						}
					}
				})
			}
		}
	}
}
