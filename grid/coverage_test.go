package grid

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/clip"
	"github.com/paulmach/orb/planar"
	"github.com/paulmach/orb/project"
)

// star returns a jagged polygon with a hole, whose rings run either way.
func star(random *rand.Rand, x, y, radius float64, vertices int) orb.Polygon {
	var polygon orb.Polygon
	for _, r := range []float64{radius, radius / 4} {
		var ring orb.Ring
		for i := range vertices {
			sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(vertices))
			d := r * (0.5 + random.Float64()/2)
			ring = append(ring, orb.Point{x + d*cos, y + d*sin})
		}
		if ring = append(ring, ring[0]); random.IntN(2) == 0 {
			ring.Reverse()
		}
		polygon = append(polygon, ring)
	}
	return polygon
}

func TestOverlapsMatchClipping(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	g := Grid{Left: -3, Top: 40, CellWidth: 4, CellHeight: 2.5, Cols: 15, Rows: 16}
	var coverage Coverage
	for trial := range 60 {
		polygons := orb.MultiPolygon{
			star(random, 10*random.Float64(), 40*random.Float64(), 18, 5+trial),
			star(random, 50, 20, 20*random.Float64(), 7),
			box(29, 10, 29.5, 35).ToPolygon(), // on the edges of cells
		}
		offset := float64(trial%2) * 1e7
		moved := g
		moved.Left, moved.Top = g.Left+offset, g.Top+offset
		movedPolygons := project.MultiPolygon(polygons.Clone(), func(p orb.Point) orb.Point { return orb.Point{p[0] + offset, p[1] + offset} })
		got := make([]Overlap, g.Len())
		for tile := range g.Tiles(1 + trial%16) {
			for o := range coverage.Overlaps(moved, tile, movedPolygons) {
				got[o.Row*g.Cols+o.Col] = o
			}
		}
		for i, o := range got {
			c := g.Centre(i%g.Cols, i/g.Cols)
			centroid, area := planar.CentroidArea(clip.MultiPolygon(box(c[0]-2, c[1]-1.25, c[0]+2, c[1]+1.25), polygons.Clone()))
			if !(math.Abs(o.Fraction-area/10) <= 1e-8) {
				t.Fatalf("trial %d, cell %d: fraction %v, want %v", trial, i, o.Fraction, area/10)
			}
			if area > 0.01 && !(planar.Distance(centroid, orb.Point{o.Centroid[0] - offset, o.Centroid[1] - offset}) <= 1e-6) {
				t.Fatalf("trial %d, cell %d: centroid %v, want %v", trial, i, o.Centroid, centroid)
			}
		}
	}
}

func TestMaskMatchesContainment(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	g := Grid{Left: 0, Top: 150, CellWidth: 2, CellHeight: 1, Cols: 70, Rows: 150}
	var polygons orb.MultiPolygon
	for range 25 { // they overlap one another, and the grid's edges
		polygons = append(polygons, star(random, 160*random.Float64()-10, 170*random.Float64()-10, 30, 12))
	}
	mask := NewMask(g, polygons)
	for _, size := range []int{7, 100, 200} {
		for tile := range g.Tiles(size) {
			for i, got := range mask.Inside(tile, nil) {
				if centre := g.Centre(tile.Col+i%tile.Cols, tile.Row+i/tile.Cols); got != planar.MultiPolygonContains(polygons, centre) {
					t.Fatalf("size %d: %v is inside: %v", size, centre, got)
				}
			}
		}
	}
}

func TestMaskHasNoSeamBetweenNeighbours(t *testing.T) {
	g := Grid{Top: 3, CellWidth: 1, CellHeight: 1, Cols: 3, Rows: 3}
	mask := NewMask(g, orb.MultiPolygon{box(0, 0, 1.5, 3).ToPolygon(), box(1.5, 0, 3, 1.5).ToPolygon(), box(1.5, 1.5, 3, 3).ToPolygon()})
	for i, inside := range mask.Inside(g.Whole(), nil) {
		if !inside {
			t.Errorf("cell %d is outside", i)
		}
	}
}

func BenchmarkMask(b *testing.B) {
	random := rand.New(rand.NewPCG(4, 4))
	g := Grid{Top: 4000, CellWidth: 1, CellHeight: 1, Cols: 4000, Rows: 4000}
	var polygons orb.MultiPolygon
	for range 20000 {
		polygons = append(polygons, star(random, 4000*random.Float64(), 4000*random.Float64(), 20, 25))
	}
	var inside []bool
	for b.Loop() {
		mask := NewMask(g, polygons)
		for tile := range g.Tiles(128) {
			inside = mask.Inside(tile, inside)
		}
	}
}
