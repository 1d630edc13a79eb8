package explore

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

const (
	// ContrastNeighbours is the number of others that a sample is compared with.
	ContrastNeighbours = 8
	// These turn a normal law's median and mean absolute deviation into its SD.
	medianToSD, meanToSD = 1.4826, 1.2533
)

// Contrast sets each sample against its nearest neighbours.
type Contrast struct {
	// Around is the median of the neighbours.
	Around []float64
	// Score is the sample less Around, in robust standard deviations: those of
	// all such differences, or of the neighbours' values if that is more.
	Score []float64
	// Limit is the size of score past which a sample is a spatial outlier: 3.5,
	// or if more, the level that one normal survey of this size in 20 reaches.
	Limit float64
}

// Contrasts compares samples with their neighbours, best on a scale where the
// values are not skewed. It needs more than [ContrastNeighbours] samples.
func Contrasts(ctx context.Context, s engine.Samples, threads int) (Contrast, error) {
	n := s.Len()
	if err := s.Check(); err != nil {
		return Contrast{}, err
	}
	if n <= ContrastNeighbours {
		return Contrast{}, engine.TooFewSamplesErrorf("%d samples are too few to look for spatial outliers: give more than %d", n, ContrastNeighbours)
	}
	c := Contrast{make([]float64, n), make([]float64, n), max(3.5, -distuv.UnitNormal.Quantile(0.025/float64(n)))}
	tree, spread := neighbour.New(s.X, s.Y), make([]float64, n)
	err := eachSite(ctx, threads, n, func() func(int) {
		var near []neighbour.Neighbour
		var z []float64
		return func(site int) {
			near, z = tree.Nearest(s.X[site], s.Y[site], ContrastNeighbours+1, near), z[:0]
			for _, other := range near {
				if other.Index != site {
					z = append(z, s.Z[other.Index])
				}
			}
			c.Around[site] = sortedMedian(z)
			for k := range z {
				z[k] = math.Abs(z[k] - c.Around[site])
			}
			c.Score[site], spread[site] = s.Z[site]-c.Around[site], medianToSD*sortedMedian(z)
		}
	})
	usual := usualDifference(c.Score)
	for i, difference := range c.Score {
		if difference != 0 {
			c.Score[i] /= max(usual, spread[i])
		}
	}
	return c, err
}

// usualDifference is a robust SD. It leaves out the zeros, since a clean area
// of equal non-detects would otherwise make an outlier of every other sample.
func usualDifference(differences []float64) float64 {
	sizes := slices.DeleteFunc(slices.Clone(differences), func(d float64) bool { return d == 0 })
	for i, d := range sizes {
		sizes[i] = math.Abs(d)
	}
	if len(sizes) < ContrastNeighbours {
		return meanToSD * floats.Sum(sizes) / float64(len(differences))
	}
	return medianToSD * sortedMedian(sizes)
}
