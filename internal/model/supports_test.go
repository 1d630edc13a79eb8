package model

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

func drilled(holes int) (s engine.Samples) {
	random := rand.New(rand.NewPCG(1, 5))
	for range holes {
		x, y := 400*random.Float64(), 400*random.Float64()
		for _, top := range []float64{0, 0.5, 1} {
			z := 100 * math.Exp(math.Sin(x/60)-1.5*top+0.4*random.NormFloat64())
			s.X, s.Y, s.Z, s.Censored = append(s.X, x), append(s.Y, y), append(s.Z, max(z, 12)), append(s.Censored, z < 12)
			s.Depths = append(s.Depths, engine.Depth{Top: top, Bottom: top + 0.5})
		}
	}
	return s
}

func fitWith(t *testing.T, s engine.Samples, o Options) (*Model, error) {
	t.Helper()
	settings, err := o.Parse()
	if err != nil {
		t.Fatal(err)
	}
	return Fit(t.Context(), s, settings)
}

// Under every transform, a layer's mean is that of the samples that could be taken in it.
func TestLayersUnderNamedTransforms(t *testing.T) {
	s, layer := drilled(20), engine.Depth{Bottom: 1.5}
	for _, o := range []Options{{Transform: "none"}, {Transform: "log"}, {Method: "sk"}, {Transform: "log", Neighbours: "30"}} {
		m, err := fitWith(t, s, o)
		if err != nil {
			t.Fatal(err)
		}
		for _, side := range []float64{2, 50} {
			targets := []engine.Target{{Support: engine.Cell(s.X[0]+9, s.Y[0], side, side).At(layer)}}
			for k := range 3 * 36 {
				targets = append(targets, engine.Target{Support: engine.Point(s.X[0]+9+side*(float64(k%6)-2.5)/6, s.Y[0]+side*(float64(k/6%6)-2.5)/6).At(layer.Slice(k/36, 3))})
			}
			out, want := make([]engine.Prediction, len(targets)), 0.0
			m.For(false).Predictor.NewWorker().Predict(targets, out)
			for _, p := range out[1:] {
				want += p.Value / float64(len(out)-1)
			}
			if !(math.Abs(out[0].Value/want-1) < 0.05) {
				t.Errorf("%+v, side %v: the layer has %v, and its samples %v", o, side, out[0].Value, want)
			}
		}
	}
}

func TestWhatCannotTakeTheSamplesSaysWhy(t *testing.T) {
	holes := drilled(20)
	flat := holes.Plain().Subset([]int{0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30, 33})
	mixed, both := flat, flat
	for i := range flat.Z {
		mixed.Composites = append(mixed.Composites, engine.Composite{Area: engine.Cell(flat.X[i], flat.Y[i], 9, 9), Aliquots: 5})
	}
	both.Secondary = []engine.Secondary{{Name: "xrf", Samples: flat}}
	few := flat
	few.Secondary = []engine.Secondary{{Name: "xrf", Samples: flat.Subset([]int{0, 1})}}
	for _, c := range []struct {
		samples engine.Samples
		options Options
		says    string
	}{
		{holes, Options{Method: "gwr"}, "--where"}, {holes, Options{Method: "cmck"}, "one layer"}, {holes, Options{Fit: "wls"}, "likelihood"},
		{flat, Options{Variogram: "exp(1,50,vertical=1)"}, "needs --depths"},
		{mixed, Options{Transform: "log"}, "mean of values"}, {mixed, Options{Method: "idw"}, "composites"},
		{both, Options{Transform: "none"}, "needs the default model"}, {both, Options{Method: "hked"}, "--secondary"}, {few, Options{}, "xrf"},
	} {
		if _, err := fitWith(t, c.samples, c.options); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), c.says) {
			t.Errorf("%+v: got %v, want a refusal with %q", c.options, err, c.says)
		}
	}
}
