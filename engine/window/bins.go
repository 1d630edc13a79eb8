package window

import (
	"math"
	"slices"
)

const (
	// lagBins of equal width reach to lagCutoff of the window's diagonal, as in
	// the global fit by weighted least squares.
	lagBins   = 15
	lagCutoff = 1.0 / 3
	// firstPairs is the fewest pairs in the first bin, which fixes the nugget.
	firstPairs = 10
	// Beyond so many pairs, only those of every so-manyth sample count.
	localPairs, globalPairs = 1e6, 50e6
	// Up to maxPool samples a weighted variogram uses all; above, the nearest nearPool.
	maxPool, nearPool = 1500, 300
)

// bin sums the pairs of one lag, each weighted by its precision p times its
// geographical weight w. square is the sum of pw².
type bin struct{ square, weight, distance, gamma, noise float64 }

func (b *bin) add(near, precision, distance, gamma, noise float64) {
	w := near * precision
	b.square, b.weight, b.distance, b.gamma, b.noise = b.square+w*near, b.weight+w, b.distance+w*distance, b.gamma+w*gamma, b.noise+w*noise
}

// pairs returns the number of equally weighted, exact pairs whose mean is as
// precise as the bin's: few, if a few pairs carry nearly all the weight.
func (b bin) pairs() float64 {
	if b.square == 0 {
		return 0
	}
	return b.weight / b.square * b.weight
}

// lag is a point of a sample variogram.
type lag struct{ pairs, distance, gamma float64 }

// sampleVariogram is the lags up to a cutoff.
type sampleVariogram struct {
	lags   []lag
	cutoff float64
}

// pool is the samples behind one variogram.
type pool struct {
	x, y, z, noise []float64
	// nearness is each sample's geographical weight.
	nearness []float64
	variance float64
	// cutoff is the greatest lag.
	cutoff float64
}

func (p *pool) fill(l *layer, indices []int) {
	p.x, p.y, p.z, p.noise, p.nearness, p.variance = p.x[:0], p.y[:0], p.z[:0], p.noise[:0], p.nearness[:0], l.variance
	for _, i := range indices {
		p.x, p.y, p.z = append(p.x, l.x[i]), append(p.y, l.y[i]), append(p.z, l.residual[i])
		p.noise, p.nearness = append(p.noise, l.noise[i]), append(p.nearness, 1)
	}
	p.cutoff = lagCutoff * math.Hypot(slices.Max(p.x)-slices.Min(p.x), slices.Max(p.y)-slices.Min(p.y))
}

// binsPerDistance has a margin that keeps a regular survey's pairs on one side of an edge.
func binsPerDistance(cutoff float64) float64 { return lagBins / cutoff * (1 - 1e-7) }

// precision is the worth of a pair with mean error variance e, beside an exact one.
func (p *pool) precision(e float64) float64 {
	if e == 0 || p.variance == 0 {
		return 1
	}
	share := p.variance / (p.variance + e)
	return share * share
}

// sum adds up d²/2 of the pairs' differences d, or √|d| if root is set.
func (p *pool) sum(maxPairs float64, root bool) (sums [lagBins]bin) {
	n := len(p.z)
	perLag, stride := binsPerDistance(p.cutoff), 1+int(float64(n)*float64(n)/2/maxPairs)
	for i := 0; i < n; i += stride {
		for j := i + 1; j < n; j++ {
			dx, dy := p.x[j]-p.x[i], p.y[j]-p.y[i]
			h := math.Sqrt(dx*dx + dy*dy)
			k := int(h * perLag)
			if k >= lagBins {
				continue
			}
			d, e := p.z[j]-p.z[i], (p.noise[i]+p.noise[j])/2
			term, near := d*d/2, p.nearness[i]*p.nearness[j]
			if root {
				term = math.Sqrt(math.Abs(d))
			}
			sums[k].add(near, p.precision(e), h, term, e)
		}
	}
	return sums
}

// classic returns half the mean squared differences, less the error variances.
func (p *pool) classic(maxPairs float64) sampleVariogram {
	return sampleVariogram{lagsOf(p.sum(maxPairs, false), false), p.cutoff}
}

// robust returns Cressie and Hawkins's (mean √|d|)⁴ / (0.914 + 0.988/N).
func (p *pool) robust(maxPairs float64) sampleVariogram {
	return sampleVariogram{lagsOf(p.sum(maxPairs, true), true), p.cutoff}
}

// lagsOf turns sums into means. The first bin widens until it has enough pairs.
func lagsOf(sums [lagBins]bin, root bool) []lag {
	lags := make([]lag, 0, lagBins)
	for k := range sums {
		b := sums[k]
		if len(lags) == 0 && b.pairs() < firstPairs && k+1 < lagBins {
			next := sums[k+1]
			sums[k+1] = bin{b.square + next.square, b.weight + next.weight, b.distance + next.distance, b.gamma + next.gamma, b.noise + next.noise}
			continue
		}
		if b.weight > 0 {
			gamma := b.gamma / b.weight
			if root {
				gamma = math.Pow(gamma, 4) / (0.914 + 0.988/b.pairs())
			}
			lags = append(lags, lag{b.pairs(), b.distance / b.weight, gamma - b.noise/b.weight})
		}
	}
	return lags
}
