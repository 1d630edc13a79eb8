package explore

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/weight"
)

// taper is a kernel as a function of t² = (distance / bandwidth)².
type taper struct {
	weight func(t2 float64) float64
	// reach is the t past which the weight is 0, or below 1e-7 and taken as 0.
	reach float64
	// volume is the weight's integral over the plane, for a bandwidth of 1.
	volume float64
}

var tapers = map[gwr.Kernel]taper{
	gwr.Bisquare:    {weight.Bisquare, 1, math.Pi / 3},
	gwr.Tricube:     {weight.Tricube, 1, math.Pi * 81 / 220},
	gwr.Boxcar:      {weight.Boxcar, 1, math.Pi},
	gwr.Gaussian:    {weight.Gaussian, 5.7, 2 * math.Pi},
	gwr.Exponential: {weight.Exponential, 16.2, 2 * math.Pi},
}

// Weighted gives geographically weighted statistics of samples, and the density
// of their sites. It is immutable and safe for concurrent use.
type Weighted struct {
	// The samples are in the order of their values, so that sorting a patch's
	// candidates once serves the quartiles of all its places.
	x, y, z []float64
	tree    *neighbour.Tree
	taper   taper
	// neighbours is 0 for a fixed bandwidth.
	neighbours int
	distance   float64
}

// Local is what the samples around a place are like.
type Local struct {
	Summary
	// Density is in sites per unit of area, and integrates to their number.
	Density float64
}

// NewWeighted takes samples at two or more distinct places. Without a bandwidth
// it uses the nearest 2√n of them, but from 20 to 100.
func NewWeighted(s engine.Samples, kernel gwr.Kernel, bandwidth gwr.Bandwidth) (*Weighted, error) {
	kernel, err := gwr.ParseKernel(string(kernel))
	if err != nil {
		return nil, err
	}
	if _, err := gwr.ParseBandwidth(bandwidth.String()); err != nil {
		return nil, err
	}
	if err := s.Check(); err != nil {
		return nil, err
	}
	s = s.Subset(ascending(s.Z))
	w := &Weighted{x: s.X, y: s.Y, z: s.Z, tree: neighbour.New(s.X, s.Y), taper: tapers[kernel], neighbours: bandwidth.Neighbours, distance: bandwidth.Distance}
	n := float64(s.Len())
	switch {
	case bandwidth.Distance > 0:
		w.neighbours = 0
		return w, nil
	case bandwidth.Percent > 0:
		w.neighbours = neighbour.Count(bandwidth.Percent, s.Len())
	case bandwidth.Neighbours == 0:
		w.neighbours = int(min(100, max(20, 2*math.Sqrt(n))))
	}
	w.neighbours = min(w.neighbours, s.Len())
	if w.distance = w.medianRadius(); w.distance == 0 {
		return nil, engine.InputErrorf("a bandwidth of %v holds no second sample: give a wider one, such as 20nn", bandwidth)
	}
	return w, nil
}

// medianRadius is the adaptive bandwidth at a typical sample.
func (w *Weighted) medianRadius() float64 {
	if w.neighbours == 0 {
		return 0
	}
	const enough = 1000
	var radii []float64
	var near []neighbour.Neighbour
	for i := 0; i < len(w.x); i += 1 + len(w.x)/enough {
		near = w.tree.Nearest(w.x[i], w.y[i], w.neighbours, near)
		radii = append(radii, math.Sqrt(near[len(near)-1].Distance2))
	}
	return sortedMedian(radii)
}

// Bandwidth returns the bandwidth of the statistics, as a distance or as neighbours.
func (w *Weighted) Bandwidth() gwr.Bandwidth {
	if w.neighbours > 0 {
		return gwr.Bandwidth{Neighbours: w.neighbours}
	}
	return gwr.Bandwidth{Distance: w.distance}
}

// DensityBandwidth returns the bandwidth of the density. Only a fixed one keeps
// the number of sites, so an adaptive one is replaced by its median at the sites.
func (w *Weighted) DensityBandwidth() float64 { return w.distance }

// At returns the statistics at finite places. Where no sample is in reach, the
// summary is NaN. A result does not depend on the other places of the call.
func (w *Weighted) At(x, y []float64) []Local {
	locals := make([]Local, len(x))
	var scratch neighbour.Scratch
	p := weightedPatch{Weighted: w}
	visit := func(places []int, radius2 func(k int) float64) {
		box, widest := orb.Point{x[places[0]], y[places[0]]}.Bound(), w.distance*w.distance
		for k, i := range places {
			box, widest = box.Extend(orb.Point{x[i], y[i]}), max(widest, radius2(k))
		}
		p.gather(box, math.Sqrt(widest))
		for k, i := range places {
			locals[i] = p.at(x[i], y[i], radius2(k))
		}
	}
	if w.neighbours > 0 {
		w.tree.Patches(x, y, w.neighbours, &scratch, func(patch *neighbour.Patch) {
			visit(patch.Targets, func(k int) float64 { return patch.Radius2[k] })
		})
		return locals
	}
	neighbour.Groups(x, y, func(int) float64 { return w.distance / 3 }, &scratch, func(places []int) {
		visit(places, func(int) float64 { return w.distance * w.distance })
	})
	return locals
}

// weightedPatch holds the samples that may count at some places close together.
type weightedPatch struct {
	*Weighted
	near            []neighbour.Neighbour
	candidates      []int
	values, weights []float64
}

func (p *weightedPatch) gather(box orb.Bound, bandwidth float64) {
	const slack = 1.001
	centre := box.Center()
	radius := slack * (p.taper.reach*bandwidth + math.Hypot(box.Right()-centre[0], box.Top()-centre[1]))
	p.near, p.candidates = p.tree.Within(centre[0], centre[1], radius, p.near), p.candidates[:0]
	for _, n := range p.near {
		p.candidates = append(p.candidates, n.Index)
	}
	slices.Sort(p.candidates)
}

func (p *weightedPatch) at(x, y, radius2 float64) Local {
	fixed2 := p.distance * p.distance
	density := p.weigh(x, y, fixed2, p.taper) / (p.taper.volume * fixed2)
	// Where all the nearest are equally far, a tapered kernel gives none a weight.
	if p.neighbours > 0 && p.weigh(x, y, radius2, p.taper) == 0 {
		p.weigh(x, y, radius2, tapers[gwr.Boxcar])
	}
	return Local{summariseSorted(p.values, p.weights), density}
}

// weigh keeps the values that have a weight, and returns the sum of the weights.
func (p *weightedPatch) weigh(x, y, radius2 float64, t taper) (sum float64) {
	const rounding = 1 + 1e-14 // keeps the sample that sets an adaptive bandwidth
	values, weights := p.values[:0], p.weights[:0]
	limit := t.reach * t.reach * radius2 * rounding
	for _, i := range p.candidates {
		dx, dy := p.x[i]-x, p.y[i]-y
		if d2 := dx*dx + dy*dy; d2 <= limit {
			if w := t.weight(d2 / max(radius2, math.SmallestNonzeroFloat64)); w > 0 {
				values, weights, sum = append(values, p.z[i]), append(weights, w), sum+w
			}
		}
	}
	p.values, p.weights = values, weights
	return sum
}
