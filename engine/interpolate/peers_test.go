package interpolate

import (
	"encoding/binary"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

// askPeer runs a program beside samples.csv, and returns the doubles in its file "answer".
func askPeer(t *testing.T, s engine.Samples, program string, args ...string) (numbers []float64) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
	table := []byte("WKT,x,y,z\n")
	for i, z := range s.Z {
		table = fmt.Appendf(table, "POINT(%v %v),%[1]v,%[2]v,%v\n", s.X[i], s.Y[i], z)
	}
	command := exec.CommandContext(t.Context(), program, args...)
	command.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(command.Dir, "samples.csv"), table, 0o600); err != nil {
		t.Fatal(err)
	}
	if out, err := command.CombinedOutput(); strings.Contains(string(out), "no package called") {
		t.Skipf("%s", out)
	} else if err != nil {
		t.Fatalf("%s: %v\n%s", program, err, out)
	}
	data, err := os.ReadFile(filepath.Join(command.Dir, "answer"))
	if err != nil {
		t.Fatal(err)
	}
	numbers = make([]float64, len(data)/8)
	if _, err := binary.Decode(data, binary.NativeEndian, numbers); err != nil {
		t.Fatal(err)
	}
	return numbers
}

// centres are those of 50 by 50 cells over the survey, from the north-west.
func centres() (points []engine.Support) {
	for i := range 2500 {
		points = append(points, engine.Point(10+20*float64(i%50), 990-20*float64(i/50)))
	}
	return points
}

func compare(t *testing.T, s engine.Samples, opts Options, want []float64) {
	t.Helper()
	for i, p := range predict(mustFit(t, s, opts), centres()...) {
		if !agree(p.Value, want[i], 1e-9) {
			t.Fatalf("%+v, cell %d: %v, want %v", opts, i, p.Value, want[i])
		}
	}
}

func TestInverseDistanceEqualsGstat(t *testing.T) {
	s := survey(150)
	want := askPeer(t, s, "Rscript", "-e", `library(gstat); d <- read.csv("samples.csv"); g <- expand.grid(x = seq(10, 990, 20), y = seq(990, 10, -20));`+
		`f <- function(...) idw(z ~ 1, ~ x + y, d, g, ...)$var1.pred; writeBin(c(f(), f(idp = 3), f(idp = 1.5, nmax = 12), f(nmax = 1)), "answer")`)
	for k, opts := range []Options{
		{Method: InverseDistance}, {Method: InverseDistance, Power: 3}, {Method: InverseDistance, Power: 1.5, Neighbours: 12}, {Method: Nearest},
	} {
		compare(t, s, opts, want[2500*k:])
	}
}

func TestLinearEqualsGDAL(t *testing.T) {
	s := survey(150)
	want := askPeer(t, s, "gdal_grid", strings.Fields("-a linear:radius=0:nodata=-1 -zfield z -txe 0 1000 -tye 0 1000 -outsize 50 50 -ot Float64 -of ENVI samples.csv answer")...)
	for i, v := range want {
		if v == -1 {
			want[i] = math.NaN()
		}
	}
	compare(t, s, Options{Method: Linear}, want)
}
