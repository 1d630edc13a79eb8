package mapper

import (
	"fmt"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
)

func TestJoiningKeepsLimits(t *testing.T) {
	b := batch{Layer: &gisio.Layer{Geometries: make([]orb.Geometry, 3), Fields: []gisio.Field{gisio.TextField("zinc", []string{"> 750,5", "<2", "30"})}}}
	if cells, _, err := b.cells(column{"zinc", "value"}); err != nil || fmt.Sprint(cells) != "[>750.5 <2 30]" {
		t.Errorf("the cells are %q (%v)", cells, err)
	}
}

func TestANoteIsNoClass(t *testing.T) {
	header := []string{"name", "pred", "class_5", "class_note"}
	changes := changedClasses([][]string{header, {"a", "1", "clean", ""}}, [][]string{header, {"a", "2", "uncertain", "why"}}, "zinc")
	if got := fmt.Sprint(changes); got != "[[1 a zinc 5 clean uncertain]]" {
		t.Errorf("the changes are %s", got)
	}
}
