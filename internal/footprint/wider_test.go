package footprint

import (
	"math"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

func TestCompositesAndReadingsWidenTheGround(t *testing.T) {
	// One composite has no spacing, so only its own area is sampled.
	garden := engine.Cell(50, 50, 100, 100)
	f := New([]float64{50}, []float64{50}).Covering([]orb.Geometry{garden.Polygons()})
	screened := f.With(New([]float64{300, 310, 300, 310}, []float64{0, 0, 10, 10}))
	for _, c := range []struct {
		ground  *Footprint
		support engine.Support
		far     float64
	}{
		{f, garden, 0}, {f, engine.Cell(125, 50, 100, 100), 0.75}, {f, engine.Point(305, 5), 1},
		{screened, garden, 0}, {screened, engine.Point(305, 5), 0}, {screened, engine.Point(200, 5), 1},
	} {
		if got := c.ground.NewGauge().FarShare(c.support); !(math.Abs(got-c.far) < 1e-9) {
			t.Errorf("%v of the ground around %v is far, want %v", got, c.support.Centre(), c.far)
		}
	}
}
