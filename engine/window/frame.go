package window

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// axes are those of a [variogram.Term]. The zero value is isotropic.
type axes struct{ azimuth, ratio float64 }

// stretch returns the major range of a term whose range in its frame is 1.
func (a axes) stretch() float64 {
	if a.ratio == 0 {
		return 1
	}
	return 1 / math.Sqrt(a.ratio)
}

// frame is the samples' places in a plane where a variogram with the given axes
// is isotropic. Areas are as on the ground, so a lag holds about as many pairs.
type frame struct {
	axes
	x, y []float64
	// pairs is nil unless the pairs are weighted and all pairs fit in memory.
	pairs *pairTable
}

func newFrame(s engine.Samples, a axes) *frame {
	if a.ratio == 0 {
		return &frame{x: s.X, y: s.Y}
	}
	f := &frame{axes: a}
	unit := covar.New([]covar.Term{{Shape: variogram.Exponential, Sill: 1, Range: a.stretch(), Azimuth: a.azimuth, Ratio: a.ratio}}).Parts[0]
	for i := range s.X {
		x, y := unit.Map(s.X[i]-s.X[0], s.Y[i]-s.Y[0])
		f.x, f.y = append(f.x, x), append(f.y, y)
	}
	return f
}
