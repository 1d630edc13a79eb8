package simd

import "math"

// At returns the polynomial's value.
func (c *Cubic) At(t float64) float64 { return c[0] + t*(c[1]+t*(c[2]+t*c[3])) }

func distancesGo(dst, xs, ys []float64, x, y float64, m *Metric) {
	for i := range dst {
		dx, dy := xs[i]-x, ys[i]-y
		a, b := m[0]*dx+m[1]*dy, m[2]*dx+m[3]*dy
		dst[i] = math.Sqrt(a*a + b*b)
	}
}

func addDecayGo(dst, u []float64, c *Cubic) {
	for i, t := range u {
		if t < decayLimit {
			dst[i] += c.At(t) * math.Exp(-t)
		}
	}
}

func addBellGo(dst, u []float64, c *Cubic) {
	for i, v := range u {
		if t := v * v; t < decayLimit {
			dst[i] += c.At(t) * math.Exp(-t)
		}
	}
}

func addCompactGo(dst, u []float64, c *Cubic) {
	for i, t := range u {
		if t < 1 {
			dst[i] += c.At(t) * (1 - t)
		}
	}
}

func addLinesGo(dst, u, first, second []float64, last float64, c *[4]float64) {
	for i, v := range u {
		x := c[0] + c[1]*v
		if !(x > 0) {
			x = 0
		} else if x > last {
			x = last
		}
		k := int(x)
		left := c[2]*first[k] + c[3]*second[k]
		dst[i] += left + (x-float64(k))*(c[2]*first[k+1]+c[3]*second[k+1]-left)
	}
}

func multiplyComplexGo(dst, a, b []float64) {
	for i := 1; i < len(dst); i += 2 {
		product := complex(a[i-1], a[i]) * complex(b[i-1], b[i])
		dst[i-1], dst[i] = real(product), imag(product)
	}
}

func subtractRowsGo(dst, weights, rows []float64, stride int) {
	for k, weight := range weights {
		axpyGo(dst, -weight, rows[k*stride:][:len(dst)])
	}
}

func dotGo(a, b []float64) float64 {
	var sum float64
	for i, v := range a {
		sum += v * b[i]
	}
	return sum
}

func axpyGo(dst []float64, alpha float64, x []float64) {
	for i, v := range x {
		dst[i] += alpha * v
	}
}

func eliminateGo(a []float64, width, rows, pivots int, floor float64) bool {
	for j := range rows {
		row := a[j*width+j : (j+1)*width]
		for k := range min(j, pivots) {
			above := a[k*width+j : (k+1)*width]
			axpyGo(row, -above[0], above)
		}
		if j >= pivots {
			continue
		}
		if !(row[0] > floor) {
			return false
		}
		scale := 1 / math.Sqrt(row[0])
		for i := range row {
			row[i] *= scale
		}
	}
	return true
}
