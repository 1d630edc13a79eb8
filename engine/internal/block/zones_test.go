package block

import (
	"math"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

func TestNodesKeepZonesApart(t *testing.T) {
	// The western 3% of a cell is fill, which cuts the first column of a lattice of pieces.
	target := engine.Target{Support: engine.Cell(5, 5, 10, 10), Covariates: []float64{0.03}}
	for row := range 10 {
		y := float64(row) + 0.5
		target.Pieces = append(target.Pieces,
			engine.Piece{Centre: orb.Point{0.15, y}, Share: 0.003, Covariates: []float64{1}, Zone: 1}, engine.Piece{Centre: orb.Point{0.65, y}, Share: 0.007, Covariates: []float64{0}})
		for col := 1.5; col < 10; col++ {
			target.Pieces = append(target.Pieces, engine.Piece{Centre: orb.Point{col, y}, Share: 0.01, Covariates: []float64{0}})
		}
	}
	for _, count := range []int{2, 4, 25, 100, 300, 1000} {
		nodes := Nodes(target, count)
		var value, x float64
		for _, node := range nodes {
			value, x = value+node.Share*math.Pow(25, node.Covariates[0]), x+node.Share*node.Centre[0]
		}
		if !(math.Abs(value-(0.97+0.03*25)) < 1e-12 && math.Abs(x-5) < 0.05) || len(nodes) > count*5/4 || len(nodes) < count/4 {
			t.Errorf("%d nodes in place of %d give the mean %v, centred at %v", len(nodes), count, value, x)
		}
	}
}
