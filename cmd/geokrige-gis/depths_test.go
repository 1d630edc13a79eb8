package main

import (
	"strings"
	"testing"
)

func TestValueFieldNamedZIsNoDepth(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "samples.csv", "x,y,z,zinc\n0,0,1,5\n0,0,2,6\n100,0,3,7\n0,100,4,8\n100,100,6,9\n")
	for value, want := range map[string]bool{"z": false, "zinc": true} {
		o := succeed(t, "predict samples.csv --crs none --cell 50 --method idw --value "+value+" --out "+value)
		if got := strings.Contains(o.stderr, "several depths"); got != want {
			t.Errorf("--value %s: %s", value, o.stderr)
		}
	}
}
