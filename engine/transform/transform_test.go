package transform_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reference"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// fixed predicts the same normal law everywhere.
type fixed engine.Prediction

func (f fixed) NewWorker() engine.Worker { return f }
func (f fixed) Predict(_ []engine.Target, out []engine.Prediction) {
	for i := range out {
		out[i] = engine.Prediction(f)
	}
}

func predict(p engine.Predictor, targets ...engine.Target) []engine.Prediction {
	out := make([]engine.Prediction, len(targets))
	p.NewWorker().Predict(targets, out)
	return out
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %v, want %v ± %.2g", what, got, want, tolerance)
	}
}

func krige(t *testing.T, b transform.BoxCox, s engine.Samples, v variogram.Model) *kriging.Model {
	t.Helper()
	s, err := b.Apply(s)
	if err != nil {
		t.Fatal(err)
	}
	m, err := kriging.Fit(s, v, kriging.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func exponential(nugget, sill, reach float64) variogram.Model {
	return variogram.Model{Nugget: nugget, Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: sill, Range: reach}}}
}

func ExampleBoxCox_Back() {
	logs := fixed(engine.Gaussian(math.Log(100), 0.5))
	p := predict(transform.BoxCox{}.Back(logs, engine.Samples{}, 1), engine.Target{})[0]
	fmt.Printf("mean %.1f, median %.1f\n", p.Value, p.Distribution.Quantile(0.5))
	// Output: mean 128.4, median 100.0
}

func TestPointMomentsEqualDirectIntegration(t *testing.T) {
	for _, lambda := range []float64{0, 0.02, 0.3, 0.5, 0.9, 1} {
		for _, normal := range [][2]float64{{5, 0.4}, {40, 1}, {-0.8, 1.5}, {3, 1e-14}} {
			b := transform.BoxCox{Lambda: lambda, Shift: 0.1}
			var values, masses []float64
			for e := -10.0; e < 12; e += 0.001 {
				values, masses = append(values, b.Value(normal[0]+e*math.Sqrt(normal[1]))), append(masses, math.Exp(-e*e/2))
			}
			mean, variance := stat.PopMeanVariance(values, masses)
			for _, support := range []engine.Support{engine.Point(0, 0), engine.Cell(0, 0, 1, 1)} {
				p := predict(b.Back(fixed(engine.Gaussian(normal[0], normal[1])), engine.Samples{}, 1), engine.Target{Support: support})[0]
				what := fmt.Sprint("λ ", lambda, " on ", normal, ": ")
				near(t, what+"mean", p.Value, mean, 1e-6*(mean+0.1))
				near(t, what+"variance", p.Variance, variance, 1e-5*variance)
				q := b.Value(normal[0] + 1.6448536269514722*math.Sqrt(normal[1]))
				near(t, what+"q95", p.Distribution.Quantile(0.95), q, 1e-5*(q+0.1))
				near(t, what+"exceedance", p.Distribution.Exceedance(q), 0.05, 1e-4)
			}
		}
	}
	p := predict(transform.BoxCox{Lambda: 0.5}.Back(fixed(engine.Gaussian(18, 3)), engine.Samples{}, 1), engine.Target{})[0]
	near(t, "b² + v/4", p.Value, 100.75, 1e-6)
}

func TestMeuseParcelsEqualConditionalSimulation(t *testing.T) {
	var log transform.BoxCox
	m := krige(t, log, reference.Meuse(t, "zinc", "sd_field"), exponential(0.05, 0.15, 192.5))
	want := reference.Expected(t, "parcels-exact")
	for i, p := range predict(log.Back(m, engine.Samples{}, 1), reference.Parcels(t, "sd_field")...) {
		near(t, fmt.Sprint("mean of parcel ", i+1), p.Value, want["zinc_mean"][i], 0.01*want["zinc_mean"][i])
		near(t, fmt.Sprint("probability of parcel ", i+1), p.Distribution.Exceedance(500), want["zinc_p_gt_500"][i], 0.02)
		near(t, fmt.Sprint("q95 of parcel ", i+1), p.Distribution.Quantile(0.95), want["zinc_q95"][i], 0.03*want["zinc_q95"][i])
	}
}

// simulateMeans draws the mean of a square's back-transformed field from a
// fine lattice, with the nugget averaged out by a three-point Hermite rule.
func simulateMeans(m *kriging.Model, b transform.BoxCox, side float64) []float64 {
	const across, count = 20, 30000
	var nodes []engine.Piece
	for k := range across * across {
		nodes = append(nodes, engine.Piece{Centre: orb.Point{(float64(k%across) + 0.5) * side / across, (float64(k/across) + 0.5) * side / across}})
	}
	k := len(nodes)
	mean, covariance := make([]float64, k), make([]float64, k*k)
	nugget := m.NewWorker().(interface {
		Inside(engine.Target, []engine.Piece, []float64, []float64) float64
	}).Inside(engine.Target{}, nodes, mean, covariance)
	linalg.Cholesky(covariance, k)
	rng, field, means := rand.New(rand.NewPCG(5, 5)), make([]float64, count*k), make([]float64, count)
	for i := range field {
		field[i] = rng.NormFloat64()
	}
	linalg.MulLower(covariance, k, field, count)
	for i, e := range field {
		means[i/k] += b.Value(mean[i%k]+e+math.Sqrt(3*nugget)*[6]float64{0, -1, 0, 0, 1, 0}[(i+i/k)%6]) / float64(k)
	}
	slices.Sort(means)
	return means
}

func TestBlocksEqualFineSimulation(t *testing.T) {
	samples := engine.Samples{
		X: []float64{30, -40, 150, 90, 300, -100, 10}, Y: []float64{40, 10, 60, 170, 300, 200, -90},
		Z: []float64{90, 8, 20, 3, 12, 30, 6},
	}
	for _, c := range []struct {
		b    transform.BoxCox
		v    variogram.Model
		side float64
	}{
		{transform.BoxCox{}, exponential(0.1, 1.5, 60), 120}, // simulated
		{transform.BoxCox{}, exponential(0.1, 0.6, 200), 60},
		{transform.BoxCox{Lambda: 0.3}, exponential(0.5, 5, 80), 100},
	} {
		m := krige(t, c.b, samples, c.v)
		means := simulateMeans(m, c.b, c.side)
		cell := engine.Cell(c.side/2, c.side/2, c.side, c.side)
		got := predict(c.b.Back(m, engine.Samples{}, 1), engine.Target{Support: cell}, engine.Target{Support: engine.Parcel(cell.Polygons())})
		mean, sd := stat.MeanStdDev(means, nil)
		for _, p := range got {
			near(t, fmt.Sprint(c.v, " mean"), p.Value, mean, 0.02*mean)
			near(t, fmt.Sprint(c.v, " sd"), math.Sqrt(p.Variance), sd, 0.07*sd)
		}
		for _, q := range []float64{0.05, 0.3, 0.5, 0.8, 0.95} {
			value := stat.Quantile(q, stat.Empirical, means, nil)
			near(t, fmt.Sprint(c.v, " probability above quantile ", q), got[1].Distribution.Exceedance(value), 1-q, 0.02)
			near(t, fmt.Sprint(c.v, " quantile ", q), got[1].Distribution.Quantile(q), value, 0.03*value)
		}
	}
}

func TestSmallCellsEqualTheMeanOfTheirPoints(t *testing.T) {
	var log transform.BoxCox
	samples := engine.Samples{X: []float64{3, -40, 150, 90}, Y: []float64{4, 10, 60, 170}, Z: []float64{60, 12, 20, 9}}
	p := log.Back(krige(t, log, samples, exponential(0.2, 0.8, 150)), engine.Samples{}, 1)
	for x := 0.0; x < 200; x += 20 {
		var points []engine.Target
		for k := range 400 {
			points = append(points, engine.Target{Support: engine.Point(x-9.5+float64(k%20), float64(k/20)-9.5)})
		}
		var want float64
		for _, point := range predict(p, points...) {
			want += point.Value / 400
		}
		near(t, fmt.Sprint("cell at ", x), predict(p, engine.Target{Support: engine.Cell(x, 0, 20, 20)})[0].Value, want, 0.005*want)
	}
}

func TestConstrainedValueTakesTheVarianceWithinTheBlock(t *testing.T) {
	var log transform.BoxCox
	samples := engine.Samples{X: []float64{3, -40, 150, 90, 70}, Y: []float64{4, 10, 60, 170, 20}, Z: []float64{60, 12, 20, 9, 31}}
	m := krige(t, log, samples, exponential(0.2, 0.8, 80))
	target := engine.Target{Support: engine.Parcel(engine.Cell(20, 20, 30, 30).Polygons())}
	ck, got, ked := predict(m.Constrained(), target)[0], predict(log.Back(m.Constrained(), engine.Samples{}, 1), target)[0], predict(log.Back(m, engine.Samples{}, 1), target)[0]
	near(t, "value", got.Value, math.Exp(ck.Value+ck.Within/2), 1e-9)
	near(t, "variance", got.Variance, ked.Variance+(got.Value-ked.Value)*(got.Value-ked.Value), 1e-9)
	near(t, "probability", got.Distribution.Exceedance(30), ked.Distribution.Exceedance(30), 0)
}

// plume has a background of 10 and a peak of 10,000, sampled closely round the peak.
func plume() (s engine.Samples) {
	rng := rand.New(rand.NewPCG(3, 3))
	for i := range 160 {
		x, y := 1000*rng.Float64(), 1000*rng.Float64()
		if i%2 == 0 {
			x, y = 310+50*rng.NormFloat64(), 640+50*rng.NormFloat64()
		}
		s.X, s.Y = append(s.X, x), append(s.Y, y)
		s.Z = append(s.Z, (10+1e4*math.Exp(-math.Hypot(x-310, y-640)/20))*math.Exp(0.2*rng.NormFloat64()))
	}
	return s
}

func TestLargeParcelHoldsItsHotSpot(t *testing.T) {
	var log transform.BoxCox
	m := krige(t, log, plume(), exponential(0.04, 2, 300))
	logs, _ := log.Apply(plume())
	var cells []engine.Target
	for k := range 100 * 100 {
		cells = append(cells, engine.Target{Support: engine.Cell(5+10*float64(k%100), 5+10*float64(k/100), 10, 10)})
	}
	var want float64
	for _, p := range predict(log.Back(m, logs, 1), cells...) {
		want += p.Value / float64(len(cells))
	}
	site := engine.Cell(500, 500, 1000, 1000)
	for _, p := range predict(log.Back(m, logs, 1), engine.Target{Support: site}, engine.Target{Support: engine.Parcel(site.Polygons())}) {
		near(t, "the site's mean", p.Value, want, 0.01*want)
		if cv := math.Sqrt(p.Variance) / p.Value; !(cv >= 0.03) || !(cv <= 0.2) {
			t.Errorf("the site's mean has a relative error of %v", cv)
		}
	}
	hot := engine.Target{Support: engine.Parcel(engine.Cell(330, 650, 200, 200).Polygons())}
	ck := predict(log.Back(m.Constrained(), logs, 1), hot)[0]
	near(t, "ck on the hot spot", ck.Value, ck.Distribution.Mean, 0.1*ck.Distribution.Mean)
}

func TestFinePointsEqualFineSimulation(t *testing.T) {
	var log transform.BoxCox
	rng := rand.New(rand.NewPCG(4, 4))
	var samples engine.Samples
	for range 30 {
		x, y := 200*rng.Float64(), 200*rng.Float64()
		samples.X, samples.Y, samples.Z = append(samples.X, x), append(samples.Y, y), append(samples.Z, math.Exp(x/80+0.5*rng.NormFloat64()))
	}
	m := krige(t, log, samples, exponential(0.1, 1, 100))
	logs, _ := log.Apply(samples)
	mean, sd := stat.MeanStdDev(simulateMeans(m, log, 200), nil)
	p := predict(log.Back(m, logs, 1), engine.Target{Support: engine.Parcel(engine.Cell(100, 100, 200, 200).Polygons())})[0]
	near(t, "mean", p.Value, mean, 0.01*mean)
	near(t, "sd", math.Sqrt(p.Variance), sd, 0.1*sd)
}

func TestWildExtrapolationIsLeftEmpty(t *testing.T) {
	p := predict(transform.BoxCox{}.Back(fixed(engine.Gaussian(3, 2000)), engine.Samples{}, 1), engine.Target{})[0]
	if !p.IsEmpty() || p.Status != engine.Extrapolated {
		t.Errorf("got %+v", p)
	}
}
