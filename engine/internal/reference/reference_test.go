package reference

import (
	"slices"
	"testing"
)

func TestMeuseIsWhole(t *testing.T) {
	s := Meuse(t, "logzinc", "sqrtdist", "ffreq", "sd_field")
	if err := s.Check(); err != nil || s.Len() != 155 || len(s.Covariates) != 4 {
		t.Fatalf("%d samples, %d covariates: %v", s.Len(), len(s.Covariates), err)
	}
	if v := s.Covariates[0].Values; !(slices.Min(v) >= 0) || !(slices.Max(v) <= 1) {
		t.Errorf("a sample lies on nodata: %v", v)
	}
	if n := len(Cells(t, "sqrtdist", "ffreq")); n != 3103 {
		t.Errorf("%d cells", n)
	}
	parcels := Parcels(t, "sd_field")
	if len(parcels) != 259 || !parcels[0].Support.IsParcel() {
		t.Errorf("%d parcels", len(parcels))
	}
}
