package variogram

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
)

// binned is a sample variogram of the residuals. As an objective it is minus
// the sum of N/h² times the squared misfit of each bin, over the sum of N/h².
type binned struct {
	// dx and dy are each bin's mean distance, along its sector's middle.
	dx, dy, gamma, weight []float64
}

const (
	// lagBins of equal width reach to lagCutoff of the diagonal, as in gstat.
	lagBins   = 15
	lagCutoff = 1.0 / 3
	// maxPairs bounds the work: beyond it, only pairs from every so-manyth sample count.
	maxPairs = 50e6
	// misfitScale brings a misfit to the size of a log-likelihood, for which
	// the tolerances of a climb are set.
	misfitScale = 1e5
)

type binSum struct{ pairs, distance, gamma float64 }

// newBinned sums the pairs as it meets them. Each pair is cleared of its known
// error variance e, and counts as 1/(1 + e)² of a pair, its relative precision.
func newBinned(ctx context.Context, s *survey, sectors int) *binned {
	n := len(s.z)
	sums := make([]binSum, lagBins*sectors)
	stride := 1 + int(float64(n)*float64(n)/2/maxPairs)
	for i := 0; i < n && ctx.Err() == nil; i += stride {
		for j := i + 1; j < n && s.x[j]-s.x[i] <= lagCutoff; j++ {
			dx, dy := s.x[j]-s.x[i], s.y[j]-s.y[i]
			h := math.Sqrt(dx*dx + dy*dy)
			// The margin keeps a lattice's pairs on one side of an edge.
			bin := int(h * (lagBins / lagCutoff) * (1 - 1e-7))
			if h == 0 || bin >= lagBins {
				continue
			}
			if sectors > 1 {
				bin += lagBins * (int(math.Atan2(dx, dy)/math.Pi*float64(sectors)+0.5) % sectors)
			}
			d, e := s.z[j]-s.z[i], (s.noise[i]+s.noise[j])/2
			w, sum := 1/((1+e)*(1+e)), &sums[bin]
			sum.pairs, sum.distance, sum.gamma = sum.pairs+w, sum.distance+w*h, sum.gamma+w*(d*d/2-e)
		}
	}
	b := &binned{}
	for bin, sum := range sums {
		if sum.pairs > 0 {
			h := sum.distance / sum.pairs
			sin, cos := math.Sincos(math.Pi * float64(bin/lagBins) / float64(sectors))
			b.dx, b.dy = append(b.dx, h*sin), append(b.dy, h*cos)
			b.gamma, b.weight = append(b.gamma, sum.gamma/sum.pairs), append(b.weight, sum.pairs/(h*h))
		}
	}
	floats.Scale(misfitScale/floats.Sum(b.weight), b.weight)
	return b
}

func (b *binned) score(_ context.Context, m Model, parameters []parameter) (score, bool) {
	q := len(parameters)
	c := newLagCovariance(m, parameters)
	c.evaluate(b.dx, b.dy)
	s, slopes := newScore(q), make([]float64, q)
	for bin, w := range b.weight {
		misfit := b.gamma[bin] - (m.Sill() - c.value[bin])
		s.value -= w * misfit * misfit
		for j, p := range parameters {
			slopes[j] = -c.derivatives[j][bin]
			switch p.role {
			case roleNugget:
				slopes[j] = 1
			case roleSill:
				slopes[j] += m.Terms[p.term].Sill
			}
		}
		floats.AddScaled(s.gradient, 2*w*misfit, slopes)
		for j := range q {
			floats.AddScaled(s.information[j*q:][:q], 2*w*slopes[j], slopes)
		}
	}
	return s, s.isFinite()
}
