package validate

import (
	"context"
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// LocalScores are the G and Width of [Scores] among the cases around one place.
type LocalScores struct{ G, Width float64 }

// ScoreLocally scores, for each case at (x, y), the nearest cases, itself among
// them, with equal weights (Harris, Brunsdon and Charlton, 2013). Cases without
// a prediction or a variance take no part, and get NaN. The scores have about
// six digits, whatever the threads; 0 threads means all cores.
func ScoreLocally(ctx context.Context, x, y []float64, cases []Case, nearest, threads int) ([]LocalScores, error) {
	if len(x) != len(cases) || len(y) != len(cases) || nearest < 1 {
		return nil, engine.InputErrorf("%d cases have %d x and %d y, and %d nearest are asked for: each needs a place, and at least 1 is needed", len(cases), len(x), len(y), nearest)
	}
	scores := make([]LocalScores, len(cases))
	var usable []int
	var xs, ys []float64
	for i, c := range cases {
		scores[i] = LocalScores{math.NaN(), math.NaN()}
		if !c.Prediction.IsEmpty() && !math.IsNaN(c.StandardError()+0*x[i]+0*y[i]) {
			usable, xs, ys = append(usable, i), append(xs, x[i]), append(ys, y[i])
		}
	}
	if usable == nil {
		return scores, nil
	}
	each := make([]holding[float32], len(usable))
	err := parallel.Do(ctx, threads, len(usable), func() func(int) {
		return func(i int) { each[i].addCase(cases[usable[i]]) }
	})
	if err != nil {
		return nil, err
	}
	tree := neighbour.New(xs, ys)
	return scores, parallel.Do(ctx, threads, len(usable), func() func(int) {
		var around []neighbour.Neighbour
		var curve []Interval
		return func(i int) {
			var sums holding[float32]
			around = tree.Nearest(xs[i], ys[i], nearest, around)
			for _, n := range around {
				for k, one := range &each[n.Index] {
					sums[k].cases += one.cases
					sums[k].widths += one.widths
				}
			}
			curve = sums.curve(len(around), curve[:0])
			scores[usable[i]].G, scores[usable[i]].Width = goodness(curve)
		}
	})
}
