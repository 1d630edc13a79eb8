package validate_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/engine/validate"
)

func near(t *testing.T, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= tolerance || math.IsNaN(a) && math.IsNaN(b) }) {
		t.Errorf("%s:\n got %v\nwant %v", what, got, want)
	}
}

func lognormal(m, s float64) engine.Prediction {
	mean := math.Exp(m + s*s/2)
	v := mean * mean * math.Expm1(s*s)
	return engine.Prediction{Value: mean, Variance: v, Distribution: engine.Distribution{Mean: mean, Variance: v, Location: m, Spread: s, Scale: transform.BoxCox{}}}
}

func listed(cases []validate.Case) []float64 {
	s := validate.Score(cases)
	return []float64{s.MPE, s.RMSPE, s.MAPE, s.RelativeRMSE, s.MSDR, s.ErrorCorrelation, s.G, s.Width, s.CRPS, validate.ScoreThreshold(cases, 22).Brier}
}

// The wanted values are from base R: qlnorm and qnorm for the intervals, rank,
// cor, and integrate on the definition of the CRPS.
func TestScoresAgreeWithR(t *testing.T) {
	samples := engine.Samples{Z: []float64{12, 30, 7, 55, 21, 16, 40, 9}}
	m, s := []float64{2.6, 3.1, 2.3, 3.5, 3.2, 2.7, 3.9, 2.0}, []float64{.3, .5, .4, .35, .25, .6, .45, .2}
	var skewed, normal, bare []engine.Prediction
	for i := range m {
		skewed, normal = append(skewed, lognormal(m[i], s[i])), append(normal, engine.Gaussian(10*m[i]-5, 400*s[i]*s[i]))
		bare = append(bare, engine.Gaussian(skewed[i].Value, math.NaN()))
	}
	a, c := validate.Cases(samples, skewed), validate.Cases(samples, bare)
	samples.ErrorVariance = slices.Repeat([]float64{9}, len(m))
	b, nan := validate.Cases(samples, normal), math.NaN()
	want := []float64{-0.07242694172411, 9.17320356398, 6.597657513295, 0.5097508694784, 0.6523342476318, 0.6550721949902, 0.8944444444444, 16.54772806397, 4.3120088991, 0.09689995557021}
	near(t, "lognormal", listed(a), want, 1e-8)
	near(t, "no variance", listed(c), append(want[:4], nan, nan, nan, nan, nan, nan), 1e-8)
	near(t, "normal with measurement error", listed(b),
		[]float64{-0.375, 11.10742994576, 9.125, 0.6172349750043, 2.189287869178, -0.1674487349231, 0.6856060606061, 19.59645992147, 6.447885061822, 0.1694201039359}, 1e-8)
	r := validate.Ranks(a, b, c)
	near(t, "ranks", []float64{r[0].Mean, r[1].Mean, r[2].Mean, r[0].SD, r[1].SD}, []float64{1.75, 2.5, 1.75, 0.4629100498863, 0.9258200997726}, 1e-10)
	split := validate.ScoreThreshold(b, 22)
	near(t, "threshold", []float64{split.HitRate, split.FalseAlarmRate, split.Bias, split.Peirce}, []float64{1, 0.2, 4. / 3, 0.8}, 1e-12)
}

func TestTrueLawsAreCalibratedAndOthersAreNot(t *testing.T) {
	simulate := func(limit, noise, claimed float64) validate.Scores {
		random, cases := rand.New(rand.NewPCG(1, 2)), make([]validate.Case, 10000)
		for i := range cases {
			m, s := 3+random.NormFloat64(), 0.2+0.2*random.Float64()
			p := lognormal(m, claimed*s)
			z := math.Exp(m+s*random.NormFloat64()) + noise*p.Value*random.NormFloat64()
			cases[i] = validate.Case{Observed: max(z, limit), Censored: z < limit, ErrorVariance: noise * noise * p.Value * p.Value, Prediction: p}
		}
		return validate.Score(cases)
	}
	for name, s := range map[string]validate.Scores{"exact": simulate(0, 0, 1), "half censored": simulate(20, 0, 1), "noisy": simulate(0, 0.15, 1)} {
		near(t, name+" MSDR", []float64{s.MSDR}, []float64{1}, 0.06)
		near(t, name+" G and coverage", []float64{s.G, s.Coverage(0.9)}, []float64{1, 0.9}, 0.025)
	}
	if right, sure := simulate(0, 0, 1), simulate(0, 0, 0.5); !(sure.MSDR >= 3) || !(sure.G <= 0.7) || !(sure.CRPS > right.CRPS) {
		t.Errorf("half the true spread gives MSDR %v, G %v and CRPS %v against %v", sure.MSDR, sure.G, sure.CRPS, right.CRPS)
	}
}

func TestZeroLiesAnywhereBelowItsLimit(t *testing.T) {
	// Half the law is below 1, and its central 90% leaves out a tenth of that half.
	s := validate.Score([]validate.Case{{ZeroLimit: 1, Prediction: lognormal(0, 1)}})
	near(t, "coverage and error", []float64{s.Coverage(0.9), s.MPE}, []float64{0.9, -math.Exp(0.5)}, 1e-12)
}

func TestWhatCannotBeScoredIsLeftOut(t *testing.T) {
	cases := []validate.Case{
		{Observed: 10, Censored: true, Prediction: engine.Gaussian(4, 1)},
		{Observed: 2, Censored: true, Prediction: engine.Gaussian(4, 1)},
		{Observed: 9, Prediction: engine.Empty(engine.NoCovariate)},
	}
	if s := validate.Score(cases); s.N != 2 || s.MPE != -1 {
		t.Errorf("N is %d and MPE %v", s.N, s.MPE)
	}
	if s := validate.ScoreThreshold(cases, 5); s.Undecided != 1 || s.CorrectNegatives != 1 || s.Misses != 0 || !math.IsNaN(s.Peirce) {
		t.Errorf("got %+v", s)
	}
	if s := validate.Score(nil); s.N != 0 || !math.IsNaN(s.RMSPE) {
		t.Errorf("got %+v", s)
	}
}

func TestFoldsDivideTheSamples(t *testing.T) {
	var x, y []float64
	for i := range 36 {
		x, y = append(x, float64(i%6)), append(y, float64(i/6))
	}
	for k := 2; k <= 36; k++ {
		random, _ := validate.RandomFolds(36, k, 1)
		blocks, _ := validate.BlockFolds(x, y, k)
		for _, folds := range [][]validate.Fold{random, blocks} {
			all := slices.Sorted(slices.Values(slices.Concat(folds...)))
			uneven := func(f validate.Fold) bool { return len(f) < 36/k || len(f) > 36/k+1 || len(f.Rest(36)) != 36-len(f) }
			if len(folds) != k || !slices.Equal(all, validate.Fold(nil).Rest(36)) || slices.ContainsFunc(folds, uneven) {
				t.Fatalf("%d folds: %v", k, folds)
			}
		}
	}
	if blocks, _ := validate.BlockFolds(x, y, 4); !slices.Equal(blocks[0], validate.Fold{0, 1, 2, 6, 7, 8, 12, 13, 14}) {
		t.Errorf("the first block is no quadrant: %v", blocks[0])
	}
	one, _ := validate.RandomFolds(36, 4, 1)
	if other, _ := validate.RandomFolds(36, 4, 2); reflect.DeepEqual(one, other) {
		t.Error("the seed changes nothing")
	}
	if _, err := validate.RandomFolds(3, 4, 1); !errors.Is(err, engine.ErrInput) {
		t.Errorf("got %v", err)
	}
}

func Example() {
	samples := engine.Samples{Z: []float64{12, 30, 21}}
	cases := validate.Cases(samples, []engine.Prediction{engine.Gaussian(14, 9), engine.Gaussian(25, 16), engine.Gaussian(21, 9)})
	s := validate.Score(cases)
	fmt.Printf("mean error %.1f, RMSPE %.2f, MSDR %.2f\n", s.MPE, s.RMSPE, s.MSDR)
	// Output: mean error 1.0, RMSPE 3.11, MSDR 0.67
}
