package explore_test

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine/explore"
)

// Three of four samples crowd round a hot spot at one end of a strip.
func ExampleVoronoi() {
	x, y, z := []float64{5, 10, 15, 65}, []float64{5, 5, 5, 5}, []float64{900, 900, 900, 100}
	cells, err := explore.Voronoi(context.Background(), x, y, orb.Bound{Max: orb.Point{100, 10}}, 0)
	if err != nil {
		panic(err)
	}
	var areas []float64
	for _, cell := range cells {
		areas = append(areas, planar.Area(cell))
	}
	fmt.Printf("plain %.0f, declustered %.0f\n", explore.Summarise(z, nil).Mean, explore.Summarise(z, areas).Mean)
	// Output: plain 700, declustered 420
}
