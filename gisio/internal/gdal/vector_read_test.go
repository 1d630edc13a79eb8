package gdal

import (
	"errors"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
)

func TestLayerLimits(t *testing.T) {
	triangle := orb.Polygon{{{0, 0}, {1, 0}, {1, 1}, {0, 0}}}
	path := filepath.Join(t.TempDir(), "a.gpkg")
	features := Features{Geometries: []orb.Geometry{triangle, triangle}, Columns: []Column{{Name: "a", Texts: []string{"b", "c"}}}}
	if err := WriteGeoPackage(path, "a", &features); err != nil {
		t.Fatal(err)
	}
	dataset, _, err := OpenVector(path, "GPKG")
	if err != nil {
		t.Fatal(err)
	}
	defer dataset.Close()
	for limits, want := range map[LayerLimits]error{
		{2, 2, 8}: nil, {1, 2, 8}: LimitError{1, "rows"}, {2, 1, 8}: LimitError{1, "cells"}, {2, 2, 7}: LimitError{7, "vertices"},
	} {
		if err := dataset.Measure(0, limits); !errors.Is(err, want) {
			t.Errorf("measured within %+v: got %v, want %v", limits, err, want)
		}
		if _, _, err := dataset.Read(0, limits); !errors.Is(err, want) {
			t.Errorf("within %+v: got %v, want %v", limits, err, want)
		}
	}
}
