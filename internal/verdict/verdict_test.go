package verdict

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/internal/level"
)

var twoLimits = Rule{Limits: []level.Level{{Text: "100", Value: 100}, {Text: "500", Value: 500}}, Confidence: 0.95, LengthUnit: "m"}

func TestJudge(t *testing.T) {
	low, first, both := []float64{0.01, 0}, []string{Uncertain, Clean}, []string{Uncertain, Uncertain}
	clean, river := []string{Clean, Clean}, []Covariate{{Name: "river", Value: 9.123, Low: 0, High: 2.5}}
	const riverNote = "The covariate river is 9.12 here, far beyond the samples' 0 to 2.5, so do not rely on the prediction."
	for name, c := range map[string]struct {
		Evidence
		Verdict
	}{
		"clean":        {Evidence{Pred: 100, Mean: 100, Exceedance: low, Samples: []Sample{{Value: 150}, {Value: 50}}, FarShare: 0.04}, Verdict{clean, false, ""}},
		"unknown mean": {Evidence{Pred: 50, Mean: math.NaN(), Exceedance: low}, Verdict{clean, false, ""}},
		"empty":        {Evidence{Pred: math.NaN(), Covariates: river}, Verdict{[]string{"", ""}, false, ""}},
		"pred": {Evidence{Pred: 100.04, Mean: 50, Exceedance: low},
			Verdict{first, true, "Not shown to be under 100: the predicted value is 100.04."}},
		"mean": {Evidence{Pred: 50, Mean: 130, Exceedance: low},
			Verdict{first, true, "Not shown to be under 100: a small chance of a very high value puts the expected one at 130."}},
		"samples": {Evidence{Pred: 50, Exceedance: low, Samples: []Sample{{Value: 290}, {Value: 10, NonDetect: true}}},
			Verdict{first, true, "Not shown to be under 100: the 2 samples here average 150."}},
		"high detection limit": {Evidence{Pred: 50, Exceedance: low, Samples: []Sample{{Value: 900, NonDetect: true}}}, Verdict{clean, false, ""}},
		"over range": {Evidence{Pred: 50, Exceedance: low, Samples: []Sample{{Value: 1}, {Value: 75, OverRange: true}}},
			Verdict{both, true, "Not shown to be under 100 or 500: a sample here is >75, and nobody knows by how much."}},
		"far": {Evidence{Pred: 50, Exceedance: []float64{0.5, 0}, FarShare: 0.4, Distance: 351.2},
			Verdict{both, true, "Not shown to be under 500: 40% of it lies far beyond the sampled ground, up to 351 m from the nearest sample."}},
		"far and exceeding": {Evidence{Pred: 900, Exceedance: []float64{1, 1}, FarShare: 1}, Verdict{[]string{Exceeds, Exceeds}, false, ""}},
		"covariate": {Evidence{Pred: 200, Exceedance: []float64{1, 0}, Covariates: river},
			Verdict{[]string{Exceeds, Uncertain}, true, "Not shown to be under 500: no sample was taken on ground like it. " + riverNote}},
		"likely over": {Evidence{Pred: 100, Mean: 150, Exceedance: []float64{0.97, 0}},
			Verdict{first, false, "Treat as over 100: the chance is 97%. It is classed uncertain only because the predicted value, 100, is not over the limit."}},
	} {
		if got := twoLimits.Judge(c.Evidence); !slices.Equal(got.Classes, c.Classes) || got.Unproven != c.Unproven || got.Note != c.Note {
			t.Errorf("%s: got %+v, want %+v", name, got, c.Verdict)
		}
	}
	if got := (Rule{}).Judge(Evidence{Pred: 1, Covariates: river}); !got.Unproven || got.Note != riverNote {
		t.Errorf("without a limit: %+v", got)
	}
}

func TestAClassNeverContradictsItsValueOrChangesInSilence(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		rule := Rule{Limits: twoLimits.Limits[:1], Confidence: 0.5 + random.Float64()/2}
		e := Evidence{Pred: float64(98 + random.IntN(5)), Mean: 200 * random.Float64(), Exceedance: []float64{random.Float64()}}
		v := rule.Judge(e)
		class, chance := v.Classes[0], rule.ByChance(e.Exceedance[0])
		if class == Clean && !(max(e.Pred, e.Mean) <= 100) || class == Exceeds && !(e.Pred > 100) ||
			class != chance && class != Uncertain || (class != chance) != (v.Note != "") {
			t.Fatalf("%+v at %v gives %+v", e, rule.Confidence, v)
		}
	}
}
