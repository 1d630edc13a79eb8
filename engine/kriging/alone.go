package kriging

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// maxInside bounds the samples taken from inside one parcel. More are thinned
// evenly, which leaves the prediction unbiased and its variance honest.
const maxInside = 2000

// ownSystem is the system of one target's own neighbours.
type ownSystem struct {
	system
	found, outside []neighbour.Neighbour
	chosen         []int
	stabilised     bool
}

// predictAlone predicts a single target from a system of its own.
func (w *worker) predictAlone(target []engine.Target, out []engine.Prediction) {
	w.predictFrom(w.systemFor(target[0].Support), target, nil, out)
	if w.own.stabilised {
		out[0].Status |= engine.Stabilised
	}
}

// systemFor returns the system that predicts the support.
func (w *worker) systemFor(support engine.Support) *system {
	if w.neighbours == 0 {
		return w.whole
	}
	if w.general != nil {
		w.chooseGenerally(support)
	} else {
		w.chooseNeighbours(support)
	}
	return w.chosenSystem()
}

// chosenSystem factorises the chosen samples, unless they are the last ones.
func (w *worker) chosenSystem() *system {
	s := &w.own
	if slices.Equal(s.chosen, s.members) {
		return &s.system
	}
	s.members = append(s.members[:0], s.chosen...)
	sill := w.variogram.Sill()
	for extra := 0.0; ; extra = max(10*extra, leastPivot*sill) {
		s.stabilised = extra > 0
		if s.build(w.Model, s.members, w.variogram.Nugget+extra) && s.leastPivot() > leastPivot/100*sill || extra > sill {
			return &s.system
		}
	}
}

func (s *system) leastPivot() float64 {
	least := math.Inf(1)
	for k, n := 0, len(s.members); k < n; k++ {
		least = min(least, s.factor[k*n+k])
	}
	return least * least
}

// chooseNeighbours picks the samples nearest to a point or to a cell's centre.
// For a parcel, or a cell that holds all of those, it picks the samples inside
// and the nearest to its outline.
func (w *worker) chooseNeighbours(support engine.Support) {
	s, at := &w.own, support.Centre()
	width, height := support.Size()
	s.found = w.tree.Nearest(at[0], at[1], w.neighbours, s.found)
	if reach := s.found[len(s.found)-1].Distance2; support.IsParcel() || 4*reach < min(width, height)*min(width, height) {
		w.chooseAround(support.Polygons(), math.Sqrt(reach))
	} else {
		s.chosen = indicesOf(s.chosen[:0], s.found)
	}
	slices.Sort(s.chosen)
}

// chooseAround widens a margin round the polygons until it holds enough samples.
func (w *worker) chooseAround(polygons orb.MultiPolygon, margin float64) {
	s, bound := &w.own, polygons.Bound()
	middle, radius := bound.Center(), planar.Distance(bound.Min, bound.Max)/2
	for margin = max(margin, radius/1000); ; margin *= 1.5 {
		s.found = w.tree.Within(middle[0], middle[1], radius+margin, s.found)
		s.chosen, s.outside = s.chosen[:0], s.outside[:0]
		padded := bound.Pad(margin)
		for _, n := range s.found {
			switch p := (orb.Point{w.x[n.Index], w.y[n.Index]}); {
			case !padded.Contains(p):
			case bound.Contains(p) && planar.MultiPolygonContains(polygons, p):
				s.chosen = append(s.chosen, n.Index)
			default:
				if d := planar.DistanceFrom(polygons, p); d <= margin {
					s.outside = append(s.outside, neighbour.Neighbour{Index: n.Index, Distance2: d * d})
				}
			}
		}
		if len(s.outside) >= w.neighbours || len(s.outside)+len(s.chosen) == len(w.x) {
			break
		}
	}
	if len(s.chosen) > maxInside {
		slices.Sort(s.chosen)
		for k, i := range spaced(len(s.chosen), maxInside) {
			s.chosen[k] = s.chosen[i]
		}
		s.chosen = s.chosen[:maxInside]
	}
	if len(s.outside) > w.neighbours {
		neighbour.Select(s.outside, w.neighbours-1)
		s.outside = s.outside[:w.neighbours]
	}
	s.chosen = indicesOf(s.chosen, s.outside)
}
