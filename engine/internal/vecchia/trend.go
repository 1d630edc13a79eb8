package vecchia

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// setBasis takes in the free terms, and passes over one that follows from those before it.
func (f *Factor) setBasis() {
	n := f.data.Len()
	f.basis, f.taken = append(f.basis[:0], f.free...), f.taken[:0]
	rows := f.basis
	if len(rows) > 0 {
		f.Whiten(rows, len(rows)/n)
	}
	f.basis = rows[:0]
	for row := range slices.Chunk(rows, n) {
		before := simd.Dot(row, row)
		f.Detrend(row)
		if left := simd.Dot(row, row); left > 1e-10*before {
			f.LogDet, f.taken = f.LogDet+math.Log(left), append(f.taken, 1)
			for _, v := range row {
				f.basis = append(f.basis, v/math.Sqrt(left))
			}
		}
	}
	f.freeTerms = len(f.taken)
}

// tie takes in the terms that have a prior. Along a singular vector of theirs,
// with the value s, the trend takes the share s²/(1 + s²).
func (f *Factor) tie(deviation, prior float64) bool {
	n := f.data.Len()
	count := len(f.tied) / n
	if count == 0 {
		return true
	}
	rows, gram := slices.Clone(f.tied), make([]float64, count*count)
	floats.Scale(deviation, rows)
	floats.Scale(prior, rows[:f.scaled*n])
	f.Whiten(rows, count)
	for row := range slices.Chunk(rows, n) {
		f.Detrend(row)
	}
	linalg.Gram(rows, count, n, gram)
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(count, gram), true) {
		return false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for k, square := range eigen.Values(nil) {
		if square < 1e-6 {
			continue
		}
		f.LogDet, f.taken, f.basis = f.LogDet+math.Log1p(square), append(f.taken, square/(1+square)), append(f.basis, make([]float64, n)...)
		for j := range count {
			simd.Axpy(f.basis[len(f.basis)-n:], vectors.At(j, k)/math.Sqrt(square), rows[j*n:])
		}
	}
	return true
}

// Detrend leaves of a whitened row that whose squares count in the likelihood.
func (f *Factor) Detrend(row []float64) {
	for k, share := range f.taken {
		term := f.basis[k*len(row):][:len(row)]
		simd.Axpy(row, -(1-math.Sqrt(1-share))*simd.Dot(term, row), term)
	}
}

// DrawTrend turns a detrended row into the residuals about a trend that is drawn
// from its posterior, given normal numbers with the root of the sill for their deviation.
func (f *Factor) DrawTrend(row []float64, normal func() float64) {
	for k, share := range f.taken {
		term := f.basis[k*len(row):][:len(row)]
		by := math.Sqrt(share) * normal()
		if share < 1 {
			by -= (1 - math.Sqrt(1-share)) * simd.Dot(term, row)
		}
		simd.Axpy(row, by, term)
	}
}

// Freedom is the number of samples less that of the trend's free terms.
func (f *Factor) Freedom() float64 { return float64(f.data.Len() - f.freeTerms) }
