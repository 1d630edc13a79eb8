package overlay

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
)

// star returns a jagged polygon with a hole.
func star(random *rand.Rand, centre orb.Point, radius float64, corners int) orb.MultiPolygon {
	var outer, hole orb.Ring
	for k := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(corners))
		r := radius * (0.5 + random.Float64()/2)
		outer, hole = append(outer, orb.Point{centre[0] + r*cos, centre[1] + r*sin}), append(hole, orb.Point{centre[0] + r*cos/4, centre[1] + r*sin/4})
	}
	return orb.MultiPolygon{{append(outer, outer[0]), append(hole, hole[0])}}
}

func box(left, bottom, right, top float64) orb.MultiPolygon {
	return orb.MultiPolygon{orb.Bound{Min: orb.Point{left, bottom}, Max: orb.Point{right, top}}.ToPolygon()}
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v within %v", what, got, want, tolerance)
	}
}

func TestMosaicAgreesWithAScanOfEveryPolygon(t *testing.T) {
	for _, origin := range []float64{0, 5e6} {
		random := rand.New(rand.NewPCG(1, 2))
		place := func() orb.Point { return orb.Point{origin + 100*random.Float64(), origin + 100*random.Float64()} }
		var features []orb.MultiPolygon
		var classes []int
		var areas []float64
		for i := range 12 {
			features, classes = append(features, star(random, place(), 10+30*random.Float64(), 20)), append(classes, 1+i%3)
			areas = append(areas, planar.Area(features[i]))
		}
		scan := func(p orb.Point) int {
			class, least := Outside, math.Inf(1)
			for i, f := range features {
				if areas[i] < least && planar.MultiPolygonContains(f, p) {
					class, least = classes[i], areas[i]
				}
			}
			return class
		}
		m := NewMosaic(features, classes)
		if !m.root.open() {
			t.Fatal("the index was not used")
		}
		for range 3 {
			const side = 150
			block := star(random, place(), 70, 9)
			b := block.Bound()
			w, h := (b.Right()-b.Left())/side, (b.Top()-b.Bottom())/side
			var counted [4]float64
			for i := range side * side {
				p := orb.Point{b.Left() + (float64(i%side)+0.5)*w, b.Bottom() + (float64(i/side)+0.5)*h}
				if !planar.MultiPolygonContains(block, p) {
					continue
				}
				class := scan(p)
				if counted[class] += w * h; m.At(p) != class {
					t.Fatalf("%v is in class %d, not %d", p, class, m.At(p))
				}
			}
			var total float64
			for _, part := range m.Cut(block) {
				total += Area(part.Polygons)
				near(t, "a class's area", Area(part.Polygons), counted[part.Class], 0.004*Area(block))
			}
			near(t, "the parts' sum", total, Area(block), 1e-8*Area(block))
		}
		for i, f := range features {
			near(t, "a polygon's own area", m.Covered(f), areas[i], 1e-7*areas[i])
		}
	}
}

func TestOverlapsAndOutlines(t *testing.T) {
	// The second lies across the first, which the third only touches.
	m := NewMosaic([]orb.MultiPolygon{box(0, 0, 10, 10), box(8, 2, 12, 5), box(0, 10, 10, 20), nil}, []int{1, 2, 3, 1})
	if got := m.Overlaps(box(-5, -5, 30, 30).Bound()); len(got) != 1 || got[0] != (Overlap{1, 0, 6}) {
		t.Errorf("the overlaps are %v", got)
	}
	for p, want := range map[orb.Point]int{{0, 0}: 1, {10, 7}: 1, {12, 5}: 2, {9, 3}: 2, {10, 20}: 3, {11, 7}: Outside, {-1, 0}: Outside} {
		if got := m.At(p); got != want {
			t.Errorf("%v is in class %d, want %d", p, got, want)
		}
	}
	near(t, "a layer without polygons", Union().Covered(box(-1, -1, 1, 1)), 0, 0)
}

func TestRulerAgreesWithAScan(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	place := func() orb.Point { return orb.Point{1000 * random.Float64(), 1000 * random.Float64()} }
	pond := star(random, orb.Point{500, 500}, 200, 60)
	geometries := []orb.Geometry{pond, orb.MultiPoint{place(), place()}, orb.Collection{place(), orb.MultiLineString{{place(), place(), place()}}}}
	for range 50 {
		geometries = append(geometries, place())
	}
	r := NewRuler(append(geometries, nil))
	for range 2000 {
		p, want := place(), math.Inf(1)
		for _, g := range geometries {
			want = min(want, planar.DistanceFrom(g, p))
		}
		if planar.MultiPolygonContains(pond, p) {
			want = -want
		}
		near(t, "the distance", r.Signed(p), want, 1e-9)
	}
}
