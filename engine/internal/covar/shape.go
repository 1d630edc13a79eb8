package covar

import (
	"math"
	"sync"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Shape is a correlation function ρ(u) of u = distance / range.
type Shape struct {
	value, slope curve
	// Disc returns the table of H(r) = ∫₀ʳ uρ(u) du / r², half the mean of ρ
	// over a disc of radius r.
	Disc func() *simd.Table
	// Potential returns the table that is to H as H is to ρ.
	Potential func() *simd.Table
	// Reach is the u beyond which ρ is below rounding error.
	Reach float64
	// Compact is set where ρ ends at u = 1 with a jump in its curvature.
	Compact bool
	// Smooth is set where ρ is so flat at 0 that covariance matrices come near
	// to singular, and magnify any error in their right-hand sides.
	Smooth bool
}

var shapes sync.Map // by shapeKey

type shapeKey struct {
	name string
	nu   float64
}

// ShapeOf returns the shape "exp", "sph", "gau" or, for any other name, the
// Matérn shape of smoothness nu.
func ShapeOf(name string, nu float64) *Shape {
	key := shapeKey{name, nu}
	build, ok := shapes.Load(key)
	if !ok {
		build, _ = shapes.LoadOrStore(key, sync.OnceValue(func() *Shape { return newShape(name, nu) }))
	}
	return build.(func() *Shape)()
}

func newShape(name string, nu float64) *Shape {
	s := new(Shape)
	closed := func(f family, value, slope simd.Cubic) {
		s.value, s.slope = curve{family: f, cubic: value}, curve{family: f, cubic: slope}
	}
	switch {
	case name == "sph":
		closed(compact, simd.Cubic{1, -0.5, -0.5}, simd.Cubic{0, 1.5, 1.5})
		s.Compact = true
	case name == "gau":
		closed(bell, simd.Cubic{1}, simd.Cubic{0, 2})
		s.Smooth = true
	case name == "exp" || nu == 0.5:
		closed(decay, simd.Cubic{1}, simd.Cubic{0, 1})
	case nu == 1.5:
		closed(decay, simd.Cubic{1, 1}, simd.Cubic{0, 0, 1})
	case nu == 2.5:
		closed(decay, simd.Cubic{1, 1, 1.0 / 3}, simd.Cubic{0, 0, 1.0 / 3, 1.0 / 3})
		s.Smooth = true
	default:
		logGamma, _ := math.Lgamma(nu)
		s.value = tabulate(1, func(u float64) float64 { return besselIntegral(nu, u, -logGamma) })
		s.slope = tabulate(0, func(u float64) float64 { return besselIntegral(nu-1, u, math.Log(u*u/2)-logGamma) })
		s.Smooth = nu >= 2
	}
	for s.Reach = 1; s.At(s.Reach) > 1e-15; {
		s.Reach *= 1.1
	}
	s.integrate()
	return s
}

func (s *Shape) integrate() {
	s.Disc = sync.OnceValue(func() *simd.Table { return discTable(s.At) })
	s.Potential = sync.OnceValue(func() *simd.Table { return discTable(s.Disc().At) })
}

// At returns ρ(u).
func (s *Shape) At(u float64) float64 { return s.value.at(u) }

// Add adds weight·ρ(u[i]) to dst[i].
func (s *Shape) Add(dst, u []float64, weight float64) { s.value.add(dst, u, weight) }

// AddSlope adds weight·(−u·ρ'(u)), the derivative in log range, to dst[i].
func (s *Shape) AddSlope(dst, u []float64, weight float64) { s.slope.add(dst, u, weight) }

// besselIntegral returns exp(logFactor)·2(u/2)^ν K_ν(u), which is that factor
// times the integral of t^ν exp(−t − u²/4t) over ln t. The integrand has one
// peak and falls off so fast that the trapezoid rule is exact to rounding.
func besselIntegral(nu, u, logFactor float64) float64 {
	curvature, q := math.Hypot(nu, u), u*u/4
	peak := (nu + curvature) / 2
	if nu < 0 {
		peak = 2 * q / (curvature - nu)
	}
	logPeak, step := math.Log(peak), min(0.25, 0.5/math.Sqrt(curvature))
	top := nu*logPeak - peak - q/peak
	if top+logFactor < -100 {
		return 0
	}
	sum := 1.0
	for _, h := range []float64{step, -step} {
		ratio := math.Exp(h)
		for k, t, term := 1.0, peak, 1.0; term > 1e-17; k++ {
			t *= ratio
			term = math.Exp(nu*(logPeak+k*h) - t - q/t - top)
			sum += term
		}
	}
	return sum * step * math.Exp(top+logFactor)
}

// discTable accumulates ∫ uρ(u) du from each of the table's arguments to the
// next, with a stop at u = 1 for a compact shape's sake.
func discTable(rho func(float64) float64) *simd.Table {
	var nodes, weights [5]float64
	quad.Legendre{}.FixedLocations(nodes[:], weights[:], 0, 1)
	var reached, integral float64
	advance := func(to float64) {
		for k, node := range nodes {
			u := reached + node*(to-reached)
			integral += weights[k] * (to - reached) * u * rho(u)
		}
		reached = to
	}
	return simd.NewTable(func(r float64) float64 {
		if r == 0 {
			return rho(0) / 2
		}
		if reached < 1 && r > 1 {
			advance(1)
		}
		advance(r)
		return integral / (r * r)
	})
}
