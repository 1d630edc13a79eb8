package window

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

const (
	// A sample's ground is the circle that holds its groundSamples nearest.
	groundSamples = 6
	// Ground below crowdedGround of the upper quartile is crowded. Of samples
	// that lie at random, about one in twenty is, and only just.
	crowdedGround = 0.35
	// A survey is crowded if its samples' mean share is below crowdedShare.
	crowdedShare = 0.9
)

// spacing describes how the samples are spread.
type spacing struct {
	// floor is the least distance in a weight: the mean distance between nearest
	// samples. No survey shows a change of the variogram on a finer scale.
	floor float64
	// sameSpot is the distance within which a point is a sample's.
	sameSpot float64
	// shares are the samples' weights in a local variogram: 1, or less in
	// proportion to a crowded sample's ground. Otherwise the many pairs on a hot
	// spot would give its steep variogram to the quiet land around it.
	shares  []float64
	crowded bool
}

func measureSpacing(s engine.Samples, tree *neighbour.Tree) (spacing, error) {
	m := spacing{sameSpot: 1e-10 * math.Hypot(slices.Max(s.X)-slices.Min(s.X), slices.Max(s.Y)-slices.Min(s.Y))}
	var found []neighbour.Neighbour
	grounds := make([]float64, s.Len())
	for i := range s.X {
		found = tree.Nearest(s.X[i], s.Y[i], groundSamples+1, found)
		d := math.Sqrt(found[1].Distance2)
		if d <= 2*m.sameSpot {
			return m, engine.InputErrorf("samples %d and %d lie at one spot: merge them first", found[0].Index+1, found[1].Index+1)
		}
		m.floor, grounds[i] = m.floor+d/float64(s.Len()), found[groundSamples].Distance2
	}
	enough := crowdedGround * slices.Sorted(slices.Values(grounds))[s.Len()*3/4]
	for _, ground := range grounds {
		m.shares = append(m.shares, min(1, ground/enough))
	}
	m.crowded = stat.Mean(m.shares, nil) < crowdedShare
	return m, nil
}
