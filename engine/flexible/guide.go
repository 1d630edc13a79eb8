package flexible

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// A few samples miss the hot spots that many readings find. So the warp has to reach
// beyond the samples, and there its shape is known only from the readings'.

// guide is a straight line between the logarithms of the samples and of a secondary variable.
type guide struct {
	// own and theirs are a point on it, and slope is theirs over the samples'.
	own, theirs, slope float64
	// correlation is that of each sample with its nearest reading.
	correlation float64
	// warp is the secondary's mean one.
	warp warp
}

func newGuide(s engine.Samples, logs []float64, readings engine.Samples, theirLogs []float64, w warp) guide {
	spots := datum.SpotsOf(readings.X, readings.Y)
	tree, paired := neighbour.New(spots.X, spots.Y), make([]float64, len(logs))
	var found []neighbour.Neighbour
	for i := range paired {
		apart := func(j int) float64 { return math.Abs(placeOf(readings, j).depth - placeOf(s, i).depth) }
		found = tree.Nearest(s.X[i], s.Y[i], 1, found)
		paired[i] = theirLogs[slices.MinFunc(spots.Members[found[0].Index], func(a, b int) int { return cmp.Compare(apart(a), apart(b)) })]
	}
	own, ownSpread := stat.MeanStdDev(logs, nil)
	theirs, theirSpread := stat.MeanStdDev(paired, nil)
	r := stat.Correlation(logs, paired, nil)
	return guide{own, theirs, math.Copysign(theirSpread/ownSpread, r), r, w}
}

// top returns the logarithm that is expected at the most extreme reading.
func (g *guide) top() float64 {
	return g.own + math.Abs(g.correlation)*max((g.warp.first-g.theirs)/g.slope, (g.warp.last()-g.theirs)/g.slope)
}

// logSlopes returns those of the secondary's warp on the given steps, as far as it tells of the samples.
func (g *guide) logSlopes(k knots) (logs [steps]float64) {
	on := func(j int) float64 {
		return max(g.warp.first, min(g.theirs+g.slope*(k.first+float64(j)*k.width-g.own), g.warp.last()))
	}
	for j := range logs {
		slope := g.warp.slopes[g.warp.step(on(j))]
		if run := on(j+1) - on(j); math.Abs(run) > 1e-9 {
			slope = (g.warp.score(on(j+1)) - g.warp.score(on(j))) / run
		}
		logs[j] = square(g.correlation) * math.Log(slope)
	}
	return logs
}
