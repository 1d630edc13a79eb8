package window

import (
	"math"
	"slices"
)

// pairTable holds the pairs of all samples by lag, for weighted variograms,
// which differ from place to place only in the weights.
type pairTable struct {
	runs [lagBins][]pairRun
	// even holds the sums under the samples' shares alone.
	even   [lagBins]bin
	shares []float64
	cutoff float64
}

// pairRun is the pairs of one lag that share their first sample.
type pairRun struct {
	first int
	pairs []pair
}

// pair holds its distance and semivariance times its precision.
type pair struct {
	second                     int
	precision, distance, gamma float64
}

func newPairTable(l *layer, in *frame, shares []float64) *pairTable {
	var p pool
	all := everySample(len(shares))
	p.fill(l, all)
	t := &pairTable{shares: shares, cutoff: p.cutoff}
	perLag := binsPerDistance(t.cutoff)
	var runs [lagBins][]pair
	for i := range all {
		for j := i + 1; j < len(all); j++ {
			h := math.Hypot(in.x[j]-in.x[i], in.y[j]-in.y[i])
			if k := int(h * perLag); k < lagBins {
				d, e := p.z[j]-p.z[i], (p.noise[i]+p.noise[j])/2
				w := p.precision(e)
				runs[k] = append(runs[k], pair{j, w, w * h, w * (d*d/2 - e)})
			}
		}
		for k, run := range runs {
			if len(run) > 0 {
				t.runs[k], runs[k] = append(t.runs[k], pairRun{i, slices.Clone(run)}), run[:0]
			}
		}
	}
	t.even = t.sums(shares)
	return t
}

// weighted returns the variogram whose pairs count as nearness[i]·nearness[j].
// It sets the nearness of a sample that is held out to 0.
func (t *pairTable) weighted(nearness []float64, heldOut int) sampleVariogram {
	even := t.even
	if heldOut != none {
		others := slices.Clone(t.shares)
		others[heldOut], nearness[heldOut] = 0, 0
		even = t.sums(others)
	}
	return steadied(t.sums(nearness), even, t.cutoff)
}

func (t *pairTable) sums(nearness []float64) (sums [lagBins]bin) {
	for k := range sums {
		b := &sums[k]
		for _, run := range t.runs[k] {
			var square, weight, distance, gamma float64
			for j := range run.pairs {
				p := &run.pairs[j]
				w := nearness[p.second]
				square, weight, distance, gamma = square+w*w*p.precision, weight+w*p.precision, distance+w*p.distance, gamma+w*p.gamma
			}
			w := nearness[run.first]
			b.square, b.weight, b.distance, b.gamma = b.square+w*w*square, b.weight+w*weight, b.distance+w*distance, b.gamma+w*gamma
		}
	}
	return sums
}

// weighted is [pairTable.weighted] for samples too many for a table. The pool's
// own nearness holds their shares.
func (p *pool) weighted(nearness []float64) sampleVariogram {
	var local, even [lagBins]bin
	perLag := binsPerDistance(p.cutoff)
	for i := range p.z {
		for j := i + 1; j < len(p.z); j++ {
			dx, dy := p.x[j]-p.x[i], p.y[j]-p.y[i]
			h := math.Sqrt(dx*dx + dy*dy)
			if k := int(h * perLag); k < lagBins {
				d, e := p.z[j]-p.z[i], (p.noise[i]+p.noise[j])/2
				precision := p.precision(e)
				local[k].add(nearness[i]*nearness[j], precision, h, d*d/2, e)
				even[k].add(p.nearness[i]*p.nearness[j], precision, h, d*d/2, e)
			}
		}
	}
	return steadied(local, even, p.cutoff)
}

// borrowedPairs is the usual least number of pairs for a lag to be trusted.
const borrowedPairs = 30

// steadied adds to each weighted lag some pairs' worth of the unweighted one,
// scaled to the local level. The weights can leave a lag a handful of effective
// pairs, and the fit would jump from one place to the next with them.
func steadied(local, even [lagBins]bin, cutoff float64) sampleVariogram {
	gamma := func(b bin) float64 { return (b.gamma - b.noise) / b.weight }
	var level, total float64
	for k, b := range local {
		if b.weight > 0 && gamma(even[k]) > 0 {
			w := b.pairs() * b.weight * b.weight / (b.distance * b.distance)
			level, total = level+w*gamma(b)/gamma(even[k]), total+w
		}
	}
	for k, b := range local {
		if b.weight > 0 && total > 0 {
			own := b.pairs() / (b.pairs() + borrowedPairs)
			n := min(b.pairs()+borrowedPairs, even[k].pairs())
			local[k] = bin{
				square: n, weight: n,
				distance: n * (own*b.distance/b.weight + (1-own)*even[k].distance/even[k].weight),
				gamma:    n * (own*gamma(b) + (1-own)*level/total*gamma(even[k])),
			}
		}
	}
	return sampleVariogram{lagsOf(local, false), cutoff}
}
