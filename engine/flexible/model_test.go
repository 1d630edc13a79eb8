package flexible

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

func firstOf(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

// The best possible prediction is the kriging of the true field under its true variogram.
func TestFindsTheTrueWarp(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		n     int
		shape func(float64) float64
	}{
		"normal":    {200, func(y float64) float64 { return 100 + 20*y }},
		"lognormal": {500, math.Exp},
		"two humps": {200, func(y float64) float64 { return math.Exp(0.4*y + 3*logistic(5*(y-0.3))) }},
		"large":     {2100, math.Exp},
	} {
		field := sampled(5, c.n, func(_, _, y float64) float64 { return y })
		best, err := kriging.Fit(field, trueVariogram, kriging.Options{})
		must(t, err)
		s := sampled(5, c.n, func(_, _, y float64) float64 { return c.shape(y) })
		var points []engine.Target
		for k := range 100 {
			points = append(points, pointAt(25+50*float64(k%10), 25+50*float64(k/10)))
		}
		got, wanted := predict(fit(t, s, Options{}), points...), predict(best, points...)
		for _, q := range []float64{0.1, 0.5, 0.9} {
			var gap float64
			for i, p := range got {
				gap += math.Abs(p.Distribution.Exceedance(c.shape(wanted[i].Distribution.Quantile(q)))-(1-q)) / 100
			}
			near(t, fmt.Sprint(name, ": mean error of the probability at quantile ", q), gap, 0, 0.05)
		}
	}
}

func TestResultDependsOnTheSamplesAlone(t *testing.T) {
	t.Parallel()
	s, targets := spill(), mixedTargets()[:8]
	posterior, err := Draw(t.Context(), s, Options{Threads: 1})
	must(t, err)
	text, err := posterior.MarshalText()
	must(t, err)
	restored := new(Posterior)
	must(t, restored.UnmarshalText(text))
	original, err := restored.Krige(s, kriging.Options{})
	must(t, err)
	want := predict(original, targets...)
	for name, c := range map[string]struct {
		model     *Model
		tolerance float64
	}{
		"threads": {fit(t, s, Options{Threads: 4}), 0},
		"order":   {fit(t, s.Subset(rand.New(rand.NewPCG(1, 1)).Perm(s.Len())), Options{}), 1e-6},
		"seed":    {fit(t, s, Options{Seed: 1}), 0.3},
	} {
		for i, p := range predict(c.model, targets...) {
			near(t, fmt.Sprint("with other ", name, ", value ", i), p.Value, want[i].Value, c.tolerance*math.Sqrt(want[i].Variance))
		}
	}
	if _, err := restored.Krige(debris(), kriging.Options{}); !errors.Is(err, engine.ErrInput) {
		t.Errorf("other samples give %v", err)
	}
}

func TestCensoredValuesAreRecovered(t *testing.T) {
	t.Parallel()
	const low, high = 25, 90
	whole := sampled(6, 200, lognormal)
	s := whole.Subset(firstOf(200))
	s.Censored, s.Above = make([]bool, 200), make([]bool, 200)
	for i, z := range s.Z {
		s.Z[i], s.Censored[i], s.Above[i] = max(low, min(z, high)), z < low || z > high, z > high
	}
	m := fit(t, s, Options{})
	var truths, means [2]float64
	for i, z := range whole.Z {
		p := predict(m, pointAt(s.X[i], s.Y[i]))[0]
		switch {
		case z < low:
			if truths[0], means[0] = truths[0]+z, means[0]+p.Value; !(p.Distribution.Quantile(0.01) >= 0 && p.Distribution.Exceedance(low) == 0) {
				t.Errorf("non-detect %d is not between 0 and its limit", i)
			}
		case z > high:
			if truths[1], means[1] = truths[1]+z, means[1]+p.Value; !(p.Distribution.Quantile(0.01) >= high) {
				t.Errorf("sample %d is not above its limit", i)
			}
		default:
			near(t, "the value at a sample", p.Value, z, 0)
		}
	}
	near(t, "the sum of those below", means[0], truths[0], 0.2*truths[0])
	near(t, "the sum of those above", means[1], truths[1], 0.3*truths[1])
}

func TestErrorVarianceDiscountsASample(t *testing.T) {
	t.Parallel()
	s := sampled(7, 80, lognormal)
	i := floats.MaxIdx(s.Z)
	beside := pointAt(s.X[i]+1, s.Y[i])
	exact, without := predict(fit(t, s, Options{}), beside)[0], predict(fit(t, s.Subset(slices.Delete(firstOf(80), i, i+1)), Options{}), beside)[0]
	s.ErrorVariance = make([]float64, 80)
	s.ErrorVariance[i] = square(3 * s.Z[i])
	if noisy := predict(fit(t, s, Options{}), beside)[0]; !(math.Abs(noisy.Value-without.Value) < (exact.Value-without.Value)/4) {
		t.Errorf("beside a worthless sample the value is %v; beside an exact one %v, and with none %v", noisy.Value, exact.Value, without.Value)
	}
}

func TestErrorVarianceIsTakenToTheScores(t *testing.T) {
	t.Parallel()
	s := sampled(7, 150, lognormal)
	for _, z := range s.Z {
		s.ErrorVariance = append(s.ErrorVariance, square(0.2*z))
	}
	m, mean := fit(t, s, Options{}), 0.0
	for i := range s.Z {
		mean += m.ScoreErrorVariance(i) / 150
	}
	// The scores are about the logarithms over their standard deviation.
	want := 0.04 / (stat.Variance(new(site).logsOf(s.Z), nil) - 0.04)
	near(t, "the mean error variance", mean, want, 0.3*want)
}

func TestSpikesAreFoundOnlyWhereThereAreSome(t *testing.T) {
	t.Parallel()
	s := debris()
	m := fit(t, s, Options{})
	if !slices.Equal(m.Spikes(), spikeRows) {
		t.Errorf("the spikes are %v, want %v", m.Spikes(), spikeRows)
	}
	mean := floats.Sum(s.Z) / float64(s.Len())
	near(t, "the site's mean", predict(m, parcelAt(250, 250, 500))[0].Value, mean, 0.25*mean)
	for _, s := range []engine.Samples{spill(), sampled(8, 100, lognormal)} {
		if found := fit(t, s, Options{}).Spikes(); len(found) > 0 {
			t.Errorf("samples %v are taken for spikes", found)
		}
	}
}

func TestConstrainedValuesSpreadOutAndKeepToTheirIntervals(t *testing.T) {
	t.Parallel()
	m := fit(t, sampled(9, 40, lognormal), Options{})
	var parcels []engine.Target
	for k := range 49 {
		parcels = append(parcels, parcelAt(40+70*float64(k%7), 40+70*float64(k/7), 30))
	}
	var values, means []float64
	for _, p := range predict(m.Constrained((*kriging.Model).Constrained), parcels...) {
		values, means = append(values, p.Value), append(means, p.Distribution.Mean)
		near(t, "the chance above the value", p.Distribution.Exceedance(p.Value), 0.5, 0.45+1e-6)
	}
	if !(slices.Max(values) > slices.Max(means) && slices.Min(values) < slices.Min(means)) {
		t.Errorf("constrained values %v do not spread beyond the means %v", values, means)
	}
}

func TestLeaveOneOutIsCloseToFittingAgain(t *testing.T) {
	t.Parallel()
	s := sampled(10, 70, lognormal)
	m := fit(t, s, Options{})
	all, err := m.LeaveOneOut(t.Context())
	must(t, err)
	rows := []int{0, 1, 2, floats.MaxIdx(s.Z)}
	for k, quick := range m.LeaveOut(rows) {
		i := rows[k]
		want := predict(fit(t, s.Subset(slices.Delete(firstOf(70), i, i+1)), Options{}), pointAt(s.X[i], s.Y[i]))[0]
		for _, p := range []engine.Prediction{all[i], quick} {
			// The greatest sample has also set the knots, which no weights undo.
			near(t, fmt.Sprint("value ", i), p.Value, want.Value, []float64{0.15, 0.15, 0.15, 0.3}[k]*math.Sqrt(want.Variance))
			near(t, fmt.Sprint("chance above sample ", i), p.Distribution.Exceedance(s.Z[i]), want.Distribution.Exceedance(s.Z[i]), 0.05)
		}
	}
}

func TestTrendIsFollowedOnlyNearTheSamplesRange(t *testing.T) {
	t.Parallel()
	s := sampled(11, 80, func(x, _, field float64) float64 { return math.Exp(x/100 + 0.2*field) })
	s.Covariates = []engine.Covariate{{Name: "east", Values: s.X}}
	at := func(covariate float64) engine.Target {
		return engine.Target{Support: engine.Point(250, 250), Covariates: []float64{covariate}}
	}
	got := predict(fit(t, s, Options{}), at(100), at(400), at(600), at(6000))
	near(t, "the slope", math.Log(got[1].Value/got[0].Value), 3, 0.5)
	near(t, "the value far beyond", got[3].Value, got[2].Value, 0)
}

func TestRefusals(t *testing.T) {
	negative, flat := sampled(1, 30, lognormal), sampled(1, 30, func(x, _, _ float64) float64 { return math.Floor(x / 200) })
	negative.Z[3] = -1
	for name, s := range map[string]engine.Samples{"negative": negative, "three values": flat, "few": sampled(1, 9, lognormal)} {
		if _, err := Draw(t.Context(), s, Options{}); !errors.Is(err, engine.ErrInput) {
			t.Errorf("%s: %v", name, err)
		}
	}
}
