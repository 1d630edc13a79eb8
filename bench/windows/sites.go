package main

import (
	"math"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/bench/internal/synthetic"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// heldOut is the number of random places at which a site's predictions are scored.
const heldOut = 300

// siteKind says how a site departs from one normal field, evenly sampled.
type siteKind struct {
	name, transform string
	// value combines two independent fields, whose terms vary changes, if set.
	value   func(x, y, first, second float64) float64
	vary    func(first, second *variogram.Term)
	crowded bool
}

func first(_, _, z, _ float64) float64 { return z }

// fade passes from the first field in the west to the second in the east.
func fade(x, _, west, east float64) float64 {
	sin, cos := math.Sincos(math.Pi / 2 * x / synthetic.Side)
	return cos*west + sin*east
}

var siteKinds = []siteKind{
	{name: "Stationary", transform: "none", value: first},
	{name: "Variance grows", transform: "none", value: func(x, _, z, _ float64) float64 { return z * (1 + 3*x/synthetic.Side) }},
	{name: "Range shrinks", transform: "none", value: fade, vary: func(_, east *variogram.Term) { east.Range /= 4 }},
	{name: "Skewed, no transform", transform: "none", value: func(_, _, z, _ float64) float64 { return math.Exp(0.6 * z) }},
	{name: "Lognormal", transform: "log", value: func(_, _, z, _ float64) float64 { return math.Exp(z) }},
	{name: "Hot spot, crowded samples", transform: "log", crowded: true, value: func(x, y, z, _ float64) float64 {
		return math.Exp(0.4*z) * (1 + 100*math.Exp(-math.Pow(math.Hypot(x-hotX, y-hotY)/hotRadius, 2)))
	}},
	{name: "Strong anisotropy", transform: "none", value: first, vary: func(t, _ *variogram.Term) { t.Ratio /= 3 }},
	{name: "Anisotropy fades", transform: "none", value: fade, vary: func(west, east *variogram.Term) { west.Ratio, east.Ratio = west.Ratio/3, 1 }},
}

const hotX, hotY, hotRadius = 0.4 * synthetic.Side, 0.6 * synthetic.Side, 0.05 * synthetic.Side

// drawVariogram returns one of unit sill, of any usual shape, nugget, range and anisotropy.
func drawVariogram(rng *rand.Rand) variogram.Model {
	// These ranges give a practical range of 1.
	shapes := []variogram.Term{
		{Shape: variogram.Exponential, Range: 1 / 3.0}, {Shape: variogram.Spherical, Range: 1},
		{Shape: variogram.Matern, Nu: 1, Range: 1 / 4.0}, {Shape: variogram.Matern, Nu: 1.5, Range: 1 / 4.7},
	}
	nugget, t := []float64{0.01, 0.05, 0.15, 0.4}[rng.IntN(4)], shapes[rng.IntN(len(shapes))]
	t.Sill, t.Range = 1-nugget, t.Range*synthetic.Side*0.2*math.Pow(5, rng.Float64())
	t.Azimuth, t.Ratio = 180*rng.Float64(), 0.5+0.5*rng.Float64()
	return variogram.Model{Nugget: nugget, Terms: []variogram.Term{t}}
}

// draw returns n samples of a new site, and others to predict.
func (k siteKind) draw(rng *rand.Rand, n int) split {
	v, same := drawVariogram(rng), func(z float64) float64 { return z }
	other := variogram.Model{Nugget: v.Nugget, Terms: []variogram.Term{v.Terms[0]}}
	if k.vary != nil {
		k.vary(&v.Terms[0], &other.Terms[0])
	}
	one, two := synthetic.NewGenerator(v, same).Draw(rng), synthetic.NewGenerator(other, same).Draw(rng)
	var all, second engine.Samples
	taken := map[[2]float64]bool{}
	for all.Len() < n+heldOut {
		x, y := synthetic.Side*rng.Float64(), synthetic.Side*rng.Float64()
		if k.crowded && all.Len() < n/3 {
			x, y = hotX+hotRadius*rng.NormFloat64(), hotY+hotRadius*rng.NormFloat64()
		}
		if x, y = synthetic.Snap(x), synthetic.Snap(y); taken[[2]float64{x, y}] {
			continue
		}
		taken[[2]float64{x, y}] = true
		one.Measure(rng, &all, x, y)
		two.Measure(rng, &second, x, y)
	}
	order := make([]int, all.Len())
	for i := range order {
		order[i], all.Z[i] = i, k.value(all.X[i], all.Y[i], all.Z[i], second.Z[i])
	}
	return split{all.Subset(order[:n]), all.Subset(order[n:])}
}
