package model

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/note"
)

func TestAWindowOfAllSamplesIsKedUnderThePrintedVariogram(t *testing.T) {
	s, targets := field(1, 80, math.Exp), []engine.Target{
		{Support: engine.Point(400, 300)}, {Support: engine.Cell(400, 300, 5, 5)}, {Support: engine.Cell(400, 300, 200, 200)},
		{Support: engine.Parcel(engine.Cell(300, 600, 250, 90).Polygons())}, {Support: engine.Parcel(engine.Cell(500, 500, 900, 700).Polygons())},
	}
	for _, settings := range []Options{
		{Method: "mwk", Transform: "log", WindowOptions: WindowOptions{Window: "100%"}},
		{Method: "mwk-gwv", Transform: "log", WindowOptions: WindowOptions{Power: "0"}},
	} {
		local, got, want := mustFit(t, s, settings), make([]engine.Prediction, len(targets)), make([]engine.Prediction, len(targets))
		local.For(false).Predictor.NewWorker().Predict(targets, got)
		mustFit(t, s, Options{Method: "ked", Transform: "log", Variogram: local.Variogram}).For(false).Predictor.NewWorker().Predict(targets, want)
		for i, w := range want {
			g := got[i]
			if !(max(math.Abs(g.Value/w.Value-1), math.Abs(g.Variance/w.Variance-1), math.Abs(g.Distribution.Exceedance(w.Value)-w.Distribution.Exceedance(w.Value))) < 1e-8) {
				t.Errorf("%s, target %d: got %+v, want %+v", settings.Method, i, g, w)
			}
		}
	}
}

func TestWindowOptionsAreCheckedAndRepairsReported(t *testing.T) {
	for _, bad := range []WindowOptions{{Window: "34"}, {Window: "0%"}, {Window: "101%"}, {Window: "wide"}, {Power: "-1"}, {Power: "NaN"}, {Robust: "yes"}} {
		if _, err := (Options{WindowOptions: bad}).Parse(); !errors.Is(err, engine.ErrInput) {
			t.Errorf("%+v: got %v", bad, err)
		}
	}
	s := field(1, 80, func(z float64) float64 { return z })
	for want, given := range map[string]WindowOptions{
		"35 were used": {Window: "10%"}, "all were used": {Window: "90"}, "no use of --gwv-power": {Window: "40", Power: "1"},
		"keeps one transform": {Window: "40", Robust: "local"},
	} {
		if m := mustFit(t, s, Options{Method: "mwk-robust", WindowOptions: given}); !strings.Contains(strings.Join(append(m.Warnings, m.Notes...), "\n"), want) {
			t.Errorf("%+v: remarks %q", given, m.Remarks)
		}
	}
}

func TestWindowsTakeTheSitesAxesWhateverUnusedOptionsSay(t *testing.T) {
	s := field(2, 150, math.Exp)
	for i := range s.Y {
		s.X[i] *= 6
	}
	settings := Options{Method: "mwk", WindowOptions: WindowOptions{Window: "60"}}
	want := mustFit(t, s, settings).Choices
	if !slices.ContainsFunc(want, func(c note.Choice) bool { return c.What == "anisotropy" }) {
		t.Fatalf("no anisotropy among %v", want)
	}
	settings.Fit, settings.Variogram = "wls", "nugget(0.1)+exp(1,300,azimuth=10,ratio=0.1)"
	if got := mustFit(t, s, settings).Choices; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
