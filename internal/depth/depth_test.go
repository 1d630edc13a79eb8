package depth

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

func between(top, bottom float64) engine.Depth { return engine.Depth{Top: top, Bottom: bottom} }

func TestWhatBearsOnALayer(t *testing.T) {
	layer := between(0.3, 1)
	for sample, want := range map[engine.Depth]struct {
		share   float64
		reaches bool
	}{
		between(0, 0.3): {0, false}, between(0, 0.3048): {0, false}, between(0, 0.65): {0.5, false}, between(0, 2): {1, true},
		between(0.3, 0.998): {0.698 / 0.7, true}, between(1, 2): {0, false}, between(0.5, 0.5): {1, false}, between(1, 1): {1, true},
	} {
		if share := Share(sample, layer); !(math.Abs(share-want.share) < 1e-12) {
			t.Errorf("%v has the share %v, want %v", sample, share, want.share)
		}
		if reaches := len(Reaching([]Borehole{{Span: sample}}, layer)) == 1; reaches != want.reaches {
			t.Errorf("%v reaches the layer: %v", sample, reaches)
		}
	}
}

// Each borehole is a random walk down from its own level, on a steep profile.
func walks() (s engine.Samples) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1500 {
		x, y, z := 100*random.Float64(), 100*random.Float64(), 3*random.NormFloat64()
		for k := range 6 {
			at := 0.5 * float64(k)
			s.X, s.Y, s.Z, s.Depths = append(s.X, x), append(s.Y, y), append(s.Z, z-40*at), append(s.Depths, between(at, at))
			z += random.NormFloat64()
		}
	}
	return s
}

func TestVariogramsLeaveOutTheProfile(t *testing.T) {
	s := walks()
	bins := Variogram(s, nil)
	if len(bins) != 4 {
		t.Fatalf("the bins are %v", bins)
	}
	for _, b := range bins {
		// A step of variance 1 for each half metre has the semivariance of the distance.
		if !(math.Abs(b.Gamma/b.Distance-1) < 0.08) {
			t.Errorf("the semivariance %v m down is %v", b.Distance, b.Gamma)
		}
	}
	across, err := variogram.Empirical(t.Context(), SideBySide(s, 200), variogram.Binning{Cutoff: 10, Lag: 10})
	if want := 9 + 2.5; err != nil || !(math.Abs(across[0].Gamma/want-1) < 0.08) {
		t.Errorf("across the site: %v, %v; want %v", across, err, want)
	}
}

func TestIntervalsVaryLessThanPoints(t *testing.T) {
	// Under γ = 1 + h, the means of adjacent unit intervals have 1 + 1 − 1/3.
	if got := expected(between(0, 1), between(1, 2), func(h float64) float64 { return 1 + math.Abs(h) }); !(math.Abs(got-5.0/3) < 0.03) {
		t.Errorf("got %v", got)
	}
}
