// Package waves draws unconditional normal fields as sums of waves. A field is a
// function of place alone, so targets can come in any batches.
package waves

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/chance"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Fields are some realisations under one variogram. They are safe for concurrent use.
type Fields struct {
	// Columns is their number.
	Columns int

	data      *datum.Data
	variogram variogram.Model
	origin    [3]float64
	groups    []*waves
	seed      uint64
	// effects has a row for each term of the trend, of draws of its coefficient. It is nil for a term without a prior.
	effects [][]float64
}

// Plan shares realisations among variograms: the r-th is column r / Shares of share r % Shares.
type Plan struct {
	Realisations, Shares int
	Seed                 uint64
	// Rough takes fewer waves, where there are many shares.
	Rough bool
}

// Draw returns one share's fields, for a site with the given data. It renews the
// frequencies often enough that their sampling error stays below that of the realisations.
func (p Plan) Draw(share int, d *datum.Data, v variogram.Model) *Fields {
	const leastGroups, largestGroup = 8, 125
	bound := orb.Bound{Min: orb.Point{slices.Min(d.X), slices.Min(d.Y)}, Max: orb.Point{slices.Max(d.X), slices.Max(d.Y)}}
	width := cmp.Or(math.Hypot(bound.Max[0]-bound.Min[0], bound.Max[1]-bound.Min[1]), 1)
	random := rand.New(rand.NewPCG(chance.Mix(p.Seed), chance.Mix(uint64(share))))
	h := &Fields{Columns: (p.Realisations - share + p.Shares - 1) / p.Shares, data: d, variogram: v, origin: [3]float64{bound.Center()[0], bound.Center()[1]}, seed: random.Uint64()}
	groups, perTerm := min(h.Columns, max(leastGroups/p.Shares, (h.Columns+largestGroup-1)/largestGroup)), fineWaves
	if p.Rough {
		perTerm = max(roughWaves, min(fineWaves, roughWaves*12/max(1, groups*p.Shares)))
	}
	for g := range groups {
		h.groups = append(h.groups, newWaves(v, width, width/math.Sqrt(2*float64(d.Len())), perTerm, (h.Columns-g+groups-1)/groups, random))
	}
	for _, c := range d.Covariates {
		var draws []float64
		for len(draws) < h.Columns && c.Prior > 0 {
			draws = append(draws, c.Prior*math.Sqrt(v.Sill())*random.NormFloat64())
		}
		h.effects = append(h.effects, draws)
	}
	return h
}

// AtSamples measures the fields as the samples were measured, with a row for each.
func (h *Fields) AtSamples(ctx context.Context, threads int) ([]float64, error) {
	d, v := h.data, h.variogram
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
	values := make([]float64, len(items)*h.Columns)
	err := parallel.Do(ctx, threads, len(runs), func() func(int) {
		a := new(Averager)
		return func(task int) {
			var places []engine.Target
			for _, it := range items[runs[task][0]:runs[task][1]] {
				places = append(places, engine.Target{Support: it.Support()})
			}
			h.unconditional(a, items[runs[task][0]].Variable, places, values[runs[task][0]*h.Columns:])
		}
	})
	if err != nil {
		return nil, err
	}
	mixed := datum.NewCovariance(v.Nugget, covar.Terms(v.Terms), v.Secondary, (*datum.Swell)(v.Swell)).NewEvaluator(d, block.Fair)
	for i, it := range items {
		row := values[i*h.Columns : (i+1)*h.Columns]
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
	return values, nil
}

// unconditional sets a row of out for each target, without the trend. Only points have a nugget.
func (h *Fields) unconditional(a *Averager, variable int, targets []engine.Target, out []float64) {
	column, v := 0, h.variogram
	a.origin = h.origin
	for _, group := range h.groups {
		a.average(group, variable, targets, out[column:], h.Columns)
		column += group.fields
	}
	shared, own := math.Sqrt(v.Nugget), 0.0
	if variable > 0 {
		other := v.Secondary[variable-1]
		shared = other.CrossNugget / cmp.Or(shared, 1)
		own = math.Sqrt(max(0, other.Nugget-shared*shared))
	}
	for i := range targets {
		if support, row := targets[i].Support, out[i*h.Columns:(i+1)*h.Columns]; support.IsPoint() {
			addNoise(row, shared, h.seed, support)
			addNoise(row, own, h.seed+uint64(variable), support)
		}
	}
}

// On sets a row of out for each target, to the fields' means there.
func (h *Fields) On(a *Averager, targets []engine.Target, out []float64) {
	h.unconditional(a, 0, targets, out)
	var terms []float64
	for i := 0; i < len(targets) && len(h.effects) > 0; i++ {
		terms = h.data.Terms(terms[:0], targets[i].Covariates, targets[i].Support.Depth())
		for j, effects := range h.effects {
			simd.Axpy(out[i*h.Columns:][:len(effects)], terms[j], effects)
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
