package flexible

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// factor is a matrix U that makes the samples' scores independent under one
// variogram, clump by clump.
type factor struct {
	*survey
	// lower holds each clump's Cholesky factor. It is dropped once inverted.
	lower [][]float64
	// weights holds, for each clump, a row for each member: its part of U's column.
	weights  [][]float64
	inverted bool
	// basis has orthonormal rows that span the whitened trend.
	basis []float64
	// logDet is ln|Σ| + ln|X'Σ⁻¹X|.
	logDet float64

	xs, ys, upper, gathered, whitened []float64
}

func kernelOf(v variogram.Model) *covar.Kernel {
	terms := make([]covar.Term, len(v.Terms))
	for i, t := range v.Terms {
		terms[i] = covar.Term(t)
	}
	return covar.New(terms)
}

func newFactor(s *survey) *factor {
	return &factor{survey: s, lower: make([][]float64, len(s.clumps)), weights: make([][]float64, len(s.clumps))}
}

// set factorises under a variogram, and reports false if that is singular. A
// factor that is set once and for all is inverted as it goes, to save memory.
func (f *factor) set(v variogram.Model, once bool) bool {
	kernel := kernelOf(v)
	f.logDet, f.inverted = 0, once
	var spare []float64
	for g, c := range f.clumps {
		k := len(c.members)
		if once {
			f.lower[g] = spare
		}
		f.lower[g] = reuse.Resize(f.lower[g], k*k)
		l := f.lower[g]
		if !f.factorise(l, c.members, kernel, v.Nugget) {
			return false
		}
		for a := c.parents; a < k; a++ {
			f.logDet += 2 * math.Log(l[a*k+a])
		}
		if once {
			f.invertClump(g)
			spare, f.lower[g] = l, nil
		}
	}
	f.setBasis()
	return true
}

// factorise sets l to the Cholesky factor of the members' covariance.
func (f *factor) factorise(l []float64, members []int32, kernel *covar.Kernel, nugget float64) bool {
	k := len(members)
	width := (k + 3) &^ 3
	f.xs, f.ys, f.upper = reuse.Resize(f.xs, k), reuse.Resize(f.ys, k), reuse.Resize(f.upper, k*width)
	for a, i := range members {
		f.xs[a], f.ys[a] = f.X[i], f.Y[i]
	}
	clear(f.upper)
	for a := range k {
		kernel.AddRow(f.upper[a*width+a:a*width+k], f.xs[a:], f.ys[a:], f.xs[a], f.ys[a])
		f.upper[a*width+a] += nugget
	}
	if !simd.Eliminate(f.upper, width, k, k, 1e-10) {
		return false
	}
	for a := range k {
		for b := range l[a*k : a*k+a+1] {
			l[a*k+b] = f.upper[b*width+a]
		}
	}
	return true
}

// setBasis passes over a term that follows from those before it.
func (f *factor) setBasis() {
	n := f.Len()
	f.basis = append(f.basis[:0], f.trend...)
	rows := f.basis
	f.whiten(rows, len(rows)/n)
	f.basis = rows[:0]
	for from := 0; from < len(rows); from += n {
		row := rows[from : from+n]
		before := simd.Dot(row, row)
		f.detrend(row)
		if left := simd.Dot(row, row); left > 1e-10*before {
			f.logDet += math.Log(left)
			for _, v := range row {
				f.basis = append(f.basis, v/math.Sqrt(left))
			}
		}
	}
}

// invert makes U's columns ready.
func (f *factor) invert() {
	if !f.inverted {
		for g := range f.clumps {
			f.invertClump(g)
		}
		f.inverted = true
	}
}

func (f *factor) invertClump(g int) {
	c, l := f.clumps[g], f.lower[g]
	k, own := len(c.members), c.own()
	linalg.InvertLower(l, k)
	f.weights[g] = reuse.Resize(f.weights[g], k*own)
	clear(f.weights[g])
	for r := range own {
		for a, v := range l[(c.parents+r)*k:][:c.parents+r+1] {
			f.weights[g][a*own+r] = v
		}
	}
}

// whiten replaces each of count rows v by Uv, in the clumps' order.
func (f *factor) whiten(rows []float64, count int) {
	n := f.Len()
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
		linalg.SolveLower(f.lower[g], k, f.gathered, count)
		for r := range count {
			copy(f.whitened[r*n+c.start:], f.gathered[r*k+c.parents:(r+1)*k])
		}
	}
	copy(rows, f.whitened)
}

// detrend takes the best fitting trend off a whitened row.
func (f *factor) detrend(row []float64) {
	for from := 0; from < len(f.basis); from += len(row) {
		term := f.basis[from : from+len(row)]
		simd.Axpy(row, -simd.Dot(term, row), term)
	}
}

// freedom is the number of samples less that of the trend's terms.
func (f *factor) freedom() float64 { return float64(f.Len() - len(f.basis)/f.Len()) }

// miss returns by how much sample i's score lies above what the others predict,
// and that error's variance under a unit sill, given the whitened residuals.
func (f *factor) miss(i int, residuals []float64) (miss, variance float64) {
	var precision float64
	for _, s := range f.seatsOf(i) {
		column, rows := f.column(s, residuals)
		miss, precision = miss+simd.Dot(column, rows), precision+simd.Dot(column, column)
	}
	return miss / precision, 1 / precision
}

// move updates the whitened residuals for a change in sample i's score.
func (f *factor) move(i int, by float64, residuals []float64) {
	for _, s := range f.seatsOf(i) {
		column, rows := f.column(s, residuals)
		simd.Axpy(rows, by, column)
	}
}

func (f *factor) column(s seat, residuals []float64) (column, rows []float64) {
	c := &f.clumps[s.clump]
	own := c.own()
	return f.weights[s.clump][int(s.place)*own:][:own], residuals[c.start:][:own]
}
