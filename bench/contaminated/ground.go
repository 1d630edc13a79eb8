package main

import (
	"math"
	"math/rand/v2"
)

// A surface gives a value at the centre of each pixel.
type surface func(point) float64

// A ground draws the random parts that sites are made of.
type ground struct {
	layout
	*rand.Rand
}

func (g ground) between(low, high float64) float64 { return low + (high-low)*g.Float64() }

// scatter is a lognormal factor with median 1.
func (g ground) scatter(sigma float64) float64 { return math.Exp(sigma * g.NormFloat64()) }

// spot is a place on the site, all being equally likely.
func (g ground) spot() point {
	for {
		if p := (point{g.between(0, g.size.x), g.between(0, g.size.y)}); g.holds(p) {
			return p
		}
	}
}

// near moves a point by a normal error along each axis.
func (g ground) near(p point, sigma float64) point {
	return point{p.x + sigma*g.NormFloat64(), p.y + sigma*g.NormFloat64()}
}

// mottle is a lognormal surface with median 1, whose logarithm has the covariance
// sigma² · exp(−h/scale). That is a sum of plane waves with bivariate Cauchy frequencies,
// each split as cos(a+b) = cos a · cos b − sin a · sin b to keep the cosines out of the inner loop.
func (g ground) mottle(sigma, scale float64) surface {
	const waves = 300
	columns := g.columns()
	sum, sinX, cosX := make([]float64, columns*g.rows()), make([]float64, columns), make([]float64, columns)
	for range waves {
		perPixel := g.pixel / (scale * math.Abs(g.NormFloat64()))
		u, v, phase := perPixel*g.NormFloat64(), perPixel*g.NormFloat64(), g.between(0, 2*math.Pi)
		for i := range columns {
			sinX[i], cosX[i] = math.Sincos(u * float64(i))
		}
		for j := range g.rows() {
			sinY, cosY := math.Sincos(v*float64(j) + phase)
			for i := range columns {
				sum[j*columns+i] += cosX[i]*cosY - sinX[i]*sinY
			}
		}
	}
	return func(p point) float64 { return math.Exp(sigma * math.Sqrt(2.0/waves) * sum[g.index(p)]) }
}

// bell is 1 at no distance, and has the shape of a normal density.
func bell(distance, sigma float64) float64 {
	return math.Exp(-distance * distance / (2 * sigma * sigma))
}
