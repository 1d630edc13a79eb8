package flexible

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/vecchia"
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
	// deep is the span of the samples in depth, and thickness that of a usual one.
	// bands are the depths at which the rate of spikes may change.
	deep, thickness float64
	bands           []float64
	// swelling has the depths at which each term has a strength of its own, or is nil.
	swelling []float64
	// mixed is the share of the samples that are composites.
	mixed float64
	// secondaries holds the variogram of each secondary variable's scores.
	secondaries []variogram.Model
	// guide is the closest of them, if any. lean has the logs of the slopes that a warp's prior centres on.
	guide guide
	lean  [steps]float64
}

// survey is samples made ready for a chain.
type survey struct {
	// Data has scores in place of the secondary variables' values.
	*datum.Data
	*site
	source engine.Samples
	layout *vecchia.Layout
	// logs are those of the first variable's values or limits.
	logs []float64
	// side is −1 for a value below its limit, +1 for one above, and otherwise 0.
	side []int8
}

func zeroLimitOf(values []float64) float64 {
	limit := math.Inf(1)
	for _, value := range values {
		if value > 0 {
			limit = min(limit, value/2)
		}
	}
	return limit
}

// measureValues sets what follows from the values and the guide.
func (t *site) measureValues(s engine.Samples) {
	logs, n := t.logsOf(s.Z), s.Len()
	slices.Sort(logs)
	for _, c := range s.Composites {
		if c.Aliquots > 1 {
			t.mixed += 1 / float64(n)
		}
	}
	// Aliquots reach higher than the composites that they are mixed into.
	top := logs[n-1] + t.mixed*stat.StdDev(logs, nil)
	if t.guide.correlation != 0 {
		top = max(top, t.guide.top())
	}
	t.knots, t.median = knots{logs[0], max(top-logs[0], 1e-12) / steps}, logs[n/2]
	if t.guide.correlation != 0 {
		t.lean = t.guide.logSlopes(t.knots)
	}
	t.bulk = [2]int{t.knots.step(logs[n/20]), t.knots.step(logs[n-1-n/50])}
	t.usualGrain = min(mostUsualGrain, grainShare*stat.StdDev(logs, nil))
	// The lower half shows the background's standard deviation.
	t.spikeFloor = t.median + max(math.Log(leastSpike), 2.5*(t.median-logs[n/6]))
}

func (t *site) measurePlaces(s datum.Spots) {
	left, right, bottom, top := slices.Min(s.X), slices.Max(s.X), slices.Min(s.Y), slices.Max(s.Y)
	t.span, t.centre = math.Hypot(right-left, top-bottom), [2]float64{(left + right) / 2, (bottom + top) / 2}
	tree, n := neighbour.New(s.X, s.Y), len(s.X)
	var gaps []float64
	var found []neighbour.Neighbour
	for i := 0; i < n; i += 1 + n/1000 {
		found = tree.Nearest(s.X[i], s.Y[i], leastSpots, found)
		gaps = append(gaps, math.Sqrt(found[leastSpots-1].Distance2))
	}
	slices.Sort(gaps)
	t.gap = max(gaps[len(gaps)/4], t.span/(40*math.Sqrt(float64(n))))
}

func (t *site) measureDepths(s engine.Samples) {
	top, bottom := math.Inf(1), math.Inf(-1)
	for _, d := range s.Depths {
		top, bottom = min(top, d.Top), max(bottom, d.Bottom)
	}
	t.deep, t.thickness = max(0, bottom-top), datum.UsualThickness(s.Depths)
	count := min(len(s.Profile), mostSwell)
	for k := 0; k < count && t.deep > 0; k++ {
		if t.swelling = append(t.swelling, s.Profile[k*(len(s.Profile)-1)/(count-1)]); k > 0 {
			t.bands = append(t.bands, (t.swelling[k-1]+t.swelling[k])/2)
		}
	}
}

func (t *site) logsOf(values []float64) []float64 {
	logs := make([]float64, len(values))
	for i, z := range values {
		logs[i] = math.Log(max(z, t.zeroLimit))
	}
	return logs
}

func (t *site) newSurvey(samples engine.Samples) *survey {
	s := &survey{Data: datum.New(samples), site: t, source: samples, logs: t.logsOf(samples.Z)}
	// Errors of measurement lie beyond the warp, where the factor knows nothing of them.
	exact := *s.Data
	exact.ErrorVariance = nil
	s.layout, s.side = vecchia.New(&exact, false), make([]int8, s.Len())
	for i := range s.Primary {
		s.side[i] = sideOf(samples, i)
	}
	return s
}

// placeOf returns where sample i lies.
func placeOf(s engine.Samples, i int) place {
	if s.Depths == nil {
		return place{x: s.X[i], y: s.Y[i]}
	}
	return place{s.X[i], s.Y[i], s.Depths[i].Middle()}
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
// In a borehole, the neighbour is the sample that is nearest in depth.
func (s *survey) isolation() float64 {
	const ordinary = 0.35
	var all, alone float64
	var found []neighbour.Neighbour
	spots := datum.SpotsOf(s.source.X, s.source.Y)
	tree := neighbour.New(spots.X, spots.Y)
	for i, x := range s.logs {
		if x <= s.spikeFloor || s.side[i] < 0 {
			continue
		}
		apart := func(j int) float64 { return math.Abs(placeOf(s.source, j).depth - placeOf(s.source, i).depth) }
		found = tree.Nearest(s.X[i], s.Y[i], leastSpots, found)
		for _, near := range found[1:] {
			j := slices.MinFunc(spots.Members[near.Index], func(a, b int) int { return cmp.Compare(apart(a), apart(b)) })
			if apart(j) > max(2*s.thickness, s.deep/4) {
				continue
			}
			if all++; s.logs[j]-s.median < ordinary*(x-s.median) {
				alone++
			}
		}
	}
	return alone / max(all, 1)
}
