package main

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// A hot spot in undetected ground has the steepest flanks that the default model makes.
func TestLatticeFollowsEveryCellComputedByItself(t *testing.T) {
	t.Chdir(t.TempDir())
	random, text := rand.New(rand.NewPCG(1, 9)), "x,y,v\n"
	for range 90 {
		x, y := 600*random.Float64(), 600*random.Float64()
		cell := "<5"
		if v := 6 * math.Exp(0.5*random.NormFloat64()+5*math.Exp(-((x-250)*(x-250)+(y-300)*(y-300))/2e4)); v > 5 {
			cell = fmt.Sprint(v)
		}
		text += fmt.Sprintf("%v,%v,%s\n", x, y, cell)
	}
	write(t, "samples.csv", text)
	const line = "predict samples.csv --value v --crs none --extent 200,100,480,380 --cell 2 --threshold 50 --quantile 0.9 --trend 1 --no-report --out "
	succeed(t, line+"slow --exact")
	succeed(t, line+"fast --tile 50")
	band := func(path string) []float64 { return readRaster(t, path).values }
	variance, worst := band("slow/variance.tif"), map[string]float64{}
	for _, name := range []string{"prediction", "quantile_0.9", "variance", "exceedance_50"} {
		fast := band("fast/" + name + ".tif")
		for i, want := range band("slow/" + name + ".tif") {
			off := (fast[i] - want) / math.Sqrt(variance[i]) / 0.02
			switch name {
			case "variance":
				off = (math.Sqrt(fast[i]/want) - 1) / 0.02
			case "exceedance_50":
				off = (fast[i] - want) / 0.005
			}
			worst[name] = max(worst[name], math.Abs(off))
		}
	}
	// Rough kriging alone stays under a fiftieth of the bounds, so more shows that the lattice ran.
	if all := slices.Collect(maps.Values(worst)); !(slices.Max(all) <= 1 && worst["exceedance_50"] > 0.1) {
		t.Errorf("the worst cells are off by these shares of what is allowed: %v", worst)
	}
}
