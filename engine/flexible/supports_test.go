package flexible

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

// drilled has four samples of half a metre in each borehole, and values that fall with depth.
func drilled(holes int) (s engine.Samples) {
	flat, random := sampled(5, holes, func(_, _, field float64) float64 { return field }), rand.New(rand.NewPCG(5, 5))
	for i := range 4 * holes {
		top := float64(i%4) / 2
		s.X, s.Y, s.Depths = append(s.X, flat.X[i/4]), append(s.Y, flat.Y[i/4]), append(s.Depths, engine.Depth{Top: top, Bottom: top + 0.5})
		z := 100 * math.Exp(0.7*flat.Z[i/4]-1.5*top+0.5*random.NormFloat64())
		s.Z, s.Censored = append(s.Z, max(z, 8)), append(s.Censored, z < 8)
	}
	s.Profile = []float64{0.25, 1, 1.75}
	return s
}

// The mean of a layer is that of the samples that could be taken in it.
func TestALayerIsTheMeanOfItsSamples(t *testing.T) {
	s, layer := drilled(25), engine.Depth{Bottom: 1.5}
	m := fit(t, s, Options{})
	for _, block := range []engine.Target{parcelAt(s.X[0]+5, s.Y[0], 60), parcelAt(250, 250, 60), {Support: engine.Cell(s.X[4]+6, s.Y[4], 3, 3)}, {Support: engine.Cell(250, 250, 3, 3)}} {
		var points []engine.Target
		at, side := block.Support.Centre(), math.Sqrt(block.Support.Area())
		for k := range 3 * 64 {
			points = append(points, engine.Target{Support: engine.Point(at[0]+side*(float64(k%8)-3.5)/8, at[1]+side*(float64(k/8%8)-3.5)/8).At(layer.Slice(k/64, 3))})
		}
		var want float64
		for _, p := range predict(m, points...) {
			want += p.Value / float64(len(points))
		}
		block.Support = block.Support.At(layer)
		near(t, fmt.Sprint("the layer at ", at), predict(m, block)[0].Value, want, 0.04*want)
	}
	for _, i := range []int{0, 5} {
		near(t, "a sample's own interval", predict(m, s.Target(i))[0].Value, s.Z[i], 1e-9)
	}
	left, err := m.LeaveOneOut(t.Context())
	must(t, err)
	for k, quick := range m.LeaveOut([]int{0, 1, 9}) {
		want := left[[]int{0, 1, 9}[k]]
		near(t, "the quick way to leave out a borehole", quick.Value, want.Value, 0.25*math.Sqrt(want.Variance))
	}
}

// A composite of very many aliquots measures its garden's mean, whatever the warp.
func TestAGardenHasTheMeanOfItsComposite(t *testing.T) {
	s := sampled(6, 36, func(_, _, field float64) float64 { return 20 + 100*math.Exp(1.2*field) })
	for i := range s.Z {
		s.X[i], s.Y[i] = 80*float64(i%6), 80*float64(i/6)
		s.Composites = append(s.Composites, engine.Composite{Area: parcelAt(s.X[i], s.Y[i], 25).Support, Aliquots: 1000})
	}
	m := fit(t, s, Options{})
	var ratios []float64
	for i, c := range s.Composites {
		p := predict(m, engine.Target{Support: c.Area})[0]
		near(t, fmt.Sprint("garden ", i), p.Value, s.Z[i], 0.1*s.Z[i])
		ratios = append(ratios, p.Value/s.Z[i])
	}
	near(t, "the mean ratio", stat.Mean(ratios, nil), 1, 0.02)
}

func TestASecondaryCountsAsFarAsItIsRelated(t *testing.T) {
	var ratios [2]float64
	const sites = 2
	for seed := range uint64(sites) {
		related, unrelated := errorsWithSecondaries(t, seed)
		ratios[0], ratios[1] = ratios[0]+related/sites, ratios[1]+unrelated/sites
	}
	near(t, "the error with a related variable, over that without", ratios[0], 0.25, 0.15)
	near(t, "the error with an unrelated one", ratios[1], 1, 0.03)
}

// So far beyond the samples, one site fixes the log ratio to about 0.4. A warp that
// ends at the greatest sample has one of −1, and covers an eighth.
func TestReadingsShowAHotSpotThatTheSamplesMissed(t *testing.T) {
	const sites = 3
	var mean float64
	for seed := range uint64(sites) {
		logRatio, covered := missedHotSpot(t, seed)
		mean += logRatio / sites
		near(t, "the share covered", covered, 0.9, 0.15)
	}
	near(t, "the log of the median over the truth", mean, 0, 0.5)
}

// missedHotSpot returns the mean log of the median over the truth there, and the share inside the 90% interval.
func missedHotSpot(t *testing.T, seed uint64) (logRatio, covered float64) {
	all := sampled(seed, 260, func(x, y, field float64) float64 {
		return 40 * math.Exp(0.7*field+4*math.Exp(-(square(x-250)+square(y-250))/6e3))
	})
	var outside, inside []int
	readings, random := engine.Samples{X: all.X, Y: all.Y}, rand.New(rand.NewPCG(seed, 8))
	for i, z := range all.Z {
		readings.Z = append(readings.Z, 0.7*z*math.Exp(0.15*random.NormFloat64()))
		if away := math.Hypot(all.X[i]-250, all.Y[i]-250); away < 45 {
			inside = append(inside, i)
		} else if away > 120 && len(outside) < 40 {
			outside = append(outside, i)
		}
	}
	s := all.Subset(outside)
	s.Secondary = []engine.Secondary{{Name: "reading", Samples: readings}}
	m := fit(t, s, Options{})
	for _, i := range inside {
		d := predict(m, all.Target(i))[0].Distribution
		if logRatio += math.Log(d.Quantile(0.5)/all.Z[i]) / float64(len(inside)); d.Quantile(0.05) < all.Z[i] && all.Z[i] < d.Quantile(0.95) {
			covered += 1 / float64(len(inside))
		}
	}
	return logRatio, covered
}

func errorsWithSecondaries(t *testing.T, seed uint64) (related, unrelated float64) {
	all, random := sampled(seed, 200, lognormal), rand.New(rand.NewPCG(seed, 8))
	s, readings := all.Subset(random.Perm(200)[:35]), all.Subset(random.Perm(200))
	loss := func(secondary []float64) (sum float64) {
		with := s
		if secondary != nil {
			with.Secondary = []engine.Secondary{{Name: "reading", Samples: engine.Samples{X: readings.X, Y: readings.Y, Z: secondary}}}
		}
		drawn, err := Draw(t.Context(), with, Options{})
		must(t, err)
		text, err := drawn.MarshalText()
		must(t, cmp.Or(err, drawn.UnmarshalText(text)))
		m, err := drawn.Krige(with, kriging.Options{})
		must(t, err)
		for i, z := range all.Z {
			sum += math.Abs(math.Log(predict(m, all.Target(i))[0].Distribution.Quantile(0.5) / z))
		}
		return sum
	}
	var falling, noise []float64
	for _, z := range readings.Z {
		// This instrument reads backwards, and below zero.
		falling, noise = append(falling, 3-math.Log(z)+0.2*random.NormFloat64()), append(noise, math.Exp(random.NormFloat64()))
	}
	alone := loss(nil)
	return loss(falling) / alone, loss(noise) / alone
}

func TestAClassWithoutSamplesBorrowsFromTheRest(t *testing.T) {
	s := sampled(8, 80, func(x, _, field float64) float64 { return 40 * math.Exp(0.4*field+2*math.Floor(math.Mod(x/50, 2))) })
	s.Covariates = []engine.Covariate{{Prior: 1}, {Prior: 1}, {Prior: 1}}
	for _, x := range s.X {
		high := math.Floor(math.Mod(x/50, 2))
		for j, in := range []float64{1 - high, high, 0} {
			s.Covariates[j].Values = append(s.Covariates[j].Values, in)
		}
	}
	in := func(shares ...float64) engine.Target {
		return engine.Target{Support: engine.Point(250, 250), Covariates: shares}
	}
	p := predict(fit(t, s, Options{}), in(1, 0, 0), in(0, 1, 0), in(0, 0, 1))
	low, high, unknown := p[0].Distribution, p[1].Distribution, p[2].Distribution
	near(t, "the log ratio of the sampled classes", math.Log(high.Quantile(0.5)/low.Quantile(0.5)), 2, 0.3)
	if !(unknown.Quantile(0.05) < low.Quantile(0.5) && unknown.Quantile(0.95) > high.Quantile(0.5)) {
		t.Errorf("the class without samples runs from %v to %v, short of the others' %v and %v", unknown.Quantile(0.05), unknown.Quantile(0.95), low.Quantile(0.5), high.Quantile(0.5))
	}
}

// Small parcels go the way of cells, and rough kriging gives up digits. Neither may show.
func TestShortCutsOnParcelsFollowTheSlices(t *testing.T) {
	for name, s := range map[string]engine.Samples{"lognormal": sampled(9, 100, lognormal), "spill": spill()} {
		drawn, err := Draw(t.Context(), s, Options{})
		must(t, err)
		fine, err := drawn.Krige(s, kriging.Options{})
		must(t, err)
		rough, err := drawn.Krige(s, kriging.Options{Rough: true})
		must(t, err)
		slow, fast, even := fine.unconstrained().newWorker(), rough.unconstrained().newWorker(), 0
		for k := range 40 {
			parcel, got := []engine.Target{parcelAt(30+60*float64(k%8), 40+90*float64(k/8), 14)}, make([]engine.Prediction, 1)
			if fast.Predict(parcel, got); len(fast.uneven) == 1 && !fast.uneven[0] {
				even++
			}
			slow.slice(&parcel[0], true)
			want := slow.slicer.pool()
			near(t, fmt.Sprint(name, ": mean ", k), got[0].Value, want.Mean, 0.02*math.Sqrt(want.Variance))
			// Half of this is the error of the slices' own draws.
			for _, q := range []float64{0.05, 0.5, 0.95} {
				near(t, fmt.Sprint(name, ": probability ", k), got[0].Distribution.Exceedance(want.Quantile(q)), 1-q, 0.02*math.Sqrt(q*(1-q))+0.002)
			}
		}
		if even < 10 {
			t.Errorf("%s: only %d parcels took the short cut", name, even)
		}
	}
}

func TestChartsFollowBoreholesWithADirtyTop(t *testing.T) {
	var s engine.Samples
	for level, spread := range []float64{1.2, 0.3, 0.3} {
		layer := sampled(11, 40, func(_, _, field float64) float64 { return 20 * math.Exp(spread*field+10*(spread-0.3)/3) })
		s.X, s.Y, s.Z = append(s.X, layer.X...), append(s.Y, layer.Y...), append(s.Z, layer.Z...)
		s.Depths = append(s.Depths, slices.Repeat([]engine.Depth{{Top: float64(level), Bottom: float64(level + 1)}}, 40)...)
	}
	s.Profile = []float64{0.5, 1.5, 2.5}
	for i := range s.Z {
		s.Z[i] *= math.Exp(0.1 * math.Sin(float64(i*i)))
	}
	m := fit(t, s, Options{})
	sorted := slices.Sorted(slices.Values(s.Z))
	for rank, share := range m.SharesBelow(sorted)[0] {
		near(t, "the fitted share", share, (float64(rank)+0.5)/120, 0.08)
	}
	scores, typical := m.Typical()
	ratio := typical.Variogram().AtDepth(s.Depths[0]).Sill() / typical.Variogram().AtDepth(s.Depths[119]).Sill()
	near(t, "the log of the top's sill over the bottom's", math.Log(ratio), math.Log(stat.Variance(scores.Z[:40], nil)/stat.Variance(scores.Z[80:], nil)), 0.7)
}
