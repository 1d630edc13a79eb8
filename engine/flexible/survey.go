package flexible

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// site is what all samples say of the scales of value and of distance. A subset
// of them keeps it.
type site struct {
	knots knots
	// median is that of the logarithms, and spikeFloor the least that a spike has.
	median, spikeFloor float64
	// bulk holds the first and the last step of the warp that the bulk of the samples lie on.
	bulk [2]int
	// zeroLimit is the value that a zero is taken to lie below.
	zeroLimit  float64
	usualGrain float64
	// gap is the distance to the fourth nearest sample where they are dense, and
	// span the survey's diagonal.
	gap, span float64
	centre    [2]float64
	// given, if not nil, is the variogram, with a sill of 1.
	given *variogram.Model
}

// survey is samples made ready for a chain.
type survey struct {
	engine.Samples
	*site
	layout
	// logs are those of the values or limits.
	logs []float64
	// side is −1 for a value below its limit, +1 for one above, and otherwise 0.
	side []int8
	// trend has a row of ones, and one for each standardised covariate.
	trend []float64
}

// measureValues sets what follows from the values alone.
func (t *site) measureValues(z []float64) {
	t.zeroLimit = math.Inf(1)
	for _, value := range z {
		if value > 0 {
			t.zeroLimit = min(t.zeroLimit, value/2)
		}
	}
	logs, n := t.logsOf(z), len(z)
	slices.Sort(logs)
	t.knots, t.median = knots{logs[0], max(logs[n-1]-logs[0], 1e-12) / steps}, logs[n/2]
	t.bulk = [2]int{t.knots.step(logs[n/20]), t.knots.step(logs[n-1-n/50])}
	t.usualGrain = min(mostUsualGrain, grainShare*stat.StdDev(logs, nil))
	// The lower half shows the background's standard deviation.
	t.spikeFloor = t.median + max(math.Log(leastSpike), 2.5*(t.median-logs[n/6]))
}

func (t *site) measurePlaces(s engine.Samples, tree *neighbour.Tree) {
	left, right, bottom, top := slices.Min(s.X), slices.Max(s.X), slices.Min(s.Y), slices.Max(s.Y)
	t.span, t.centre = math.Hypot(right-left, top-bottom), [2]float64{(left + right) / 2, (bottom + top) / 2}
	var gaps []float64
	var found []neighbour.Neighbour
	for i := 0; i < s.Len(); i += 1 + s.Len()/1000 {
		found = tree.Nearest(s.X[i], s.Y[i], 5, found)
		gaps = append(gaps, math.Sqrt(found[4].Distance2))
	}
	slices.Sort(gaps)
	t.gap = max(gaps[len(gaps)/4], t.span/(40*math.Sqrt(float64(s.Len()))))
}

func (t *site) logsOf(values []float64) []float64 {
	logs := make([]float64, len(values))
	for i, z := range values {
		logs[i] = math.Log(max(z, t.zeroLimit))
	}
	return logs
}

func (t *site) newSurvey(samples engine.Samples) *survey {
	n := samples.Len()
	s := &survey{
		Samples: samples, site: t, layout: newLayout(samples.X, samples.Y),
		logs: t.logsOf(samples.Z), side: make([]int8, n), trend: slices.Repeat([]float64{1}, n),
	}
	for i := range n {
		s.side[i] = sideOf(samples, i)
	}
	for _, c := range samples.Covariates {
		if mean, sd := stat.PopMeanStdDev(c.Values, nil); sd > 1e-13*math.Abs(mean) {
			for _, v := range c.Values {
				s.trend = append(s.trend, (v-mean)/sd)
			}
		}
	}
	return s
}

func sideOf(s engine.Samples, i int) int8 {
	switch censored := s.Censored != nil && s.Censored[i]; {
	case censored && s.Above != nil && s.Above[i]:
		return 1
	case censored || s.Z[i] == 0:
		return -1
	}
	return 0
}

// noise returns the variance of a measurement that is not censored.
func (s *survey) noise(i int) float64 {
	if s.ErrorVariance == nil || s.side[i] != 0 {
		return 0
	}
	return s.ErrorVariance[i]
}

// isolation returns the share of the high samples' nearest neighbours that are
// ordinary: near 1 for scattered spikes, and less where high samples lie together.
func (s *survey) isolation(tree *neighbour.Tree) float64 {
	const neighbours, ordinary = 4, 0.35
	var all, alone float64
	var found []neighbour.Neighbour
	for i, x := range s.logs {
		if x <= s.spikeFloor || s.side[i] < 0 {
			continue
		}
		found = tree.Nearest(s.X[i], s.Y[i], neighbours+1, found)
		for _, near := range found[1:] {
			if all++; s.logs[near.Index]-s.median < ordinary*(x-s.median) {
				alone++
			}
		}
	}
	return alone / max(all, 1)
}

// subset picks count samples whatever their values. A third of them come in
// knots of neighbours, which show the nugget.
func subset(s engine.Samples, tree *neighbour.Tree, count int) []int {
	const knot = 6
	picked, chosen := map[int]bool{}, make([]int, 0, count+knot)
	var found []neighbour.Neighbour
	for _, i := range rand.New(rand.NewPCG(1, 2)).Perm(s.Len()) {
		size := 1
		if len(chosen) >= count {
			break
		} else if len(chosen) < count/3 {
			size = knot
		}
		found = tree.Nearest(s.X[i], s.Y[i], size, found)
		for _, near := range found {
			if !picked[near.Index] {
				picked[near.Index], chosen = true, append(chosen, near.Index)
			}
		}
	}
	return chosen
}
