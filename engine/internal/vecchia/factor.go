package vecchia

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Factor is a matrix U that makes the samples' scores independent under one
// variogram, clump by clump.
type Factor struct {
	*Layout
	// LogDet is ln|Σ| + ln|X'Σ⁻¹X|, where Σ takes in the terms that have a prior.
	LogDet float64
	// Within holds, for a composite, the variance of its aliquots about their own mean.
	Within []float64

	// upper holds each clump's Cholesky factor, in padded rows. One that is set once is not kept.
	upper [][]float64
	// weights holds, for each clump, a row for each member: its part of U's column.
	weights  [][]float64
	inverted bool
	// basis has orthonormal rows that span the whitened trend. taken is the share of
	// a row that the trend takes along each: 1 for the first freeTerms.
	basis, taken []float64
	freeTerms    int

	pairer                             datum.Pairer
	xs, ys, gathered, whitened, within []float64
}

// NewFactor returns one that is yet to be set.
func (l *Layout) NewFactor() *Factor {
	f := &Factor{Layout: l, upper: make([][]float64, len(l.clumps)), weights: make([][]float64, len(l.clumps))}
	if l.data.Items != nil {
		f.Within = make([]float64, l.data.Len())
	}
	return f
}

// Set factorises under a variogram, and reports false if that is singular. prior
// multiplies those of the covariates. A factor that is set once and for all is
// inverted as it goes, to save memory.
func (f *Factor) Set(v *datum.Covariance, prior float64, once bool) bool {
	f.LogDet, f.inverted = 0, once
	var spare []float64
	for g := range f.clumps {
		c := &f.clumps[g]
		k, width := len(c.members), c.width()
		if once {
			f.upper[g] = spare
		}
		f.upper[g] = reuse.Resize(f.upper[g], k*width)
		u := f.upper[g]
		if !f.factorise(u, c, v) {
			return false
		}
		for a := c.parents; a < k; a++ {
			f.LogDet += 2 * math.Log(u[a*width+a])
		}
		if once {
			f.invertClump(g)
			spare, f.upper[g] = u, nil
		}
	}
	f.setBasis()
	return f.tie(math.Sqrt(v.Sill()), prior)
}

// factorise sets u to the upper Cholesky factor of the members' covariance.
func (f *Factor) factorise(u []float64, c *clump, v *datum.Covariance) bool {
	k, width := len(c.members), c.width()
	if clear(u); f.data.Items == nil {
		f.fillPlain(u, c, v)
	} else {
		f.fillPairs(u, c, v)
	}
	for a := 0; a < k && f.data.ErrorVariance != nil; a++ {
		u[a*width+a] += f.data.ErrorVariance[c.members[a]]
	}
	return simd.Eliminate(u, width, k, k, 1e-10*v.Sill())
}

func (f *Factor) fillPlain(u []float64, c *clump, v *datum.Covariance) {
	k, width := len(c.members), c.width()
	f.xs, f.ys = reuse.Resize(f.xs, k), reuse.Resize(f.ys, k)
	for a, i := range c.members {
		f.xs[a], f.ys[a] = f.data.X[i], f.data.Y[i]
	}
	for a := range k {
		v.Kernel.AddRow(u[a*width+a:a*width+k], f.xs[a:], f.ys[a:], f.xs[a], f.ys[a])
		u[a*width+a] += v.Nugget()
	}
}

func (f *Factor) fillPairs(u []float64, c *clump, v *datum.Covariance) {
	pairs := c.pairs
	if pairs == nil {
		pairs = f.pairer.NewPairs(f.data, c.members)
	}
	f.within = reuse.Resize(f.within, len(c.members))
	f.pairer.Fill(u, c.width(), f.within, pairs, v)
	for a, i := range c.members {
		f.Within[i] = f.within[a]
	}
}

// Invert makes U's columns ready.
func (f *Factor) Invert() {
	if !f.inverted {
		for g := range f.clumps {
			f.invertClump(g)
		}
		f.inverted = true
	}
}

// invertClump finds the own samples' columns of the factor's inverse, from the last
// row up. It goes by stretches of columns, which lets it skip the zeros below them.
func (f *Factor) invertClump(g int) {
	const stretch = 32
	c, u := &f.clumps[g], f.upper[g]
	own, width := c.own(), c.width()
	f.weights[g] = reuse.Resize(f.weights[g], len(c.members)*own)
	x := f.weights[g]
	clear(x)
	for r := range own {
		x[(c.parents+r)*own+r] = 1
	}
	for to := own; to > 0; to -= stretch {
		from, end := max(0, to-stretch), c.parents+to
		for a := end - 1; a >= 0; a-- {
			row := x[a*own+from : a*own+to]
			if a < end-1 {
				simd.SubtractRows(row, u[a*width+a+1:a*width+end], x[(a+1)*own+from:], own)
			}
			floats.Scale(1/u[a*width+a], row)
		}
	}
}

// Whiten replaces each of count rows v by Uv, in the clumps' order.
func (f *Factor) Whiten(rows []float64, count int) {
	const repaysInverse = 4
	if count >= repaysInverse {
		f.Invert()
	}
	n := f.data.Len()
	f.whitened = reuse.Resize(f.whitened, count*n)
	for g, c := range f.clumps {
		k, own := len(c.members), c.own()
		f.gathered = reuse.Resize(f.gathered, count*k)
		for r := range count {
			for a, i := range c.members {
				f.gathered[r*k+a] = rows[r*n+int(i)]
			}
		}
		if f.inverted {
			linalg.Gemm(false, false, count, own, k, 1, f.gathered, k, f.weights[g], own, 0, f.whitened[c.start:], n)
			continue
		}
		for r, u, width := 0, f.upper[g], c.width(); r < count; r++ {
			v := f.gathered[r*k : (r+1)*k]
			for a := range v {
				v[a] /= u[a*width+a]
				simd.Axpy(v[a+1:], -v[a], u[a*width+a+1:])
			}
			copy(f.whitened[r*n+c.start:], v[c.parents:])
		}
	}
	copy(rows, f.whitened)
}

// Miss returns by how much sample i's score lies above what the others predict,
// and that error's variance under a unit sill, given the whitened residuals.
func (f *Factor) Miss(i int, residuals []float64) (miss, variance float64) {
	var precision float64
	for _, s := range f.seatsOf(i) {
		column, rows := f.column(s, residuals)
		miss, precision = miss+simd.Dot(column, rows), precision+simd.Dot(column, column)
	}
	return miss / precision, 1 / precision
}

// Move updates the whitened residuals for a change in sample i's score.
func (f *Factor) Move(i int, by float64, residuals []float64) {
	for _, s := range f.seatsOf(i) {
		column, rows := f.column(s, residuals)
		simd.Axpy(rows, by, column)
	}
}

func (f *Factor) column(s seat, residuals []float64) (column, rows []float64) {
	c := &f.clumps[s.clump]
	own := c.own()
	return f.weights[s.clump][int(s.place)*own:][:own], residuals[c.start:][:own]
}

// MissTogether is [Factor.Miss] for samples that are all left out at once.
func (f *Factor) MissTogether(samples []int, residuals, misses, variances []float64) {
	k := len(samples)
	if k == 1 {
		misses[0], variances[0] = f.Miss(samples[0], residuals)
		return
	}
	precision, pulls := make([]float64, k*k), make([]float64, k)
	for a, i := range samples {
		for _, s := range f.seatsOf(i) {
			column, rows := f.column(s, residuals)
			pulls[a] += simd.Dot(column, rows)
			for b, j := range samples[:a+1] {
				for _, other := range f.seatsOf(j) {
					if other.clump == s.clump {
						theirs, _ := f.column(other, residuals)
						precision[a*k+b] += simd.Dot(column, theirs)
					}
				}
			}
		}
	}
	linalg.Cholesky(precision, k)
	linalg.InvertFromCholesky(precision, k)
	for a := range samples {
		misses[a], variances[a] = simd.Dot(pulls, precision[a*k:]), precision[a*k+a]
	}
}
