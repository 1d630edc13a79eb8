package simulate

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/chance"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// condition measures the unconditional fields as the samples were measured.
func (s *Simulation) condition(ctx context.Context, h *share) error {
	d, v := s.data, h.model.Variogram()
	items := d.Items
	for i := len(items); i < d.Len(); i++ {
		items = append(items, datum.Item{X: d.X[i], Y: d.Y[i]})
	}
	// A run is some samples of one variable.
	var runs [][2]int
	for from, to := 0, 0; from < len(items); from = to {
		for to < min(len(items), from+chunk) && items[to].Variable == items[from].Variable {
			to++
		}
		runs = append(runs, [2]int{from, to})
	}
	values := make([]float64, len(items)*h.columns)
	err := parallel.Do(ctx, s.opts.Kriging.Threads, len(runs), func() func(int) {
		a := &averager{origin: s.origin}
		return func(task int) {
			var places []engine.Target
			for _, it := range items[runs[task][0]:runs[task][1]] {
				places = append(places, engine.Target{Support: it.Support()})
			}
			h.unconditional(a, items[runs[task][0]].Variable, places, values[runs[task][0]*h.columns:])
		}
	})
	if err != nil {
		return err
	}
	mixed := datum.NewCovariance(v.Nugget, covar.Terms(v.Terms), v.Secondary, (*datum.Swell)(v.Swell)).NewEvaluator(d, block.Fair)
	for i, it := range items {
		row := values[i*h.columns : (i+1)*h.columns]
		if d.ErrorVariance != nil {
			addNoise(row, math.Sqrt(d.ErrorVariance[i]), ^h.seed+uint64(it.Variable), engine.Point(it.X, it.Y).At(it.Depth))
		}
		if it.Mix != nil {
			addNoise(row, math.Sqrt(mixed.AliquotError(it)), h.seed^chance.Mix(uint64(i)), it.Support())
		}
		for j, c := range d.Covariates {
			simd.Axpy(row[:len(h.effects[j])], c.Values[i], h.effects[j])
		}
	}
	h.prepared = h.model.NewWorker().(contract.Kriger).PrepareSets(values, h.columns)
	return nil
}

// unconditional sets a row of out for each target, without the trend. Only points have a nugget.
func (h *share) unconditional(a *averager, variable int, targets []engine.Target, out []float64) {
	column, v := 0, h.model.Variogram()
	for _, group := range h.groups {
		a.average(group, variable, targets, out[column:], h.columns)
		column += group.fields
	}
	shared, own := math.Sqrt(v.Nugget), 0.0
	if variable > 0 {
		other := v.Secondary[variable-1]
		shared = other.CrossNugget / cmp.Or(shared, 1)
		own = math.Sqrt(max(0, other.Nugget-shared*shared))
	}
	for i := range targets {
		if support, row := targets[i].Support, out[i*h.columns:(i+1)*h.columns]; support.IsPoint() {
			addNoise(row, shared, h.seed, support)
			addNoise(row, own, h.seed+uint64(variable), support)
		}
	}
}

// addEffects adds the draws of the terms that have a prior to each target's row.
func (h *share) addEffects(d *datum.Data, targets []engine.Target, out []float64) {
	var terms []float64
	for i := 0; i < len(targets) && len(h.effects) > 0; i++ {
		terms = d.Terms(terms[:0], targets[i].Covariates, targets[i].Support.Depth())
		for j, effects := range h.effects {
			simd.Axpy(out[i*h.columns:][:len(effects)], terms[j], effects)
		}
	}
}

// addNoise adds white noise that depends on the seed and the place alone, so
// that a point shares its nugget with a sample at the same spot.
func addNoise(row []float64, deviation float64, seed uint64, at engine.Support) {
	if deviation == 0 {
		return
	}
	random := rand.New(chance.In(seed, at))
	for r := range row {
		row[r] += deviation * random.NormFloat64()
	}
}
