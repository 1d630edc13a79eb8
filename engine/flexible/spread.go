package flexible

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// The standard deviation follows the level, as that of the leave-one-out errors
// does at kriged values of like rank, drawn towards the site's.
const spreadKnots, spreadSamples = 11, 20000

const (
	// rankWidth is the bandwidth in ranks from 0 to 1, and siteWeight counts in samples.
	rankWidth, siteWeight = 0.14, 6.0
)

// spread is the factor on kriging's standard deviation, by kriged score.
type spread struct{ Levels, Factors [spreadKnots]float64 }

func newSpread(kriged, squares []float64) (s spread) {
	order := make([]int, len(kriged))
	floats.Argsort(slices.Clone(kriged), order)
	last, mean := float64(len(order)-1), stat.Mean(squares, nil)
	// Few samples' errors flatter a model that was fitted to them, so there the
	// sill sets the factors' size, and the errors only their shape.
	unit := math.Pow(mean, 1-ramp(last, 50, 70))
	for k := range spreadKnots {
		rank := float64(k) / (spreadKnots - 1)
		sum, weight := siteWeight*mean, siteWeight
		for place, i := range order {
			w := math.Exp(-square((float64(place)/last-rank)/rankWidth) / 2)
			sum, weight = sum+w*squares[i], weight+w
		}
		s.Levels[k], s.Factors[k] = kriged[order[int(rank*last+0.5)]], math.Sqrt(sum/weight/unit)
	}
	return s
}

func (s *spread) at(level float64) float64 {
	k := 0
	for k < spreadKnots && s.Levels[k] < level {
		k++
	}
	if k == 0 || k == spreadKnots {
		return s.Factors[min(k, spreadKnots-1)]
	}
	return s.Factors[k-1] + (s.Factors[k]-s.Factors[k-1])*(level-s.Levels[k-1])/(s.Levels[k]-s.Levels[k-1])
}
