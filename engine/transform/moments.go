package transform

import (
	"math"
	"sort"

	"gonum.org/v1/gonum/integrate/quad"
)

// law describes the back-transform, before the shift is taken off, of a normal
// variable Y by the shifted lognormal
//
//	mean + size·(exp(rate·(Y − EY) − rate²·Var Y/2) − 1),
//
// which has its mean, its variance and the ratio of its first two Hermite
// coefficients. That is exact for the logarithm, and gives covariances in
// closed form: sizeᵢ·sizeⱼ·(exp(rateᵢ·rateⱼ·Covᵢⱼ) − 1).
type law struct {
	mean, size, rate float64
	// rough is set where zero or the ceiling is within reach. Only the mean and
	// the variance hold then.
	rough bool
}

// variance returns the variance of the back-transform's mean over a part of Y
// that averages out, where the remaining part has variance v.
func (l law) variance(v float64) float64 { return l.size * l.size * math.Expm1(l.rate*l.rate*v) }

// powers holds moments of max(t + ε, 0)^p for a standard normal ε, tabulated
// against asinh t. Every Box-Cox law is a multiple of one of these, with
// p = 1/λ and t = (1 + λ·mean)/(λ·sd).
type powers struct {
	lambda, p float64
	// The logarithms of: the mean over (t² + p)^(p/2); the squared coefficient
	// of variation; and rate²·Var Y.
	logMean, logVariation, logBend []float64
}

const (
	firstAsinh = -2.5 // t = −6, where next to nothing is above 0
	lastAsinh  = 13.0 // t = 220,000, where the transform is as good as straight
	asinhStep  = 1.0 / 64
)

func newPowers(lambda float64) *powers {
	w := &powers{lambda: lambda}
	if lambda == 0 {
		return w
	}
	w.p = 1 / lambda
	var at, weight [96]float64
	quad.Legendre{}.FixedLocations(at[:], weight[:], 0, 1)
	for a := firstAsinh; a <= lastAsinh; a += asinhStep {
		w.add(math.Sinh(a), at[:], weight[:])
	}
	return w
}

// add integrates from the kink at ε = −t, with nodes crowded towards it.
func (w *powers) add(t float64, at, weight []float64) {
	unit := math.Sqrt(t*t + w.p)
	lo, hi := max(-t, -9), (math.Sqrt(t*t+8*w.p)-t)/2+9
	values, masses := make([]float64, len(at)), make([]float64, len(at))
	var mean, slope, bend float64
	for k, u := range at {
		e := lo + (hi-lo)*u*u
		masses[k] = weight[k] * 2 * u * (hi - lo) * math.Exp(-e*e/2) / math.Sqrt(2*math.Pi)
		values[k] = math.Pow((t+e)/unit, w.p)
		mean += masses[k] * values[k]
		slope += masses[k] * values[k] / (t + e)
		bend += masses[k] * values[k] / (t + e) * e
	}
	variation := math.Erfc(t/math.Sqrt2) / 2
	for k, v := range values {
		variation += masses[k] * (v/mean - 1) * (v/mean - 1)
	}
	w.logMean = append(w.logMean, math.Log(mean))
	w.logVariation = append(w.logVariation, math.Log(variation))
	w.logBend = append(w.logBend, math.Log(bend*bend/(slope*slope)+1e-12))
}

// lookUp interpolates a table by the cubic through the four nearest entries.
func lookUp(table []float64, asinh float64) float64 {
	x := (asinh - firstAsinh) / asinhStep
	i := max(1, min(int(x), len(table)-3))
	x -= float64(i)
	v := table[i-1 : i+3]
	return x*(x-1)*((x+1)*v[3]-(x-2)*v[0])/6 + (x+1)*(x-2)*((x-1)*v[1]-x*v[2])/2
}

// law returns the law of the back-transform of a normal variable.
func (w *powers) law(mean, variance float64) law {
	if w.lambda == 0 {
		m := math.Exp(mean + variance/2)
		return law{mean: m, size: m, rate: 1}
	}
	base, spread := 1+w.lambda*mean, w.lambda*math.Sqrt(variance)
	t := base / spread
	switch a := math.Asinh(t); {
	case a > lastAsinh:
		m := math.Pow(base, w.p)
		return law{mean: m, size: m, rate: 1 / base}
	case a >= firstAsinh:
		m := math.Exp(lookUp(w.logMean, a) + w.p/2*math.Log(base*base+w.p*spread*spread))
		bend := math.Exp(lookUp(w.logBend, a))
		return law{m, m * math.Sqrt(math.Exp(lookUp(w.logVariation, a))/math.Expm1(bend)), math.Sqrt(bend / variance), t < 3}
	case variance > 0:
		return law{rate: -math.Sinh(firstAsinh) / math.Sqrt(variance), rough: true}
	}
	return law{}
}

// match returns the mean and standard deviation of the normal variable whose
// back-transform, before the shift, has the given mean and variance.
func (w *powers) match(mean, variance float64) (location, spread float64) {
	if w.lambda == 0 {
		v := math.Log1p(variance / (mean * mean))
		return math.Log(mean) - v/2, math.Sqrt(v)
	}
	target, table := math.Log(variance/(mean*mean)), w.logVariation
	i := sort.Search(len(table), func(i int) bool { return !(table[i] > target) })
	if i == len(table) || mean == 0 {
		return BoxCox{Lambda: w.lambda}.Score(mean), math.Sqrt(variance) * math.Pow(max(mean, 1e-300), w.lambda-1)
	}
	a := firstAsinh
	if i > 0 {
		slope := (table[i] - table[i-1]) / asinhStep
		a += float64(i)*asinhStep + (target-table[i])/slope
		a += (target - lookUp(table, a)) / slope
	}
	t := math.Sinh(a)
	spread = math.Exp(w.lambda*(math.Log(mean)-lookUp(w.logMean, a))) / math.Sqrt(t*t+w.p)
	return (t*spread - 1) * w.p, spread * w.p
}
