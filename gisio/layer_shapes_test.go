package gisio

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"
)

func TestShapesOfSeveralKindsAreRead(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sources.csv")
	text := "name,WKT\nstack,POINT(1 2)\nroad,\"LINESTRING(0 0,5 5)\"\nvents,\"MULTIPOINT(1 1,2 2)\"\ntip,\"POLYGON((0 0,4 0,4 4,0 0))\"\nlost,\n"
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	layer, err := ReadShapes(path, ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	for row, want := range []orb.Geometry{
		orb.Point{1, 2}, orb.MultiLineString{{{0, 0}, {5, 5}}}, orb.Collection{orb.Point{1, 1}, orb.Point{2, 2}}, orb.MultiPolygon{{{{0, 0}, {4, 0}, {4, 4}, {0, 0}}}}, nil,
	} {
		if got := layer.Geometries[row]; !orb.Equal(got, want) {
			t.Errorf("row %d is %v, want %v", row, got, want)
		}
	}
}
