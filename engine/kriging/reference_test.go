package kriging_test

import (
	"math"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/reference"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

const meuseModel = "nugget(0.05)+exp(0.15,192.5)"

// misses counts the predictions whose value or variance is off.
func misses(t *testing.T, got []engine.Prediction, value, variance []float64, tolerance [2]float64) (count int) {
	t.Helper()
	if len(got) != len(value) {
		t.Fatalf("%d predictions for %d expected values", len(got), len(value))
	}
	for i, p := range got {
		if !(math.Abs(p.Value-value[i]) <= tolerance[0] && math.Abs(p.Variance-variance[i]) <= tolerance[1]) {
			if count++; count < 4 {
				t.Logf("target %d: %v and %v, want %v and %v", i+1, p.Value, p.Variance, value[i], variance[i])
			}
		}
	}
	return count
}

func TestMeusePointsEqualGstat(t *testing.T) {
	mean := 5.9
	for _, c := range []struct {
		file, spec string
		covariates []string
		opts       kriging.Options
		ties       int
	}{
		{file: "sk", spec: meuseModel, opts: kriging.Options{Mean: &mean}},
		{file: "ok", spec: meuseModel},
		{file: "ok-aniso", spec: "nugget(0.05)+sph(0.55,1200,azimuth=40,ratio=0.5)"},
		{file: "ok-matern", spec: "nugget(0.08)+matern(0.6,250,nu=1)"},
		{file: "ked", spec: meuseModel, covariates: []string{"sqrtdist"}},
		{file: "ked-factor", spec: meuseModel, covariates: []string{"sqrtdist", "ffreq"}},
		{file: "ked-local30", spec: meuseModel, covariates: []string{"sqrtdist"}, opts: kriging.Options{Neighbours: 30}, ties: 1},
	} {
		t.Run(c.file, func(t *testing.T) {
			want := reference.Expected(t, c.file)
			got := predict(fit(t, reference.Meuse(t, "logzinc", c.covariates...), c.spec, c.opts), reference.Cells(t, c.covariates...)...)
			if n := misses(t, got, want["pred"], want["var"], [2]float64{1e-8, 1e-8}); n > c.ties {
				t.Errorf("%d cells differ", n)
			}
		})
	}
}

func TestMeuseCellsEqualGstat(t *testing.T) {
	want, cells := reference.Expected(t, "ked-block"), reference.Cells(t, "sqrtdist")
	for i, c := range cells {
		cells[i].Support = engine.Cell(c.Support.Centre()[0], c.Support.Centre()[1], 40, 40)
	}
	got := predict(fit(t, reference.Meuse(t, "logzinc", "sqrtdist"), meuseModel, kriging.Options{}), cells...)
	if n := misses(t, got, want["pred"], want["var"], [2]float64{1e-3, 5e-4}); n > 0 {
		t.Errorf("%d cells differ", n)
	}
}

func TestMeusePointsEqualConstrainedKriging(t *testing.T) {
	want := reference.Expected(t, "ck-point")
	m := fit(t, reference.Meuse(t, "logzinc", "sqrtdist"), meuseModel, kriging.Options{})
	got := predict(m.Constrained(), reference.Cells(t, "sqrtdist")...)
	if n := misses(t, got, want["pred"], want["var"], [2]float64{1e-8, 1e-8}); n > 0 {
		t.Errorf("%d cells differ", n)
	}
	for i, p := range got {
		near(t, "K", p.K, want["ck_k"][i], 1e-8)
	}
}

func TestMeuseParcelsEqualFinePixels(t *testing.T) {
	want, parcels := reference.Expected(t, "parcels-exact"), reference.Parcels(t, "sd_field")
	m := fit(t, reference.Meuse(t, "logzinc", "sd_field"), meuseModel, kriging.Options{})
	if n := misses(t, predict(m, parcels...), want["ked"], want["ked_var"], [2]float64{2e-3, 1e-3}); n > 0 {
		t.Errorf("ked differs on %d parcels", n)
	}
	if n := misses(t, predict(m.Constrained(), parcels...), want["ck"], want["ck_var"], [2]float64{5e-3, 2e-3}); n > 0 {
		t.Errorf("ck differs on %d parcels", n)
	}
}
