package model

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/transform"
)

// Each rival has a small chance of a clear lead, so one site in several may differ.
func TestAutoMostlyKeepsTheDefaultWhereItIsRight(t *testing.T) {
	kept := 0
	for seed := range uint64(5) {
		s, settings := field(seed, 70, math.Exp), Options{Variogram: "nugget+exp", WindowOptions: WindowOptions{Power: "1"}}
		plain := mustFit(t, s, settings)
		settings.Method = "auto"
		if auto := mustFit(t, s, settings); auto.League[0].Chosen {
			if kept++; auto.For(false).Method.Name != "ked" || auto.For(true).Method.Name != "ck" || auto.Variogram != plain.Variogram {
				t.Errorf("%s and %s with %s", auto.For(false).Method.Name, auto.For(true).Method.Name, auto.Variogram)
			}
		}
	}
	if kept < 4 {
		t.Errorf("the default was kept on %d of 5 sites", kept)
	}
}

func TestAutoFollowsAChangingVariance(t *testing.T) {
	s := field(2, 300, func(z float64) float64 { return z })
	for i, x := range s.X {
		s.Z[i] *= math.Exp(3 * x / 1000)
	}
	m := mustFit(t, s, Options{Method: "auto", Variogram: "nugget+exp", WindowOptions: WindowOptions{Power: "1"}})
	if first := m.League[0]; first.Chosen || !(first.Behind >= 2*first.StandardError) || len(m.For(true).Diagnoser.Diagnostics()) == 0 {
		t.Errorf("chose %s; ked is behind by %v ± %v", m.For(false).Method.Name, first.Behind, first.StandardError)
	}
}

func TestAutoPassesOverWhatCannotBeFitted(t *testing.T) {
	m := mustFit(t, field(3, 12, normal), Options{Method: "auto"})
	if !slices.ContainsFunc(m.League, func(s Standing) bool { return s.Name == "hked" && strings.Contains(s.PassedOver, "too few") }) {
		t.Errorf("the league is %+v", m.League)
	}
}

func TestMixtureAgreesWithDraws(t *testing.T) {
	logNormal := engine.Distribution{Mean: math.Exp(1.125), Variance: math.Exp(2.25) * math.Expm1(0.25), Location: 1, Spread: 0.5, Scale: transform.BoxCox{}}
	mixed := []engine.Prediction{{Value: logNormal.Mean, Distribution: logNormal}}
	mixInto(mixed, []engine.Prediction{engine.Gaussian(8, 0.25)})
	const n = 100000
	draws, rng, d := make([]float64, n), rand.New(rand.NewPCG(1, 1)), mixed[0].Distribution
	var square float64
	for i := range draws {
		if draws[i] = 8 + 0.5*rng.NormFloat64(); i%2 == 0 {
			draws[i] = math.Exp(1 + 0.5*rng.NormFloat64())
		}
		square += (draws[i] - mixed[0].Value) * (draws[i] - mixed[0].Value) / n
	}
	if !(math.Abs(square/mixed[0].Variance-1) <= 0.01) {
		t.Errorf("the variance is %v, and %v by draws", mixed[0].Variance, square)
	}
	slices.Sort(draws)
	for _, q := range []float64{0.001, 0.05, 0.3, 0.5, 0.7, 0.95, 0.999} {
		below, _ := slices.BinarySearch(draws, d.Quantile(q))
		if !(math.Abs(float64(below)/n-q) <= 4*math.Sqrt(q*(1-q)/n)) || !(math.Abs(d.Exceedance(d.Quantile(q))+q-1) <= 1e-8) {
			t.Errorf("the %v quantile %v has %d draws below it", q, d.Quantile(q), below)
		}
	}
	certain := []engine.Prediction{engine.Gaussian(3, 0)}
	mixInto(certain, []engine.Prediction{engine.Gaussian(3, 0)})
	if d := certain[0].Distribution; d.Quantile(0.9) != 3 || d.Exceedance(3) != 0 || d.Exceedance(2.9) != 1 {
		t.Errorf("two certain values give %v, %v and %v", d.Quantile(0.9), d.Exceedance(3), d.Exceedance(2.9))
	}
}

func TestAutomaticNeighboursFollowAChangingSlope(t *testing.T) {
	for _, changing := range []bool{false, true} {
		s, rng := field(4, 400, normal), rand.New(rand.NewPCG(4, 4))
		covariate := make([]float64, s.Len())
		for i := range covariate {
			slope := 20.0
			if changing {
				slope = s.X[i]/10 - 50
			}
			covariate[i] = rng.NormFloat64()
			s.Z[i] += slope * covariate[i]
		}
		s.Covariates = []engine.Covariate{{Name: "c", Values: covariate}}
		m := mustFit(t, s, Options{Neighbours: "auto", Variogram: "nugget(16)+gau(84,113)"})
		if local := m.Field.Options.Neighbours > 0; local != changing {
			t.Errorf("changing slope %v: %d neighbours", changing, m.Field.Options.Neighbours)
		}
	}
}

func TestDiagnosticsPassThroughWrappers(t *testing.T) {
	s := field(5, 80, math.Exp)
	s.Covariates = []engine.Covariate{{Name: "y", Values: s.Y}}
	targets := []engine.Target{{Support: engine.Cell(400, 300, 20, 20), Covariates: []float64{300}}}
	diagnose := func(settings Options) (p engine.Prediction, values []float64) {
		m, out := mustFit(t, s, settings), make([]engine.Prediction, 1)
		m.For(true).Predictor.NewWorker().Predict(targets, out)
		values = make([]float64, len(m.For(true).Diagnoser.Diagnostics()))
		m.For(true).Diagnoser.NewDiagnosticWorker().Diagnose(targets, slices.Collect(slices.Chunk(values, 1)))
		return out[0], values
	}
	for _, neighbours := range []string{"all", "20"} {
		p, ck := diagnose(Options{Transform: "log", Nonnegative: true, Variogram: "nugget+exp", Neighbours: neighbours})
		if len(ck) != 3 || !(math.Abs(ck[0]/ck[1]-p.K) < 1e-6 && math.Abs(ck[2]-p.K) < 1e-6) {
			t.Errorf("√P, √Q and K are %v, where K is %v", ck, p.K)
		}
	}
	targets[0].Support = engine.Point(400, 300)
	p, local := diagnose(Options{Method: "hgwr", Transform: "log", Bandwidth: "60nn"})
	if d := p.Distribution; len(local) != 3 || !(math.Abs(local[0]+300*local[1]-d.Location) < 1e-9 && local[2] < d.Spread*d.Spread && local[2] > d.Spread*d.Spread/1.3) {
		t.Errorf("the intercept, slope and variance %v do not give %+v", local, d)
	}
}
