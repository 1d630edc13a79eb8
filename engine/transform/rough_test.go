package transform_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// spill has scores that fall from top, at the origin, to bottom 150 m away.
func spill(top, bottom float64) (s engine.Samples) {
	rng := rand.New(rand.NewPCG(8, 8))
	for k := range 25 {
		x, y := 90*float64(k%5-1)+20*rng.Float64(), 90*float64(k/5-1)+20*rng.Float64()
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, bottom+(top-bottom)*math.Exp(-(x*x+y*y)/1e4))
	}
	return s
}

// bruteForce simulates the sorted means of a square, on a lattice. It conditions
// by one Cholesky factor of samples and lattice together, for a mean of 0, and
// takes each point back by the scale that its own prediction has.
func bruteForce(s engine.Samples, v variogram.Model, back engine.Predictor, x, y, side float64) []float64 {
	const across, count, nuggets = 16, 8000, 16
	xs, ys, n := slices.Clone(s.X), slices.Clone(s.Y), s.Len()
	var points []engine.Target
	for k := range across * across {
		xs, ys = append(xs, x+side*((float64(k%across)+0.5)/across-0.5)), append(ys, y+side*((float64(k/across)+0.5)/across-0.5))
		points = append(points, engine.Target{Support: engine.Point(xs[n+k], ys[n+k])})
	}
	size, smooth := len(xs), variogram.Model{Terms: v.Terms}
	factor, known := make([]float64, size*size), make([]float64, n)
	for k := range factor {
		factor[k] = smooth.Covariance(xs[k/size]-xs[k%size], ys[k/size]-ys[k%size])
	}
	for i := range n {
		factor[i*size+i] += v.Nugget
	}
	linalg.Cholesky(factor, size)
	for i, z := range s.Z {
		for j, e := range known[:i] {
			z -= factor[i*size+j] * e
		}
		known[i] = z / factor[i*size+i]
	}
	rng, fields := rand.New(rand.NewPCG(5, 5)), make([]float64, count*size)
	for i := range fields {
		if fields[i] = rng.NormFloat64(); i%size < n {
			fields[i] = known[i%size]
		}
	}
	linalg.MulLower(factor, size, fields, count)
	means := make([]float64, count)
	for k, p := range predict(back, points...) {
		for d := range means {
			// Neighbouring points take the strata of the nugget in turn.
			stratum := (float64((7*k+5*(k/across))%nuggets) + rng.Float64()) / nuggets
			means[d] += p.Distribution.Scale.Value(fields[d*size+n+k]+math.Sqrt(2*v.Nugget)*math.Erfinv(2*stratum-1)) / float64(len(points))
		}
	}
	slices.Sort(means)
	return means
}

func TestBlocksEqualBruteForceOnHotSpotsAndUndetectedGround(t *testing.T) {
	for _, c := range []struct {
		b           transform.BoxCox
		v           variogram.Model
		top, bottom float64
	}{
		{transform.BoxCox{}, exponential(0.1, 3, 250), 7, -1},
		{transform.BoxCox{Ceiling: 300}, exponential(0.1, 6, 250), 7, -1},
		{transform.BoxCox{Lambda: 0.5}, exponential(100, 4000, 250), 150, -25},
		{transform.BoxCox{Lambda: 0.2, Shift: 0.5, Ceiling: 1000}, exponential(1, 40, 250), 18, -4},
	} {
		s := spill(c.top, c.bottom)
		m, err := kriging.Fit(s, c.v, kriging.Options{Mean: new(0.0)})
		if err != nil {
			t.Fatal(err)
		}
		back := c.b.Back(m, s, 1)
		for place, at := range map[string][3]float64{"hot spot": {20, 20, 60}, "flank": {90, 50, 60}, "undetected": {230, 230, 60}, "small": {230, 140, 10}} {
			means, cell := bruteForce(s, c.v, back, at[0], at[1], at[2]), engine.Cell(at[0], at[1], at[2], at[2])
			mean, sd := stat.MeanStdDev(means, nil)
			for k, p := range predict(back, engine.Target{Support: cell}, engine.Target{Support: engine.Parcel(cell.Polygons())}) {
				what := fmt.Sprintf("%+v, %s %s: ", c.b, place, [2]string{"cell", "parcel"}[k])
				near(t, what+"mean", p.Value, mean, 0.02*mean+3*sd/math.Sqrt(float64(len(means))))
				near(t, what+"sd", math.Sqrt(p.Variance), sd, 0.1*sd)
				for _, q := range []float64{0.05, 0.5, 0.95} {
					value := stat.Quantile(q, stat.Empirical, means, nil)
					near(t, fmt.Sprint(what, "quantile ", q), p.Distribution.Quantile(q), value, 0.05*value+0.05*sd)
					if value > 0.05*sd { // clear of the mass at zero
						near(t, fmt.Sprint(what, "probability above quantile ", q), p.Distribution.Exceedance(value), 1-q, 0.025)
					}
				}
			}
		}
	}
}
