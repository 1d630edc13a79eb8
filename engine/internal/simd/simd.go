// Package simd holds the vector kernels of the inner loops. Each runs in AVX2
// where the processor has it, some in AVX-512, and otherwise as its plain Go twin.
// Setting GEOKRIGE_VECTOR to avx2 or go rules out the wider ones.
package simd

//go:generate go run -C generate . -out ../avx2_amd64.s -stubs ../avx2_amd64.go -pkg simd
//go:generate go run -C generate . -wide -out ../avx512_amd64.s -stubs ../avx512_amd64.go -pkg simd

// Path names the kernels in use: "avx512", "avx2" or "go".
func Path() string {
	switch {
	case wide:
		return "avx512"
	case vector:
		return "avx2"
	}
	return "go"
}

// Vectorised reports whether the kernels in use are assembly.
func Vectorised() bool { return vector }

// Metric is a linear map of offsets, row by row: (dx, dy) goes to
// (m[0] dx + m[1] dy, m[2] dx + m[3] dy).
type Metric [4]float64

// Cubic holds the coefficients of 1, t, t² and t³.
type Cubic [4]float64

// decayLimit is the t from which exp(−t) counts as 0. That is far below
// rounding error, and keeps slow subnormal numbers out of later products.
const decayLimit = 80

// Distances sets dst[i] to the length, under m, of (xs[i]−x, ys[i]−y).
func Distances(dst, xs, ys []float64, x, y float64, m *Metric) {
	xs, ys = xs[:len(dst)], ys[:len(dst)]
	switch {
	case wide:
		distancesAVX512(dst, xs, ys, x, y, (*[4]float64)(m))
	case vector:
		distancesAVX2(dst, xs, ys, x, y, (*[4]float64)(m))
	default:
		distancesGo(dst, xs, ys, x, y, m)
	}
}

// AddDecay adds c(t)·exp(−t) to dst[i], with t = u[i] ≥ 0.
func AddDecay(dst, u []float64, c Cubic) {
	u = u[:len(dst)]
	switch {
	case wide:
		addDecayAVX512(dst, u, (*[4]float64)(&c))
	case vector:
		addDecayAVX2(dst, u, (*[4]float64)(&c))
	default:
		addDecayGo(dst, u, &c)
	}
}

// AddBell adds c(t)·exp(−t) to dst[i], with t = u[i]².
func AddBell(dst, u []float64, c Cubic) {
	u = u[:len(dst)]
	switch {
	case wide:
		addBellAVX512(dst, u, (*[4]float64)(&c))
	case vector:
		addBellAVX2(dst, u, (*[4]float64)(&c))
	default:
		addBellGo(dst, u, &c)
	}
}

// AddCompact adds c(t)·(1−t) to dst[i], with t = min(u[i], 1).
func AddCompact(dst, u []float64, c Cubic) {
	u = u[:len(dst)]
	if vector {
		addCompactAVX2(dst, u, (*[4]float64)(&c))
		return
	}
	addCompactGo(dst, u, &c)
}

// AddLines adds to dst[i] a weighted sum of two tables, each read at origin + gain·u[i] along
// straight lines between its entries. Beyond their ends they are flat.
func AddLines(dst, u []float64, origin, gain float64, first, second []float64, firstWeight, secondWeight float64) {
	u, second = u[:len(dst)], second[:len(first)]
	// Just short of the end, the entry after the place still exists.
	last, c := float64(len(first[1:]))*(1-0x1p-52), [4]float64{origin, gain, firstWeight, secondWeight}
	if _ = first[1]; vector {
		addLinesAVX2(dst, u, &first[0], &second[0], last, &c)
		return
	}
	addLinesGo(dst, u, first, second, last, &c)
}

// MultiplyComplex sets dst to the products of a and b. All hold real and imaginary parts in turn.
func MultiplyComplex(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	if vector {
		multiplyComplexAVX2(dst, a, b)
		return
	}
	multiplyComplexGo(dst, a, b)
}

// SubtractRows takes from dst each weight times its row. The rows start stride apart.
func SubtractRows(dst, weights, rows []float64, stride int) {
	if len(weights) == 0 {
		return
	}
	if rows = rows[:(len(weights)-1)*stride+len(dst)]; vector {
		subtractRowsAVX2(dst, weights, rows, stride)
		return
	}
	subtractRowsGo(dst, weights, rows, stride)
}

// Dot returns the sum of a[i]·b[i] over a.
func Dot(a, b []float64) float64 {
	b = b[:len(a)]
	if vector {
		return dotAVX2(a, b)
	}
	return dotGo(a, b)
}

// Axpy adds alpha·x[i] to dst[i].
func Axpy(dst []float64, alpha float64, x []float64) {
	x = x[:len(dst)]
	if vector {
		axpyAVX2(dst, alpha, x)
		return
	}
	axpyGo(dst, alpha, x)
}

// Eliminate runs the first steps of a Cholesky factorisation on a small
// matrix. a holds the first rows of a symmetric matrix, each of the given
// width, a multiple of 4. Only entries on and right of the diagonal count;
// those left of it must be finite and are left undefined.
//
// The first pivots rows become rows of the upper factor, and the others rows
// of the Schur complement. Eliminate reports false, leaving a undefined, if a
// pivot is not above floor.
func Eliminate(a []float64, width, rows, pivots int, floor float64) bool {
	a = a[:rows*width]
	if width%4 != 0 || rows > width || pivots > rows {
		panic("simd: bad shape for Eliminate")
	}
	if vector {
		return eliminateAVX2(a, width, rows, pivots, floor)
	}
	return eliminateGo(a, width, rows, pivots, floor)
}
