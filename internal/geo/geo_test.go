package geo

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/geokrige/geokrige-gis/grid"
)

func TestSpotsAgreeWithAScan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// The points straddle a corner of four buckets.
		coordinates := rapid.SliceOfN(rapid.Float64Range(-4, 4), 30, 30)
		x, y := coordinates.Draw(t, "x"), coordinates.Draw(t, "y")
		var want [][]int
		for i := range x {
			g := slices.IndexFunc(want, func(group []int) bool { return math.Hypot(x[i]-x[group[0]], y[i]-y[group[0]]) <= 1 })
			if g < 0 {
				g, want = len(want), append(want, nil)
			}
			want[g] = append(want[g], i)
		}
		if got := Spots(x, y, 1); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestThumbnailHoldsTheCellsUnderItsCentres(t *testing.T) {
	g := grid.Grid{Top: 901, CellWidth: 1, CellHeight: 1, Cols: 1503, Rows: 901}
	thumbnail := NewThumbnail(g)
	for tile := range g.Tiles(37) {
		values := make([]float32, tile.Len())
		for i := range values {
			values[i] = float32((tile.Row+i/tile.Cols)*g.Cols + tile.Col + i%tile.Cols)
		}
		thumbnail.Add(tile, values)
	}
	for i, v := range thumbnail.Values {
		got, want := g.Centre(int(v)%g.Cols, int(v)/g.Cols), thumbnail.Grid.Centre(i%thumbnail.Grid.Cols, i/thumbnail.Grid.Cols)
		if math.IsNaN(v) || !(max(math.Abs(got[0]-want[0]), math.Abs(got[1]-want[1])) <= 0.5+1e-9) {
			t.Fatalf("the cell at %v holds the one at %v", want, got)
		}
	}
}
