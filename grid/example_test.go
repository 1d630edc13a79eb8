package grid_test

import (
	"fmt"
	"log"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/grid"
)

func Example() {
	g, err := grid.New(orb.Bound{Max: orb.Point{20, 20}}, 10, 10)
	if err != nil {
		log.Fatal(err)
	}
	triangle := orb.MultiPolygon{{{{0, 0}, {20, 0}, {0, 20}, {0, 0}}}}
	var coverage grid.Coverage
	for o := range coverage.Overlaps(g, g.Whole(), triangle) {
		fmt.Printf("column %d, row %d: %.2f\n", o.Col, o.Row, o.Fraction)
	}
	// Output:
	// column 0, row 0: 0.50
	// column 0, row 1: 1.00
	// column 1, row 1: 0.50
}
