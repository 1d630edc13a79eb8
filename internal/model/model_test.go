package model

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
)

// field returns a smooth normal field with a nugget, of unit variance, mapped
// through shape.
func field(seed uint64, n int, shape func(float64) float64) engine.Samples {
	rng := rand.New(rand.NewPCG(seed, 7))
	var waves [60][3]float64
	for k := range waves {
		waves[k] = [3]float64{rng.NormFloat64() / 80, rng.NormFloat64() / 80, 2 * math.Pi * rng.Float64()}
	}
	var s engine.Samples
	for range n {
		x, y, z := 1000*rng.Float64(), 1000*rng.Float64(), 0.4*rng.NormFloat64()
		for _, w := range waves {
			z += math.Sqrt(0.84*2/60) * math.Cos(w[0]*x+w[1]*y+w[2])
		}
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, shape(z))
	}
	return s
}

func normal(z float64) float64 { return 50 + 10*z }

func mustFit(t *testing.T, s engine.Samples, settings Options) *Model {
	t.Helper()
	m, err := fitOptions(t.Context(), s, settings)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestAutomaticTransformFindsTheTrueOne(t *testing.T) {
	for want, shape := range map[string]func(float64) float64{
		"none":   normal,
		"log":    func(z float64) float64 { return 1e-6 * math.Exp(z) },
		"boxcox": func(z float64) float64 { return math.Pow(4+z, 2.5) },
	} {
		right := 0
		for seed := range uint64(5) {
			m := mustFit(t, field(seed, 200, shape), Options{Method: "mlr"})
			if string(m.Transform) == want && (want != "boxcox" || math.Abs(m.Lambda-0.4) < 0.15) {
				right++
			}
		}
		if right < 4 {
			t.Errorf("%s was found in %d of 5 fields", want, right)
		}
	}
}

func TestGivenNumbersKeepTheValuesAsTheyAre(t *testing.T) {
	s, mean := field(1, 80, math.Exp), 1.5
	for _, settings := range []Options{{Variogram: "nugget(1)+exp(3,100)"}, {Method: "sk", Mean: &mean}} {
		if m := mustFit(t, s, settings); m.Transform != None {
			t.Errorf("%+v gave the transform %s", settings, m.Transform)
		}
	}
	if m := mustFit(t, s, Options{Variogram: "nugget+exp"}); m.Transform == None || !strings.Contains(m.Variogram, "+exp(") {
		t.Errorf("a form alone gave %s and %s", m.Transform, m.Variogram)
	}
}

func TestEveryMethodPredictsEverySupportInTheUsersUnits(t *testing.T) {
	s := field(2, 90, func(z float64) float64 { return 100 * math.Exp(z/2) })
	cell := engine.Cell(500, 500, 60, 60)
	targets := []engine.Target{{Support: engine.Point(500, 500)}, {Support: cell}, {Support: engine.Parcel(cell.Polygons())}}
	for _, method := range Methods() {
		out := make([]engine.Prediction, len(targets))
		mustFit(t, s, Options{Method: method.Name, Transform: "log"}).For(true).Predictor.NewWorker().Predict(targets, out)
		for i, p := range out {
			if d := p.Distribution; !(p.Value > 30 && p.Value < 300) || method.NoVariance == (p.Variance > 0 && d.Quantile(0.05) < d.Mean && d.Mean < d.Quantile(0.95)) {
				t.Errorf("%s, target %d: %+v", method.Name, i, p)
			}
		}
	}
}

func TestDefaultsAreConstrainedOnParcelsOnly(t *testing.T) {
	m := mustFit(t, field(3, 60, normal), Options{})
	if m.For(true).Method.Name != "ck" || m.For(false).Method.Name != "ked" || m.Transform != Flexible {
		t.Errorf("methods %s and %s, choices %v", m.For(true).Method.Name, m.For(false).Method.Name, m.Choices)
	}
}

func TestRefusalsNameTheRemedy(t *testing.T) {
	s, mean := field(4, 40, normal), 50.0
	for want, c := range map[string]struct {
		s engine.Samples
		Options
	}{
		"--method is":         {s, Options{Method: "magic"}},
		"--variogram":         {s, Options{Variogram: "exp(1,-2)"}},
		"--neighbours is":     {s, Options{Neighbours: "0"}},
		"add --method sk":     {s, Options{Mean: &mean}},
		"on that scale":       {s, Options{Method: "sk", Mean: &mean, Transform: "log"}},
		"--transform none":    {field(4, 40, math.Sin), Options{Transform: "log"}},
		"values are equal to": {field(4, 40, func(float64) float64 { return 3 }), Options{}},
		"10":                  {field(4, 6, normal), Options{}},
	} {
		if _, err := fitOptions(t.Context(), c.s, c.Options); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
}

func TestDoubtKeepsTheValuesOfThePrintedVariogram(t *testing.T) {
	s := field(5, 50, func(z float64) float64 { return 100 * math.Exp(z) })
	fitted := mustFit(t, s, Options{Transform: "log"})
	given := mustFit(t, s, Options{Transform: "log", Variogram: fitted.Variogram})
	targets := []engine.Target{{Support: engine.Point(s.X[0], s.Y[0])}, {Support: engine.Parcel(engine.Cell(500, 500, 150, 150).Polygons())}}
	got, want := make([]engine.Prediction, 2), make([]engine.Prediction, 2)
	fitted.For(true).Predictor.NewWorker().Predict(targets, got)
	given.For(true).Predictor.NewWorker().Predict(targets, want)
	if !(got[0].Variance <= 1e-12) || got[1].Value != want[1].Value || got[1].Variance == want[1].Variance {
		t.Errorf("fitted: %+v\ngiven: %+v", got, want)
	}
}

func TestZerosAndALongTailGiveSaneMeans(t *testing.T) {
	s := field(6, 120, func(z float64) float64 { return max(0, math.Exp(1.5*z)-0.8) })
	var cells []engine.Target
	for k := range 100 {
		cells = append(cells, engine.Target{Support: engine.Cell(50+100*float64(k%10), 50+100*float64(k/10), 100, 100)})
	}
	out := make([]engine.Prediction, len(cells))
	m := mustFit(t, s, Options{})
	m.For(false).Predictor.NewWorker().Predict(cells, out)
	var mean float64
	for _, p := range out {
		if mean += p.Value / 100; !(p.Value >= 0 && p.Value < slices.Max(s.Z) && p.Distribution.Quantile(0.05) >= 0) {
			t.Fatalf("a cell has %+v", p)
		}
	}
	if want := stat.Mean(s.Z, nil); !(math.Abs(mean/want-1) <= 0.3) || !strings.Contains(fmt.Sprint(m.Choices), "zeros modelled") {
		t.Errorf("the map's mean is %v and the samples' %v; choices %v", mean, want, m.Choices)
	}
}

func TestInflatedLocalModelIsCalledOut(t *testing.T) {
	const alarm = "do not rely on these results"
	s := field(7, 120, math.Exp)
	if m := mustFit(t, s, Options{Method: "mwk", Transform: "log"}); strings.Contains(strings.Join(m.Warnings, ""), alarm) {
		t.Errorf("a lognormal field gave %q", m.Warnings)
	}
	// Half the samples crowd on a hot spot, and lend its variance to the whole site.
	rng := rand.New(rand.NewPCG(7, 7))
	for i := range s.Z {
		if i%2 == 0 {
			s.X[i], s.Y[i] = 300+40*rng.NormFloat64(), 600+40*rng.NormFloat64()
		}
		s.Z[i] = (10 + 1e4*math.Exp(-math.Pow(math.Hypot(s.X[i]-300, s.Y[i]-600)/40, 1.9))) * math.Exp(0.2*rng.NormFloat64())
	}
	if m := mustFit(t, s, Options{Method: "gwr", Bandwidth: "100%", Transform: "log"}); !strings.Contains(strings.Join(m.Warnings, ""), alarm) {
		t.Errorf("a hot spot gave only %q", m.Warnings)
	}
}

func fitOptions(ctx context.Context, samples engine.Samples, o Options) (*Model, error) {
	settings, err := o.Parse()
	if err != nil {
		return nil, err
	}
	return Fit(ctx, samples, settings)
}
