package target

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"
)

func TestParcelsTouchAcrossDigitisingGapsButNotRoads(t *testing.T) {
	// Plots of 30 m in rows of 10, with gaps of 10 cm, and a road after each second row.
	var plots []orb.Geometry
	for k := range 100 {
		corner := orb.Point{5e5 + 30.1*float64(k%10), 5e6 + 30.1*float64(k/10) + 3*float64(k/20)}
		plots = append(plots, orb.MultiPolygon{orb.Bound{Min: corner, Max: orb.Point{corner[0] + 30, corner[1] + 30}}.ToPolygon()})
	}
	a := newAdjacency(append(plots, nil))
	for k := range 101 {
		var want []int
		for j := range plots {
			if across := j%10 - k%10; j != k && j/20 == k/20 && across*across <= 1 {
				want = append(want, j)
			}
		}
		if got := a.touching(k); !slices.Equal(got, want) {
			t.Errorf("plot %d touches %v, want %v", k, got, want)
		}
	}
}
