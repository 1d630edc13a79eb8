//go:build unix

package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func writeSurvey(t *testing.T, name string, samples int) {
	t.Helper()
	random := rand.New(rand.NewPCG(3, 4))
	var text strings.Builder
	text.WriteString("x,y,zinc\n")
	for range samples {
		x, y := 1000*random.Float64(), 800*random.Float64()
		fmt.Fprintf(&text, "%.2f,%.2f,%.4f\n", west+x, south+y, math.Exp(x/1000+0.5*math.Sin(x/70)*math.Cos(y/50)+0.1*random.NormFloat64()))
	}
	write(t, name, text.String())
}

// Cell by cell agreement across tile sizes also rules out seams at tile edges.
func TestResultsAgreeAcrossThreadsTilesAndVectorPaths(t *testing.T) {
	enterSite(t)
	writeSurvey(t, "many.csv", 600)
	self, err := os.Executable()
	must(t, err)
	const model = " --variogram nugget(0.02)+exp(0.2,150) "
	for name, options := range map[string]string{
		// Tiles of 64 x 64 of these cells take the far field; those of 7 x 7 cannot.
		"global": "--support point --cell 1 --extent 500400,5700300,500530,5700370" + model,
		"local":  "--support point --cell 10 --neighbours 16" + model,
		"block":  "--transform log --cell 4 --extent 500400,5700300,500680,5700360" + model,
		"hgwr":   "--method hgwr --bandwidth 60nn --transform none --cell 10",
	} {
		t.Run(name, func(t *testing.T) {
			line := "predict many.csv --value zinc --covariate slope.tif --threshold 1.6 --no-report " + options + " --out " + name
			succeed(t, line+"1 --threads 1")
			succeed(t, line+"2 --threads 2")
			succeed(t, line+"small --tile 7")
			succeed(t, line+"large --tile 100")
			// The vector path is chosen as the process starts.
			plain := exec.CommandContext(t.Context(), self, strings.Fields(line+"plain")...)
			plain.Env = append(os.Environ(), childVariable+"=roomy", "GEOKRIGE_VECTOR=go")
			if output, err := plain.CombinedOutput(); err != nil {
				t.Fatalf("%v: %s", err, output)
			}
			mention(t, read(t, name+"plain/run.json"), `"vector": "go"`)

			for _, file := range []string{"/prediction.tif", "/variance.tif", "/exceedance_1.6.tif"} {
				if read(t, name+"1"+file) != read(t, name+"2"+file) {
					t.Errorf("%s differs between 1 and 2 threads", file)
				}
				for _, other := range []string{"small", "large", "plain"} {
					agree(t, name+"1"+file, name+other+file)
				}
			}
		})
	}
}

// agree compares two maps whose values are of the order of 1.
func agree(t *testing.T, reference, other string) {
	t.Helper()
	want, got := readRaster(t, reference), readRaster(t, other)
	if got.Grid != want.Grid {
		t.Fatalf("%s has the grid %+v, want %+v", other, got.Grid, want.Grid)
	}
	known := 0
	for i, value := range want.values {
		near(t, other, got.values[i], value, 1e-6)
		if !math.IsNaN(value) {
			known++
		}
	}
	if known < want.Len()*9/10 {
		t.Fatalf("%s has only %d values", reference, known)
	}
}
