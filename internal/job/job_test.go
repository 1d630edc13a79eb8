package job

import (
	"context"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"pgregory.net/rapid"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/progress"
)

func TestPanicBecomesAnErrorAndLeavesNothing(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	command := &Command{run: func(r *run) error { panic(r.out.WriteFile("half.tif", nil) == nil) }}
	err := Job{command, option.Values{optOut: {out}}}.Run(t.Context(), io.Discard, progress.New(io.Discard, "none"))
	if err == nil || errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), "internal error: true") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("the folder was left behind")
	}
}

func TestCancellationOutrunsDeafWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := interruptible(ctx, func() error {
		cancel()
		<-t.Context().Done()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestSpotsAgreeWithAScan(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// The points straddle a corner of four buckets.
		coordinates := rapid.SliceOfN(rapid.Float64Range(-4, 4), 30, 30)
		x, y := coordinates.Draw(t, "x"), coordinates.Draw(t, "y")
		var want [][]int
		for i := range x {
			g := slices.IndexFunc(want, func(group []int) bool { return math.Hypot(x[i]-x[group[0]], y[i]-y[group[0]]) <= 1 })
			if g < 0 {
				g, want = len(want), append(want, nil)
			}
			want[g] = append(want[g], i)
		}
		if got := spots(x, y, 1); !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	})
}

func TestAverageWeighsByPrecision(t *testing.T) {
	v := survey{Samples: engine.Samples{Z: []float64{10, 50}, ErrorVariance: []float64{1, 3}}, reported: []float64{20, 50}, nonDetect: []bool{true, false}, overRange: make([]bool, 2)}
	v.average([]int{0, 1})
	if math.Abs(v.Z[0]-20) > 1e-12 || math.Abs(v.ErrorVariance[0]-0.75) > 1e-12 || v.nonDetect[0] {
		t.Errorf("got %+v", v)
	}
}

func TestLooksLikeDegrees(t *testing.T) {
	for name, c := range map[string]struct {
		extent [4]float64
		want   bool
	}{
		"a field in Limburg":    {[4]float64{5.72, 50.95, 5.76, 50.99}, true},
		"the United States":     {[4]float64{-125, 25, -67, 49}, true},
		"Sydney, swapped":       {[4]float64{-34, 151, -33.8, 151.2}, true},
		"a yard's own grid":     {[4]float64{2, 3, 80, 60}, false},
		"the unit square":       {[4]float64{0, 0, 1, 1}, false},
		"a projected 50 m plot": {[4]float64{1000, 1000, 1050, 1050}, false},
	} {
		e := c.extent
		if got := looksLikeDegrees(orb.Bound{Min: orb.Point{e[0], e[1]}, Max: orb.Point{e[2], e[3]}}); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
