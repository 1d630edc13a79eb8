package main

import (
	"maps"
	"slices"
	"strings"
	"testing"
)

func TestCOGsHoldTheSameValues(t *testing.T) {
	enterSite(t)
	for _, command := range []string{"predict", "simulate --realisations 20"} {
		line := command + " samples.csv --value zinc --threshold 200 --cell 50 --no-report --overwrite" + given
		succeed(t, line+"--out plain")
		mention(t, succeed(t, line+"--out cog --format cog --progress json").stderr, `"cog"`)
		plain, cog := snapshot(t, "plain"), snapshot(t, "cog")
		names := slices.Sorted(maps.Keys(cog))
		if !slices.Equal(names, slices.Sorted(maps.Keys(plain))) || !slices.Contains(names, "prediction.tif") {
			t.Fatalf("%s wrote %v", command, names)
		}
		for _, name := range names {
			if !strings.HasSuffix(name, ".tif") {
				continue
			}
			if !strings.Contains(cog[name], "LAYOUT=IFDS_BEFORE_DATA") {
				t.Errorf("%s of %s is no COG", name, command)
			}
			want := readRaster(t, "plain/"+name).values
			for i, got := range readRaster(t, "cog/"+name).values {
				near(t, name, got, want[i], 0)
			}
		}
	}
}
