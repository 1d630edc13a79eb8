package footprint

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

func lattice(left, bottom, dx, dy float64, cols, rows int) (points []orb.Point) {
	for i := range cols * rows {
		points = append(points, orb.Point{left + dx*float64(i%cols), bottom + dy*float64(i/cols)})
	}
	return points
}

func jittered(points []orb.Point, by float64) []orb.Point {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range points {
		points[i] = orb.Point{points[i][0] + by*random.NormFloat64(), points[i][1] + by*random.NormFloat64()}
	}
	return points
}

func footprintOf(points []orb.Point, shift float64) *Footprint {
	x, y := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		x[i], y[i] = p[0]+shift, p[1]+shift
	}
	return New(x, y)
}

func box(left, bottom, right, top float64) orb.Polygon {
	return orb.Bound{Min: orb.Point{left, bottom}, Max: orb.Point{right, top}}.ToPolygon()
}

func TestDesigns(t *testing.T) {
	var nested, stepOut []orb.Point
	for _, p := range lattice(0, 0, 100, 100, 5, 5) {
		nested = append(nested, lattice(p[0], p[1], 1, 1, 3, 3)...)
	}
	for _, d := range []float64{2, 5, 10, 20, 40, 80} {
		stepOut = append(stepOut, orb.Point{d, 0}, orb.Point{-d, 0}, orb.Point{0, d}, orb.Point{0, -d})
	}
	site := lattice(0, 0, 20, 20, 21, 21)
	for name, c := range map[string]struct{ samples, near, far []orb.Point }{
		"grid":              {lattice(0, 0, 100, 100, 5, 5), append(site, orb.Point{599, 200}), []orb.Point{{601, 200}}},
		"grid with cluster": {append(lattice(0, 0, 100, 100, 5, 5), lattice(130, 130, 1, 1, 30, 30)...), site, []orb.Point{{601, 200}}},
		"nested":            {nested, site, []orb.Point{{610, 200}}},
		"step-out":          {stepOut, lattice(-50, -50, 10, 10, 11, 11), []orb.Point{{170, 0}, {110, 110}}},
		"transects":         {jittered(lattice(0, 0, 5, 200, 81, 3), 0.5), site, []orb.Point{{200, 550}}},
		"two plots":         {append(lattice(0, 0, 20, 20, 5, 5), lattice(700, 0, 20, 20, 5, 5)...), []orb.Point{{155, 40}, {750, 50}}, []orb.Point{{165, 40}, {400, 40}}},
		"strays":            {append(lattice(0, 0, 20, 20, 6, 6), orb.Point{5000, 0}, orb.Point{0, 5000}), []orb.Point{{50, 50}, {5000, 10}}, []orb.Point{{250, 250}}},
		"one line":          {lattice(0, 0, 10, 0, 30, 1), []orb.Point{{100, 19}, {309, 0}}, []orb.Point{{100, 21}, {311, 0}}},
		"one sample":        {[]orb.Point{{3, 4}}, []orb.Point{{3, 4}}, []orb.Point{{3, 5}}},
		"thinned":           {append(lattice(0, 0, 2, 2, 201, 201), orb.Point{1e5, 0}), site, []orb.Point{{450, 200}, {200, -30}}},
	} {
		for _, shift := range []float64{0, 1e7} {
			f := footprintOf(c.samples, shift)
			gauge := f.NewGauge()
			for i, p := range slices.Concat(c.near, c.far) {
				want := 0.0
				if i >= len(c.near) {
					want = 1
				}
				if got := gauge.FarShare(engine.Point(p[0]+shift, p[1]+shift)); got != want {
					t.Errorf("%s, spacing %v: the far share at %v is %v, want %v", name, f.Spacing, p, got, want)
					break
				}
			}
		}
	}
}

// The samples' hull ends at x = 100, so the ground is far beyond x = 120.
func TestParcelsGoByTheirParts(t *testing.T) {
	gauge := footprintOf(lattice(0, 0, 10, 10, 11, 11), 0).NewGauge()
	for name, c := range map[string]struct {
		support         engine.Support
		share, distance float64
	}{
		"inside":       {engine.Parcel(orb.MultiPolygon{box(0, 0, 100, 100)}), 0, 0},
		"reaching out": {engine.Parcel(orb.MultiPolygon{box(0, 40, 160, 60)}), 0.25, 55},
		"distant part": {engine.Parcel(orb.MultiPolygon{box(0, 0, 30, 30), box(9000, 0, 9010, 10)}), 0.1, 8910},
		"large cell":   {engine.Cell(80, 50, 160, 20), 0.25, 55},
	} {
		share, distance := gauge.Measure(c.support)
		if !(math.Abs(share-c.share) <= 1e-9 && math.Abs(distance-c.distance) <= 1) || gauge.FarShare(c.support) != share {
			t.Errorf("%s: %v is far, up to %v; want %v and %v", name, share, distance, c.share, c.distance)
		}
	}
}

func TestGaugeAgreesWithEverySlack(t *testing.T) {
	f := footprintOf(jittered(lattice(0, 0, 30, 30, 8, 8), 15), 0)
	gauge, skipped := f.NewGauge(), 0
	for _, p := range lattice(-200, -200, 5, 5, 120, 120) {
		if got := gauge.isFar(p); got != (f.slack(p) < 0) {
			t.Fatalf("at %v far is %v, with a slack of %v", p, got, f.slack(p))
		}
		if gauge.last != p {
			skipped++
		}
	}
	if skipped < 10000 {
		t.Errorf("only %d searches were spared", skipped)
	}
}

func BenchmarkMillionSamplesAndCells(b *testing.B) {
	samples, cells := jittered(lattice(0, 0, 1, 1, 1000, 1000), 0.3), lattice(-100, -100, 1.2, 1.2, 1000, 1000)
	for b.Loop() {
		gauge := footprintOf(samples, 0).NewGauge()
		for _, p := range cells {
			gauge.FarShare(engine.Cell(p[0], p[1], 1.2, 1.2))
		}
	}
}
