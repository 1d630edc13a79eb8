package survey

import (
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
)

func TestJoiningKeepsLimits(t *testing.T) {
	b := Batch{Layer: &gisio.Layer{Geometries: make([]orb.Geometry, 5), Fields: []gisio.Field{gisio.TextField("zinc", []string{"> 750,5", "<2", "30", "ND", ""})}}}
	cells, warnings, err := b.cells(column{"zinc", measurement})
	if err != nil || len(warnings) > 0 || !slices.Equal(cells, []string{">750.5", "<2", "30", "ND", ""}) {
		t.Errorf("the cells are %q, with the warnings %q (%v)", cells, warnings, err)
	}
}
