package explore_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/grid"
)

func ExampleNewComap() {
	zinc := []float64{100, 200, 300, 400, 500, 600, math.NaN()}
	flooded := []float64{0, 0, 0, 1, 1, 1, 1}
	c, _ := explore.NewComap(zinc, flooded, 2, 0.5)
	fmt.Println(c.Columns, c.Missing)
	fmt.Println(c.Rows, c.Panels)
	// Output:
	// [{100 400 4 0} {300 600 4 0}] [6]
	// [{0 1 6 2}] [[0 1 2 3] [2 3 4 5]]
}

// The ranges are those of co.intervals((1:50)^2, 4, 0.5) in R, less its margin of 1.5.
func TestComapRangesMatchR(t *testing.T) {
	var squares []float64
	for i := 50.0; i > 0; i-- {
		squares = append(squares, i*i)
	}
	c, err := explore.NewComap(squares, squares, 4, 0.5)
	want := []explore.ComapRange{{Low: 1, High: 400, Count: 20}, {Low: 121, High: 900, Count: 20}, {Low: 441, High: 1600, Count: 20}, {Low: 961, High: 2500, Count: 20}}
	if err != nil || !slices.Equal(c.Columns, want) {
		t.Errorf("got %v, %v", c.Columns, err)
	}
	if _, err := explore.NewComap(squares[:2], squares[:2], 3, 0.5); !errors.Is(err, engine.ErrInput) {
		t.Errorf("too few points give %v", err)
	}
}

func TestComapLeavesNoPointOut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		n, ranges, overlap := 6+random.IntN(60), 1+random.IntN(6), float64(random.IntN(10))/10
		a, b := make([]float64, n), make([]float64, n)
		for i := range a {
			a[i], b[i] = random.Float64(), float64(random.IntN(5))
		}
		c, err := explore.NewComap(a, b, ranges, overlap)
		members := slices.Compact(slices.Sorted(slices.Values(slices.Concat(c.Panels...))))
		if err != nil || len(members) != n {
			t.Fatalf("%d of %d points are in %d ranges with overlap %v: %v", len(members), n, ranges, overlap, err)
		}
		for _, column := range c.Columns {
			if share := float64(n) / (float64(ranges)*(1-overlap) + overlap); !(math.Abs(float64(column.Count)-share) <= 1.01) {
				t.Fatalf("a range holds %d points, where its share is %v", column.Count, share)
			}
		}
	}
}

func TestComapDensityHasThePanelsMassAndCentre(t *testing.T) {
	x, y := []float64{40, 60, 0}, []float64{30, 50, 0}
	g := grid.Grid{Top: 100, CellWidth: 2, CellHeight: 1, Cols: 50, Rows: 100}
	var mass, east, north float64
	for i, d := range (explore.Comap{Panels: [][]int{{0, 1}}}).Density(0, x, y, 5, g) {
		p := g.Centre(i%g.Cols, i/g.Cols)
		mass, east, north = mass+2*d, east+d*p[0], north+d*p[1]
	}
	if !(math.Abs(mass-2)+math.Abs(east-50)+math.Abs(north-40) < 1e-3) {
		t.Errorf("the mass is %v, about %v, %v", mass, east, north)
	}
}
