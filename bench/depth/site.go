package main

import (
	"math"
	"math/rand/v2"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/bench/internal/synthetic"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// The ground is so many levels deep, each of a step in metres.
const (
	levels = 15
	step   = 0.2
	pixels = synthetic.Pixels
	// scatter is the standard deviation of a sample's logarithm about its interval's mean.
	scatter = 0.4
	limit   = 100
)

var layers = []engine.Depth{{Bottom: 0.4}, {Top: 0.4, Bottom: 1}, {Top: 1, Bottom: 1.6}, {Top: 1.6, Bottom: 2.2}, {Top: 2.2, Bottom: 3}}

// ground holds, for a voxel, two smooth flat fields, two rough ones that change with depth, and its place.
type ground struct{ flat, flat2, rough, rough2, x, y, depth float64 }

type kind struct {
	name  string
	value func(ground) float64
	// stops is set if a borehole ends with its first sample under the limit.
	stops bool
}

func background(g ground) float64 { return 15 * math.Exp(0.4*g.rough2) }

func fill(g ground) float64 {
	if g.depth < 0.9*math.Exp(0.5*g.flat) {
		return 200 * math.Exp(0.7*g.rough)
	}
	return background(g)
}

func plume(g ground) float64 {
	across, down := math.Hypot((g.x-480)/300, (g.y-540-50*g.flat2)/170), (g.depth-1.5-0.25*g.flat)/0.45
	return background(g) + 1500*math.Exp(0.5*g.rough-across*across-down*down)
}

func seepage(g ground) float64 {
	return background(g) + 400*math.Exp(0.8*g.flat+0.5*g.rough-g.depth/(0.6*math.Exp(0.3*g.flat2)))
}

var kinds = []kind{{"fill of varying thickness", fill, false}, {"buried plume", plume, false}, {"seepage, drilled to the first clean sample", seepage, true}}

var (
	smooth = sync.OnceValue(func() *synthetic.Generator {
		return synthetic.NewGenerator(variogram.Model{Terms: []variogram.Term{{Shape: variogram.Matern, Nu: 1.5, Sill: 1, Range: 90}}}, math.Exp)
	})
	rough = sync.OnceValue(func() *synthetic.Generator { return synthetic.NewGenerator(synthetic.Exponential(0, 1, 80), math.Exp) })
)

// site has a row of pixels for each level.
type site struct {
	values  [levels][]float64
	parcels []engine.Target
}

func newSite(k kind, rng *rand.Rand) *site {
	const carried = 0.7 // from one level to the next
	first := smooth().Draw(rng)
	s, flat, flat2 := &site{parcels: first.Parcels}, first.Field(), smooth().Draw(rng).Field()
	fields := [2][]float64{rough().Draw(rng).Field(), rough().Draw(rng).Field()}
	for level := range s.values {
		for p := range flat {
			x, y := (float64(p%pixels)+0.5)*synthetic.Side/pixels, (float64(p/pixels)+0.5)*synthetic.Side/pixels
			s.values[level] = append(s.values[level], k.value(ground{flat[p], flat2[p], fields[0][p], fields[1][p], x, y, (float64(level) + 0.5) * step}))
		}
		for _, field := range fields {
			floats.Scale(carried, field)
			floats.AddScaled(field, math.Sqrt(1-carried*carried), rough().Draw(rng).Field())
		}
	}
	return s
}

func (s *site) column(pixel int, d engine.Depth) (mean float64) {
	from, to := int(math.Round(d.Top/step)), int(math.Round(d.Bottom/step))
	for _, row := range s.values[from:to] {
		mean += row[pixel] / float64(to-from)
	}
	return mean
}

// truth returns each parcel's mean in a layer.
func (s *site) truth(layer engine.Depth) []float64 {
	means, across := make([]float64, len(s.parcels)), int(math.Sqrt(float64(len(s.parcels))))
	for p := range pixels * pixels {
		means[p/pixels*across/pixels*across+p%pixels*across/pixels] += s.column(p, layer) * float64(len(means)) / (pixels * pixels)
	}
	return means
}

// drill takes intervals of 0.4 or 0.6 m. Results under 10 are non-detects.
func (s *site) drill(holes int, stops bool, rng *rand.Rand) (samples engine.Samples) {
	for _, p := range rng.Perm(pixels * pixels)[:holes] {
		for top, done := 0, false; top < levels-1 && !done; {
			bottom := min(levels, top+2+rng.IntN(2))
			d := engine.Depth{Top: float64(top) * step, Bottom: float64(bottom) * step}
			z := s.column(p, d) * math.Exp(scatter*rng.NormFloat64()-scatter*scatter/2)
			samples.X, samples.Y = append(samples.X, (float64(p%pixels)+0.5)*synthetic.Side/pixels), append(samples.Y, (float64(p/pixels)+0.5)*synthetic.Side/pixels)
			samples.Z, samples.Censored, samples.Depths = append(samples.Z, max(z, 10)), append(samples.Censored, z < 10), append(samples.Depths, d)
			top, done = bottom, stops && z < limit
		}
	}
	return samples
}
