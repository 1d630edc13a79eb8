package command

import (
	"strings"
	"testing"
)

func TestABareContoursOptionMeansAuto(t *testing.T) {
	for given, want := range map[string]string{
		"a.csv --contours":           "a.csv --contours=auto",
		"--contours --cell 5":        "--contours=auto --cell 5",
		"--contours soil.v2.gpkg":    "--contours=auto soil.v2.gpkg",
		"--contours 0.5,1.5e3 a.csv": "--contours 0.5,1.5e3 a.csv",
		"--contours 2.5,auto a.csv":  "--contours 2.5,auto a.csv",
		"-- --contours":              "-- --contours",
	} {
		if got := strings.Join(SpellOutContours(strings.Fields(given)), " "); got != want {
			t.Errorf("%q became %q", given, got)
		}
	}
}
