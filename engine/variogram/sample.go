package variogram

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// Binning says which pairs of samples make up a sample variogram.
type Binning struct {
	// Cutoff is the greatest distance, and Lag the width of a bin. At 0 they are
	// a third of the diagonal of the samples' bound, and a fifteenth of Cutoff.
	Cutoff, Lag float64
	// Tolerance, if above 0, keeps only the pairs whose direction is within so
	// many degrees of Azimuth, which is clockwise from north.
	Azimuth, Tolerance float64
}

// Bin sums up the pairs whose distance is above Low and at most High.
type Bin struct {
	Low, High float64
	Pairs     int
	// Distance is the pairs' mean distance, and Gamma half their mean squared difference.
	Distance, Gamma float64
	// Robust is Cressie and Hawkins's estimate, which outliers move less:
	// (mean √|difference|)⁴ / (2 (0.457 + 0.494 / Pairs)).
	Robust float64
}

const maxBins = 10_000

// Empirical returns the bins, less the empty ones, of the sample variogram of
// the samples' Z. It removes neither trend nor error variance: pass residuals.
// Its memory grows with the samples, and its time with the pairs.
func Empirical(ctx context.Context, samples engine.Samples, b Binning) ([]Bin, error) {
	if err := samples.Check(); err != nil {
		return nil, err
	}
	diagonal := math.Hypot(slices.Max(samples.X)-slices.Min(samples.X), slices.Max(samples.Y)-slices.Min(samples.Y))
	if diagonal == 0 {
		return nil, nil
	}
	b.Cutoff = cmp.Or(b.Cutoff, lagCutoff*diagonal)
	b.Lag = cmp.Or(b.Lag, b.Cutoff/lagBins)
	if !(b.Lag > 0 && b.Cutoff > 0 && b.Cutoff/b.Lag <= maxBins) || math.IsInf(b.Lag, 0) {
		return nil, engine.InputErrorf("the lag is %v and the cutoff %v: both must be above 0, and give at most %d bins", b.Lag, b.Cutoff, maxBins)
	}
	points := make([][3]float64, samples.Len())
	for i := range points {
		points[i] = [3]float64{samples.X[i], samples.Y[i], samples.Z[i]}
	}
	slices.SortFunc(points, func(p, q [3]float64) int { return slices.Compare(p[:], q[:]) })
	var bins []Bin
	for k, bin := range b.sumPairs(ctx, points) {
		if n := float64(bin.Pairs); n > 0 {
			bins = append(bins, Bin{
				Low: float64(k) * b.Lag, High: min(b.Cutoff, float64(k+1)*b.Lag), Pairs: bin.Pairs,
				Distance: bin.Distance / n, Gamma: bin.Gamma / (2 * n), Robust: math.Pow(bin.Robust/n, 4) / (2 * (0.457 + 0.494/n)),
			})
		}
	}
	return bins, ctx.Err()
}

// sumPairs takes points (x, y, z) in order of x, and returns bins that hold sums.
func (b Binning) sumPairs(ctx context.Context, points [][3]float64) []Bin {
	// The margin keeps a lattice's pairs on the near side of an edge.
	const margin = 1 - 1e-9
	reach, perLag := b.Cutoff/margin, margin/b.Lag
	sums := make([]Bin, int(b.Cutoff*perLag)+1)
	east, north := math.Sincos(b.Azimuth * math.Pi / 180)
	leastCosine := 0.0
	if b.Tolerance > 0 && b.Tolerance < 90 {
		leastCosine = margin * math.Cos(b.Tolerance*math.Pi/180)
	}
	for i := 0; i < len(points) && ctx.Err() == nil; i++ {
		p := points[i]
		for _, q := range points[i+1:] {
			dx, dy, dz := q[0]-p[0], q[1]-p[1], q[2]-p[2]
			if dx > reach {
				break
			}
			h := math.Sqrt(dx*dx + dy*dy)
			if h == 0 || h > reach || math.Abs(dx*east+dy*north) < leastCosine*h {
				continue
			}
			sum := &sums[min(int(h*perLag), len(sums)-1)]
			sum.Pairs++
			sum.Distance, sum.Gamma, sum.Robust = sum.Distance+h, sum.Gamma+dz*dz, sum.Robust+math.Sqrt(math.Abs(dz))
		}
	}
	return sums
}
