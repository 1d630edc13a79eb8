package gwr

import "github.com/geokrige/geokrige-gis/engine"

type (
	correlation  struct{}
	blockScratch struct{}
	wideBlock    struct{ target, nodes int }
)

func nodesFor(engine.Support, float64) int { return 1 }

// fromCentre predicts a block from its centre, with the variance of a point.
func (w *worker) fromCentre(t *engine.Target, e estimate, _ []float64) engine.Prediction {
	if !t.Support.IsPoint() {
		e.status |= engine.PointVariance
	}
	return e.point()
}

func (w *worker) fromNodes(*engine.Target, int) engine.Prediction { panic("no block has nodes") }
