//go:build !amd64

package simd

// These are constant here, so the compiler drops every call to the names below.
const vector, wide = false, false

var (
	distancesAVX2, distancesAVX512            func(dst, xs, ys []float64, x, y float64, m *[4]float64)
	addDecayAVX2, addBellAVX2, addCompactAVX2 func(dst, u []float64, c *[4]float64)
	addDecayAVX512, addBellAVX512             func(dst, u []float64, c *[4]float64)
	addLinesAVX2                              func(dst, u []float64, first, second *float64, last float64, c *[4]float64)
	multiplyComplexAVX2                       func(dst, a, b []float64)
	subtractRowsAVX2                          func(dst, weights, rows []float64, stride int)
	addTableAVX2                              func(dst, u []float64, segments *float64, weight float64)
	dotAVX2                                   func(a, b []float64) float64
	axpyAVX2                                  func(dst []float64, alpha float64, x []float64)
	eliminateAVX2                             func(a []float64, width, rows, pivots int, floor float64) bool
	multiplyTileAVX2                          func(c []float64, ldc int, a []float64, lda int, panel []float64, alpha float64, add bool)
	forwardTileAVX2, backwardTileAVX2         func(c []float64, ldc int, steps *[72]float64)
)
