package interpolate

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
)

func survey(n int) (s engine.Samples) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range n {
		x, y := 1000*rng.Float64(), 1000*rng.Float64()
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, 50+20*math.Sin(x/150)*math.Cos(y/200)+5*rng.NormFloat64())
	}
	return s
}

func lattice(origin float64, value func(u, v float64) float64) (s engine.Samples) {
	for i := range 121 {
		u, v := float64(100*(i%11)), float64(100*(i/11))
		s.X, s.Y, s.Z = append(s.X, origin+u), append(s.Y, origin+v), append(s.Z, value(u, v))
	}
	return s
}

func mustFit(t testing.TB, s engine.Samples, opts Options) *Model {
	t.Helper()
	m, err := Fit(t.Context(), s, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func predict(m *Model, supports ...engine.Support) []engine.Prediction {
	targets, out := make([]engine.Target, len(supports)), make([]engine.Prediction, len(supports))
	for i, s := range supports {
		targets[i].Support = s
	}
	m.NewWorker().Predict(targets, out)
	return out
}

func agree(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance || math.IsNaN(a) && math.IsNaN(b)
}

var everyKind = []Options{
	{Method: InverseDistance}, {Method: InverseDistance, Power: 2.5, Neighbours: 7}, {Method: Nearest}, {Method: Linear}, {Method: Natural},
	{Method: Average, Bandwidth: gwr.Bandwidth{Neighbours: 5}}, {Method: Average, Bandwidth: gwr.Bandwidth{Distance: 90}},
	{Method: Kernel, Bandwidth: gwr.Bandwidth{Neighbours: 12}}, {Method: Kernel, Kernel: gwr.Gaussian, Bandwidth: gwr.Bandwidth{Neighbours: 4}},
}

func TestTriangulationsReproduceAPlaneInsideTheHullOnly(t *testing.T) {
	plane := func(u, v float64) float64 { return 7 + 0.3*u - 0.2*v }
	for _, origin := range []float64{0, 1e7} {
		scattered := survey(60)
		scattered.X, scattered.Y = append(scattered.X, 0, 0, 1000, 1000), append(scattered.Y, 0, 1000, 0, 1000)
		scattered.Z = nil
		for i := range scattered.X {
			scattered.X[i], scattered.Y[i] = scattered.X[i]+origin, scattered.Y[i]+origin
			scattered.Z = append(scattered.Z, plane(scattered.X[i]-origin, scattered.Y[i]-origin))
		}
		supports := []engine.Support{
			engine.Cell(origin+333, origin+444, 250, 120),
			engine.Parcel(orb.MultiPolygon{{{{origin, origin}, {origin + 700, origin + 90}, {origin + 200, origin + 800}, {origin, origin}}}}),
		}
		for i := range 85 * 85 { // on samples, edges, centres of circles and the hull, and beyond it
			supports = append(supports, engine.Point(origin+12.5*float64(i%85-2), origin+12.5*float64(i/85-2)))
		}
		for _, s := range []engine.Samples{lattice(origin, plane), scattered} {
			for _, method := range []Method{Linear, Natural} {
				m := mustFit(t, s, Options{Method: method})
				for i, p := range predict(m, supports...) {
					u, v := supports[i].Centre()[0]-origin, supports[i].Centre()[1]-origin
					want, status := plane(u, v), engine.Status(0)
					if min(u, v) < 0 || max(u, v) > 1000 {
						want, status = math.NaN(), engine.NoNeighbours
					}
					if !agree(p.Value, want, 1e-8) || p.Status != status || !math.IsNaN(p.Variance) {
						t.Fatalf("%s at %v, %v from %v: %+v, want %v", method, u, v, origin, p, want)
					}
				}
				if p := predict(m, engine.Cell(origin+990, origin+500, 100, 100))[0]; !p.IsEmpty() {
					t.Errorf("%s gave %v to a cell across the hull", method, p.Value)
				}
			}
		}
	}
}

func TestLeaveOneOutEqualsFittingAgain(t *testing.T) {
	for _, s := range []engine.Samples{survey(60), lattice(1e7, func(u, v float64) float64 { return math.Sin(u*v + u) })} {
		for _, opts := range everyKind {
			got, err := mustFit(t, s, opts).LeaveOneOut(t.Context())
			if err != nil {
				t.Fatal(err)
			}
			for i := range got {
				var rest []int
				for j := range got {
					if j != i {
						rest = append(rest, j)
					}
				}
				if want := predict(mustFit(t, s.Subset(rest), opts), engine.Point(s.X[i], s.Y[i]))[0]; !agree(got[i].Value, want.Value, 1e-9) {
					t.Fatalf("%+v, sample %d: %v, want %v", opts, i, got[i].Value, want.Value)
				}
			}
		}
	}
}

func TestExactMethodsReturnTheSamples(t *testing.T) {
	s := survey(50)
	for _, opts := range everyKind[:5] {
		m := mustFit(t, s, opts)
		for i, z := range s.Z {
			if got := predict(m, engine.Point(s.X[i], s.Y[i]))[0].Value; got != z {
				t.Fatalf("%+v: %v at a sample of %v", opts, got, z)
			}
		}
	}
}

func TestKernelsFollowTheirFormulas(t *testing.T) {
	s := survey(80)
	var distances []float64
	for i := range s.Z {
		distances = append(distances, math.Hypot(s.X[i]-400, s.Y[i]-600))
	}
	ninth := slices.Sorted(slices.Values(distances))[8]
	for kernel, weight := range map[gwr.Kernel]func(t float64) float64{
		gwr.Boxcar:      func(t float64) float64 { return max(0, math.Copysign(1, 1-t)) },
		gwr.Bisquare:    func(t float64) float64 { return math.Pow(max(0, 1-t*t), 2) },
		gwr.Tricube:     func(t float64) float64 { return math.Pow(max(0, 1-t*t*t), 3) },
		gwr.Gaussian:    func(t float64) float64 { return math.Exp(-t * t / 2) },
		gwr.Exponential: func(t float64) float64 { return math.Exp(-t) },
	} {
		for bandwidth, b := range map[gwr.Bandwidth]float64{{Distance: 200}: 200, {Neighbours: 9}: ninth, {Percent: 11}: ninth, {Percent: 11.5}: ninth} {
			var sum, total float64
			for i, d := range distances {
				sum, total = sum+weight(d/b)*s.Z[i], total+weight(d/b)
			}
			if got := predict(mustFit(t, s, Options{Method: Kernel, Kernel: kernel, Bandwidth: bandwidth}), engine.Point(400, 600))[0].Value; !agree(got, sum/total, 1e-9) {
				t.Errorf("%s, %v: %v, want %v", kernel, bandwidth, got, sum/total)
			}
		}
	}
}

func TestNoisierSamplesGetAWiderBandwidth(t *testing.T) {
	s := survey(400)
	chosen := func() int { return mustFit(t, s, Options{Method: Average}).Options().Bandwidth.Neighbours }
	calm, rng := chosen(), rand.New(rand.NewPCG(5, 6))
	for i := range s.Z {
		s.Z[i] += 40 * rng.NormFloat64()
	}
	if noisy := chosen(); noisy < 2*calm {
		t.Errorf("%d neighbours for calm samples, and %d for noisy ones", calm, noisy)
	}
}

func TestBlocksAreMeansOfPoints(t *testing.T) {
	s, cell := survey(200), engine.Cell(500, 500, 200, 200)
	var points []engine.Support
	for i := range 100 * 100 {
		points = append(points, engine.Point(401+2*float64(i%100), 401+2*float64(i/100)))
	}
	for _, opts := range everyKind {
		m, want := mustFit(t, s, opts), 0.0
		for _, p := range predict(m, points...) {
			want += p.Value / float64(len(points))
		}
		for _, p := range predict(m, cell, engine.Parcel(cell.Polygons())) {
			if !agree(p.Value, want, 0.15) { // 1% of the samples' standard deviation
				t.Errorf("%+v: %v, want %v", opts, p.Value, want)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	line := engine.Samples{X: []float64{1, 2, 3}, Y: []float64{2, 4, 6}, Z: []float64{1, 5, 2}}
	for _, opts := range []Options{
		{}, {Method: Linear}, {Method: InverseDistance, Power: -1}, {Method: Kernel, Kernel: "cone"}, {Method: Average, Bandwidth: gwr.Bandwidth{Distance: -1}},
	} {
		if _, err := Fit(t.Context(), line, opts); !errors.Is(err, engine.ErrInput) {
			t.Errorf("%+v: got %v, want an input error", opts, err)
		}
	}
}

func BenchmarkMillionCells(b *testing.B) {
	s := survey(500)
	for _, method := range []Method{InverseDistance, Average, Kernel, Nearest, Linear, Natural} {
		b.Run(string(method), func(b *testing.B) {
			w := mustFit(b, s, Options{Method: method}).NewWorker()
			targets, out := make([]engine.Target, 50*50), make([]engine.Prediction, 50*50)
			for b.Loop() {
				for tile := range 400 {
					for i := range targets {
						targets[i].Support = engine.Cell(float64(tile%20*50+i%50)+0.5, float64(tile/20*50+i/50)+0.5, 1, 1)
					}
					w.Predict(targets, out)
				}
			}
		})
	}
}
