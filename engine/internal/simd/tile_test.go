package simd

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// sameTile runs both on a tile whose rows have NaN between and around them.
func sameTile(t *testing.T, what string, rng *rand.Rand, kernel, twin func(c []float64, ldc int)) {
	t.Helper()
	const ldc = TileCols + 16
	var got []float64
	for range TileRows {
		_, row := fenced(rng, TileCols, 1)
		got = append(got, row...)
	}
	want := slices.Clone(got)
	kernel(got[8:], ldc)
	twin(want[8:], ldc)
	for i := range TileRows {
		row := got[i*ldc:][:ldc]
		agree(t, what, row[8:], want[i*ldc+8:][:TileCols], 1e-14)
		if slices.ContainsFunc(slices.Concat(row[:8], row[8+TileCols:]), func(v float64) bool { return !math.IsNaN(v) }) {
			t.Fatalf("%s wrote outside row %d", what, i)
		}
	}
}

func TestTilesEqualTheirTwins(t *testing.T) {
	needVector(t)
	rng := rand.New(rand.NewPCG(2, 1))
	for depth := range 14 {
		a, _ := fenced(rng, TileRows*(depth+1)-1, 1)
		panel, _ := fenced(rng, depth*TileCols, 1)
		for _, add := range []bool{false, true} {
			sameTile(t, "MultiplyTile", rng,
				func(c []float64, ldc int) { MultiplyTile(c, ldc, a, depth+1, panel, -0.7, add) },
				func(c []float64, ldc int) { multiplyTileGo(c, ldc, a, depth+1, panel, -0.7, add) })
		}
	}
	for _, backward := range []bool{false, true} {
		var s Substitution
		for i := range s {
			if p, j := i/TileCols, i%TileCols; p == TileCols || p != j && backward == (j < p) {
				s[i] = rng.Float64() - 0.3
			}
		}
		sameTile(t, "SubstituteTile", rng,
			func(c []float64, ldc int) { SubstituteTile(c, ldc, &s, backward) },
			func(c []float64, ldc int) { substituteTileGo(c, ldc, &s, backward) })
	}
}
