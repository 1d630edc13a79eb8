package main

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

// Values that dwarf the sill fail the far field's check.
func TestRecordCountsFallbacks(t *testing.T) {
	t.Chdir(t.TempDir())
	rng, samples := rand.New(rand.NewPCG(1, 1)), "x,y,small,large\n"
	for range 600 {
		z := rng.Float64()
		samples += fmt.Sprintf("%f,%f,%f,%f\n", 500000+6000*rng.Float64(), 5700000+6000*rng.Float64(), z, 1e9*z)
	}
	write(t, "samples.csv", samples)
	write(t, "mask.csv", "WKT,name\n"+square(3000, 3000, 480)+",a\n")
	line := "predict samples.csv --variogram nugget(0.1)+exp(1,200) --mask mask.csv --cell 10 --no-report --crs " + siteCRS
	succeed(t, line+" --value large --out large")
	mention(t, read(t, "large/run.json"), `"fallbacks": {`, `"far_field": `)
	succeed(t, line+" --value small --out small")
	if strings.Contains(read(t, "small/run.json"), `"fallbacks"`) {
		t.Error("a run without fallbacks records some")
	}
}
