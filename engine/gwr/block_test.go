package gwr_test

import (
	"math"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
)

// square returns a cell of 20 by 20 pieces, and those pieces as points.
func square(x, y, side float64) (cell engine.Target, points []engine.Target) {
	cell = engine.Target{Support: engine.Cell(x, y, side, side), Covariates: make([]float64, 2)}
	for i := range 400 {
		px, py := x+side*(float64(i%20)-9.5)/20, y+side*(float64(i/20)-9.5)/20
		c := covariatesAt(px, py)
		points = append(points, engine.Target{Support: engine.Point(px, py), Covariates: c})
		cell.Pieces = append(cell.Pieces, engine.Piece{Centre: orb.Point{px, py}, Share: 1.0 / 400, Covariates: c})
		cell.Covariates[0], cell.Covariates[1] = cell.Covariates[0]+c[0]/400, cell.Covariates[1]+c[1]/400
	}
	return cell, points
}

func TestBlockIsTheAverageOfItsPoints(t *testing.T) {
	s := survey(200, 15)
	for _, method := range methods {
		m := fit(t, s, nn(method, 50))
		for _, side := range []float64{5, 20, 100, 600} {
			cell, points := square(480, 530, side)
			var mean, squares, variance float64
			for _, p := range predict(m, points) {
				mean, squares, variance = mean+p.Value/400, squares+p.Value*p.Value/400, variance+p.Variance/400
			}
			parcel := cell
			parcel.Support = engine.Parcel(cell.Support.Polygons())
			both := predict(m, []engine.Target{cell, parcel})
			alike(t, both[:1], both[1:], 1e-3)
			p, trend := both[0], squares-mean*mean
			near(t, "value", p.Value, mean, 0.02*math.Sqrt(variance))
			if side <= 20 { // the samples are about 33 m apart
				near(t, "variance", p.Variance, variance, 0.01*variance)
				near(t, "variance within", p.Within, trend, 0.01*variance)
			} else if !(p.Variance < variance && p.Within > trend && p.Variance+p.Within < 1.01*(variance+trend)) {
				t.Errorf("%s, side %g: got %+v from points with variance %g", method, side, p, variance)
			}
			if flagged := p.Status == engine.PointVariance; flagged != (side <= 20) {
				t.Errorf("%s, side %g: status %s", method, side, p.Status)
			}
		}
	}
}

// Under a boxcar over all samples, the nodes' mean l is the l of the centre.
func TestNodesAgreeWithTheGlobalShortcut(t *testing.T) {
	s := survey(1000, 16)
	s.ErrorVariance = make([]float64, s.Len())
	for i := range s.ErrorVariance {
		s.ErrorVariance[i] = 0.05 * float64(i%3)
	}
	cell, _ := square(500, 500, 400)
	targets := []engine.Target{cell, cell}
	boxcar := fit(t, s, gwr.Options{Kernel: gwr.Boxcar, Bandwidth: gwr.Bandwidth{Distance: 2000}})
	alike(t, predict(boxcar, targets), predict(fit(t, s, gwr.Options{Method: gwr.Global}), targets), 1e-5)
}

func TestFewSamplesKeepThePointVariance(t *testing.T) {
	cell, _ := square(500, 500, 400)
	if p := predict(fit(t, survey(60, 17), nn(gwr.Local, 40)), []engine.Target{cell})[0]; p.Status != engine.PointVariance {
		t.Errorf("status %s", p.Status)
	}
}
