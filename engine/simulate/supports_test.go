package simulate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

func TestMomentsAreKrigingsWhateverTheSamples(t *testing.T) {
	const n = 3000
	holes, mixed, both := survey().Subset([]int{0, 0, 0, 1, 1, 2, 2, 3, 3, 3, 4, 5, 5, 6, 6, 7, 8, 8, 9, 9}), survey(), survey()
	for i := range holes.Z {
		holes.Depths = append(holes.Depths, engine.Depth{Top: float64(i%3) / 2, Bottom: float64(i%3)/2 + 0.4})
	}
	holes.Profile = []float64{0.2, 1.2}
	for i := range mixed.Z {
		mixed.Composites = append(mixed.Composites, engine.Composite{Area: engine.Cell(mixed.X[i], mixed.Y[i], 20, 15), Aliquots: i % 3})
	}
	mixed.Covariates[0].Prior = 0.002
	both = both.Subset([]int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9})
	both.Secondary = []engine.Secondary{{Samples: survey()}}
	cross := model(0.1, variogram.Term{Shape: "exp", Sill: 0.3, Range: 25}, variogram.Term{Shape: "exp", Range: 10})
	cross.Secondary = []variogram.Secondary{{Loadings: []float64{-0.8, 0.3}, Nugget: 0.1, CrossNugget: -0.07}}
	deep := func(shape string) variogram.Model {
		v := model(0.05, variogram.Term{Shape: shape, Sill: 0.3, Range: 40, Nu: 1.5, Vertical: 0.6}, variogram.Term{Shape: "exp", Sill: 0.1, Range: 50})
		v.Swell = &variogram.Swell{Depths: []float64{0, 0.7, 1.4}, Factors: [][]float64{{1.3, 1, 0.6}, {0.5, 2, 1}}}
		return v
	}
	for name, c := range map[string]struct {
		samples    engine.Samples
		v          variogram.Model
		neighbours int
	}{
		"exp": {holes, deep("exp"), 0}, "sph": {holes, deep("sph"), 0}, "gau": {holes, deep("gau"), 0}, "matern": {holes, deep("matern"), 0},
		"local": {holes, deep("exp"), 16}, "composites": {mixed, plain, 0}, "secondary": {both, cross, 0},
	} {
		targets, opts := append(mixedTargets(), both.Secondary[0].Target(20)), Options{Realisations: n, Kriging: kriging.Options{Neighbours: c.neighbours}}
		for i := 0; i < len(targets) && c.samples.Depths != nil; i++ {
			targets[i].Support = targets[i].Support.At(engine.Depth{Top: 0.3, Bottom: 1})
		}
		// Realisations have the errors of the local weights, which are all but those of the best.
		want := krige(c.samples, c.v, opts, targets)
		best := krige(c.samples, c.v, Options{}, targets)
		for i, values := range draw(t, c.samples, c.v, opts, targets) {
			mean, variance := stat.MeanVariance(values, nil)
			if !(math.Abs(mean-want[i].Value) <= 4*math.Sqrt(variance/n)) || !(math.Abs(variance/best[i].Variance-1) <= 4*math.Sqrt(2.0/n)) {
				t.Errorf("%s, target %d: mean %.4g and variance %.4g, want %.4g and %.4g", name, i, mean, variance, want[i].Value, best[i].Variance)
			}
		}
	}
}

// A layer's mean is that of its halves in every realisation, so they are drawn together.
func TestLayersAreSimulatedJointly(t *testing.T) {
	s, layer := survey(), engine.Depth{Bottom: 1}
	s.Depths = slices.Repeat([]engine.Depth{{Bottom: 0.3}, {Top: 0.4, Bottom: 1}}, s.Len()/2)
	area := parcel(box(10, 10, 60, 50)).Support
	values := draw(t, s, model(0.05, variogram.Term{Shape: "exp", Sill: 0.3, Range: 40, Vertical: 0.6}), Options{Realisations: 20},
		[]engine.Target{on(area.At(layer)), on(area.At(layer.Slice(0, 2))), on(area.At(layer.Slice(1, 2)))})
	for r, whole := range values[0] {
		if halves := (values[1][r] + values[2][r]) / 2; !(math.Abs(whole-halves) <= 1e-4 && values[1][r] != values[2][r]) {
			t.Errorf("realisation %d: the layer has %v, and its halves %v and %v", r, whole, values[1][r], values[2][r])
		}
	}
}
