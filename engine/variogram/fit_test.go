package variogram

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reference"
)

func fit(t testing.TB, s engine.Samples, options Options) Result {
	t.Helper()
	result, err := Fit(t.Context(), s, options)
	if err != nil {
		t.Fatal(err)
	}
	if err := result.Model.Check(); err != nil {
		t.Fatal(err)
	}
	return result
}

func nearModel(t *testing.T, got, want Model, relative float64) {
	t.Helper()
	if len(got.Terms) != len(want.Terms) {
		t.Fatalf("got %s, want %s", got, want)
	}
	near(t, "nugget", got.Nugget, want.Nugget, relative)
	for i, w := range want.Terms {
		g := got.Terms[i]
		if g.name() != w.name() {
			t.Fatalf("got %s, want %s", got, want)
		}
		near(t, w.name()+" sill", g.Sill, w.Sill, relative)
		near(t, w.name()+" range", g.Range, w.Range, relative)
		near(t, w.name()+" azimuth", g.Azimuth, w.Azimuth, relative)
		near(t, w.name()+" ratio", g.Ratio, w.Ratio, relative)
	}
}

func warns(t *testing.T, r Result, words string) {
	t.Helper()
	if !strings.Contains(strings.Join(r.Warnings, "\n"), words) {
		t.Errorf("%s has no warning of %q in %q", r.Model, words, r.Warnings)
	}
}

// readColumns returns a table's first column as text, and every column as numbers.
func readColumns(t *testing.T, name string) (labels []string, columns map[string][]float64) {
	text, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	columns = map[string][]float64{}
	for _, row := range rows[1:] {
		labels = append(labels, row[0])
		for j, key := range rows[0] {
			v, _ := strconv.ParseFloat(row[j], 64)
			columns[key] = append(columns[key], v)
		}
	}
	return labels, columns
}

func TestMeuseMatchesNlme(t *testing.T) {
	want := reference.Expected(t, "reml")
	got := fit(t, reference.Meuse(t, "logzinc", "sqrtdist"), Options{Spec: spec(t, "nugget+exp")})
	nearModel(t, got.Model, Model{Nugget: want["nugget"][0], Terms: []Term{{Shape: Exponential, Sill: want["sill"][0], Range: want["range"][0]}}}, 0.01)
}

func storedSurvey(t *testing.T) engine.Samples {
	_, d := readColumns(t, "survey.csv")
	return engine.Samples{X: d["x"], Y: d["y"], Z: d["z"], Covariates: []engine.Covariate{{Name: "w", Values: d["w"]}}}
}

func TestShapesMatchNlme(t *testing.T) {
	s := storedSurvey(t)
	shapes, want := readColumns(t, "nlme.csv")
	for i, shape := range shapes {
		got := fit(t, s, Options{Spec: spec(t, "nugget+"+shape)})
		nearModel(t, got.Model, Model{Nugget: want["nugget"][i], Terms: []Term{{Shape: shape, Sill: want["sill"][i], Range: want["range"][i]}}}, 1e-3)
		near(t, shape+" likelihood", got.LogLikelihood, want["loglik"][i], 1e-8)
	}
}

func TestWLSMatchesGstat(t *testing.T) {
	_, want := readColumns(t, "gstat.csv")
	got := fit(t, storedSurvey(t), Options{Spec: spec(t, "nugget+exp"), WLS: true})
	nearModel(t, got.Model, Model{Nugget: want["nugget"][0], Terms: []Term{{Shape: Exponential, Sill: want["sill"][0], Range: want["range"][0]}}}, 0.01)
}

// draw is like simulate, but exactly Gaussian: a few hundred waves are too few
// to show a field's smoothness.
func draw(n int, m Model, seed uint64) engine.Samples {
	s := simulate(n, Model{}, seed)
	rng := rand.New(rand.NewPCG(seed, 9))
	sigma, field := make([]float64, n*n), make([]float64, n)
	for i := range n {
		field[i] = rng.NormFloat64()
		for j := range i + 1 {
			sigma[i*n+j] = m.Covariance(s.X[i]-s.X[j], s.Y[i]-s.Y[j])
		}
	}
	linalg.Cholesky(sigma, n)
	linalg.MulLower(sigma, n, field, 1)
	floats.Add(s.Z, field)
	return s
}

func TestRecoversTheTruth(t *testing.T) {
	truth := model(t, "nugget(0.1)+matern(1,300,nu=2.5,azimuth=120,ratio=0.4)")
	s := draw(3000, truth, 3)
	nearModel(t, fit(t, s, Options{}).Model, truth, 0.2)
	part := make([]int, 1000)
	for i := range part {
		part[i] = i
	}
	nearModel(t, fit(t, s.Subset(part), Options{Spec: spec(t, "nugget(0.1)+matern(?,300,nu=2.5,azimuth=120,ratio=?)")}).Model, truth, 0.2)
	nearModel(t, fit(t, s, Options{Spec: spec(t, "nugget(0.1)+matern(nu=2.5,azimuth=?,ratio=?)"), WLS: true}).Model, truth, 0.2)
}

func TestThinnedBlocksRecoverTheTruthBesideARareClass(t *testing.T) {
	truth := model(t, "nugget(0.3)+exp(1,200)")
	s := simulate(40000, truth, 4)
	for k := range 5 {
		class := make([]float64, s.Len())
		class[k] = 1
		s.Covariates = append(s.Covariates, engine.Covariate{Name: "class", Values: class})
	}
	nearModel(t, fit(t, s, Options{Spec: spec(t, "nugget+exp")}).Model, truth, 0.1)
}

func TestNestedFitIsLikelierThanItsParts(t *testing.T) {
	s := simulate(300, model(t, "nugget(0.05)+exp(0.5,200)+matern(1,1200,nu=2.5)"), 5)
	both := fit(t, s, Options{Spec: spec(t, "nugget+exp+matern")})
	for _, part := range []string{"nugget+exp", "nugget+matern", "nugget(0.05)+exp(0.5,200)+matern(1,1200,nu=2.5)"} {
		if one := fit(t, s, Options{Spec: spec(t, part)}); !(one.LogLikelihood <= both.LogLikelihood+screenTolerance) {
			t.Errorf("%s beats %s", one.Model, both.Model)
		}
	}
}

func TestSeldomFindsWhatIsNotThere(t *testing.T) {
	const surveys = 20
	var correlated, stretched, flat int
	for seed := range uint64(surveys) {
		if r := fit(t, simulate(80, Model{Nugget: 1}, seed), Options{}); len(r.Model.Terms) > 0 {
			correlated++
		} else {
			warns(t, r, "the map is the trend")
		}
		if r := fit(t, simulate(80, model(t, "nugget(0.1)+exp(1,1500)"), seed), Options{}); len(r.Model.Terms) == 0 {
			flat++
		} else if r.Model.Terms[0].isAnisotropic() {
			stretched++
		}
	}
	if correlated > 4 || stretched > 2 || flat > 1 {
		t.Errorf("of %d: %d false correlations, %d false anisotropies, %d false nuggets", surveys, correlated, stretched, flat)
	}
}

func TestUnitsOriginOrderAndThreadsDoNotMatter(t *testing.T) {
	for _, c := range []struct {
		n       int
		options Options
	}{{100, Options{}}, {100, Options{WLS: true}}, {2100, Options{Spec: spec(t, "nugget+exp")}}} {
		s := simulate(c.n, model(t, "nugget(0.3)+exp(1,1500)"), 6)
		c.options.Threads = 1
		want := fit(t, s, c.options)
		c.options.Threads = 5
		if got := fit(t, s, c.options); !reflect.DeepEqual(got, want) {
			t.Errorf("threads changed %v to %v", want, got)
		}
		backwards := make([]int, c.n)
		for i := range backwards {
			backwards[i] = c.n - 1 - i
		}
		for _, unit := range []float64{1e-9, 1e9} {
			moved := s.Subset(backwards)
			for i := range moved.Z {
				moved.X[i], moved.Y[i], moved.Z[i] = moved.X[i]/10+1e7, moved.Y[i]/10-1e7, (moved.Z[i]+1000)*unit
				moved.Covariates[0].Values[i] += 1e6
			}
			moved.Covariates = append(moved.Covariates, moved.Covariates[0])
			nearModel(t, fit(t, moved, c.options).Model, want.Model.inUnits(0.1, unit*unit), 1e-4)
		}
	}
}

func TestErrorVarianceIsKeptApartFromTheNugget(t *testing.T) {
	s := simulate(200, model(t, "nugget(0.5)+exp(1,1500)"), 7)
	// With the corners of the square taken, further samples cannot move the bins.
	s.X[0], s.Y[0], s.X[1], s.Y[1] = 0, 0, 1e4, 1e4
	for _, wls := range []bool{false, true} {
		options := Options{Spec: spec(t, "nugget+exp"), WLS: wls}
		want := fit(t, s, options).Model
		want.Nugget -= 0.1
		measured := s
		measured.ErrorVariance = slices.Repeat([]float64{0.1}, s.Len())
		nearModel(t, fit(t, measured, options).Model, want, 1e-3)

		// Samples with huge errors count for nothing, however wild their values.
		measured.X, measured.Y = slices.Concat(s.X, s.Y[:40]), slices.Concat(s.Y, s.X[:40])
		measured.Z = slices.Concat(s.Z, floats.ScaleTo(make([]float64, 40), 1e5, s.Z[:40]))
		measured.Covariates = []engine.Covariate{{Values: slices.Concat(s.Covariates[0].Values, s.Covariates[0].Values[:40])}}
		measured.ErrorVariance = append(measured.ErrorVariance, slices.Repeat([]float64{1e12}, 40)...)
		nearModel(t, fit(t, measured, options).Model, want, 1e-3)
	}
}

func TestWarmStartFindsTheSameFit(t *testing.T) {
	s := simulate(200, model(t, "nugget(0.1)+exp(1,2000,azimuth=60,ratio=0.2)"), 8)
	want := fit(t, s, Options{Spec: spec(t, "nugget+exp(azimuth=?,ratio=?)")}).Model
	got := fit(t, s, Options{Start: new(want.inUnits(1.3, 1e8))})
	nearModel(t, got.Model, want, 2e-3)
	if len(got.Candidates) != 1 || !got.Candidates[0].Chosen {
		t.Errorf("candidates: %v", got.Candidates)
	}
}

func TestWarnsOfRescuesAndBounds(t *testing.T) {
	s := simulate(100, Model{Nugget: 1}, 9)
	for i := range s.Z {
		s.Z[i] = math.Sin(s.X[i]/3000) + math.Cos(s.Y[i]/4000)
	}
	smooth := fit(t, s, Options{Spec: spec(t, "gau")})
	warns(t, smooth, "nugget was raised")
	if !(smooth.Model.Nugget > 0) {
		t.Errorf("%s has no nugget", smooth.Model)
	}
	warns(t, fit(t, s, Options{Spec: spec(t, "nugget+exp")}), "upper bound")
	s.ErrorVariance = slices.Repeat([]float64{1e4}, 100)
	warns(t, fit(t, s, Options{}), "accounts for all")
}

func TestSamplesAtOnePlaceShowTheNugget(t *testing.T) {
	s := simulate(150, model(t, "exp(1,1500)"), 10)
	indices := make([]int, 300)
	for i := range indices {
		indices[i] = i / 2
	}
	s = s.Subset(indices)
	rng := rand.New(rand.NewPCG(11, 0))
	for i := range s.Z {
		s.Z[i] += math.Sqrt(0.2) * rng.NormFloat64()
	}
	near(t, "nugget", fit(t, s, Options{}).Model.Nugget, 0.2, 0.25)
}

func TestAwkwardSurveysGiveAValidModel(t *testing.T) {
	for name, spoil := range map[string]func(s engine.Samples, i int){
		"transect":      func(s engine.Samples, i int) { s.Y[i] = 0 },
		"lattice":       func(s engine.Samples, i int) { s.X[i], s.Y[i] = float64(i%8), float64(i/8) },
		"two places":    func(s engine.Samples, i int) { s.X[i], s.Y[i] = float64(i%2), 0 },
		"one far place": func(s engine.Samples, _ int) { s.X[0] = 1e9 },
		"one hot spot":  func(s engine.Samples, _ int) { s.Z[0] = 1e12 },
		"nearly equal":  func(s engine.Samples, i int) { s.Z[i] = float64(min(i, 1)) },
		"a plane":       func(s engine.Samples, i int) { s.Z[i] = s.X[i] },
		"repeated rows": func(s engine.Samples, i int) { s.X[i], s.Y[i], s.Z[i] = s.X[i&^1], s.Y[i&^1], s.Z[i&^1] },
	} {
		for _, n := range []int{10, 60} {
			t.Run(fmt.Sprint(name, n), func(t *testing.T) {
				s := simulate(n, model(t, "nugget(0.1)+exp(1,2000)"), 12)
				for i := range n {
					spoil(s, i)
				}
				r := fit(t, s, Options{})
				if math.IsNaN(r.LogLikelihood) || !(r.LogLikelihood >= r.Candidates[0].Score-1e-6) {
					t.Errorf("%s is less likely than a pure nugget", r.Model)
				}
			})
		}
	}
}

func TestRefusals(t *testing.T) {
	for want, spoil := range map[string]func(s *engine.Samples){
		"at least 10 samples":         func(s *engine.Samples) { *s = s.Subset([]int{0, 1, 2}) },
		"all 12 values are equal":     func(s *engine.Samples) { clear(s.Z) },
		"at one place":                func(s *engine.Samples) { clear(s.X); clear(s.Y) },
		"explains the values exactly": func(s *engine.Samples) { s.Z = s.Covariates[0].Values },
		"finite number":               func(s *engine.Samples) { s.Z[3] = math.NaN() },
		"too large or too small":      func(s *engine.Samples) { s.Z[3] = 1e300 },
		"fewer covariates": func(s *engine.Samples) {
			for seed := range uint64(7) {
				s.Covariates = append(s.Covariates, simulate(12, Model{}, 20+seed).Covariates...)
			}
		},
	} {
		s := simulate(12, Model{Nugget: 1}, 1)
		spoil(&s)
		if _, err := Fit(t.Context(), s, Options{}); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, n := range []int{50, 5000} {
		if _, err := Fit(ctx, simulate(n, Model{Nugget: 1}, 1), Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%d samples: got %v", n, err)
		}
	}
}

func BenchmarkFit(b *testing.B) {
	for _, n := range []int{155, 500, 2000, 100000} {
		for _, form := range []string{"nugget+exp", "search"} {
			b.Run(fmt.Sprint(form, "/", n), func(b *testing.B) {
				s, options := simulate(n, model(b, "nugget(0.1)+exp(1,600)"), 1), Options{Threads: 1}
				if form != "search" {
					options.Spec = spec(b, form)
				}
				for b.Loop() {
					fit(b, s, options)
				}
			})
		}
	}
}
