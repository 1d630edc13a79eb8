package survey

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/note"
)

func TestAverageWeighsByPrecision(t *testing.T) {
	v := Analyte{Samples: engine.Samples{Z: []float64{10, 50}, ErrorVariance: []float64{1, 3}}, Reported: []float64{20, 50}, NonDetect: []bool{true, false}, OverRange: make([]bool, 2)}
	v.average([]int{0, 1})
	if !(math.Abs(v.Z[0]-20) <= 1e-12) || !(math.Abs(v.ErrorVariance[0]-0.75) <= 1e-12) || v.NonDetect[0] {
		t.Errorf("got %+v", v)
	}
}

func TestLooksLikeDegrees(t *testing.T) {
	for name, c := range map[string]struct {
		extent [4]float64
		want   bool
	}{
		"a field in Limburg":    {[4]float64{5.72, 50.95, 5.76, 50.99}, true},
		"the United States":     {[4]float64{-125, 25, -67, 49}, true},
		"Sydney, swapped":       {[4]float64{-34, 151, -33.8, 151.2}, true},
		"a yard's own grid":     {[4]float64{2, 3, 80, 60}, false},
		"the unit square":       {[4]float64{0, 0, 1, 1}, false},
		"a projected 50 m plot": {[4]float64{1000, 1000, 1050, 1050}, false},
	} {
		e := c.extent
		if got := looksLikeDegrees(orb.Bound{Min: orb.Point{e[0], e[1]}, Max: orb.Point{e[2], e[3]}}); got != c.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}

func TestSkewedSurveysAreQuietAndASlipIsFound(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	const surveys = 500
	for _, n := range []int{30, 100, 500} {
		alarms, found := 0, 0
		for range surveys {
			z := make([]float64, n)
			for i := range z {
				z[i] = math.Exp(random.NormFloat64())
			}
			if rows, _ := extremes(z, make([]bool, n)); rows != nil {
				alarms++
			}
			z[7] = 1000 // a typical value, in µg/kg for mg/kg
			if rows, _ := extremes(z, make([]bool, n)); slices.Contains(rows, 7) {
				found++
			}
		}
		if alarms > surveys/50 || found < surveys*9/10 {
			t.Errorf("%d samples: %d false alarms and %d slips found in %d surveys", n, alarms, found, surveys)
		}
	}
}

func surveyOf(z []float64, nonDetect, overRange []bool) *Analyte {
	return &Analyte{Samples: engine.Samples{Z: z}, Reported: slices.Clone(z), NonDetect: nonDetect, OverRange: overRange}
}

func TestOverRangeReachesTheSamples(t *testing.T) {
	for rule, want := range map[string]string{
		"model": "[4 30 750] [true false true] [false false true]", "half": "[2 30 750] [] []", "limit": "[4 30 750] [] []",
	} {
		v := surveyOf([]float64{4, 30, 750}, []bool{true, false, false}, []bool{false, false, true})
		v.Log, v.request.Censored = new(note.Log), Treatment(rule)
		v.substituteNonDetects()
		if err := v.censorNonDetects(); err != nil {
			t.Fatal(err)
		}
		v.censorOverRange()
		if got := fmt.Sprint(v.Z, v.Censored, v.Above); got != want {
			t.Errorf("%s: got %s, want %s", rule, got, want)
		}
		if s := v.Observations(); fmt.Sprint(s.Z, s.Censored, s.Above) != "[4 30 750] [true false true] [false false true]" {
			t.Errorf("%s: the observations are %+v", rule, s)
		}
	}
}

func TestOverRangeAmongDuplicates(t *testing.T) {
	for _, c := range []struct {
		other     float64
		variances []float64
		mean, max string
	}{
		{250, nil, ">500", ">750"},
		{1200, nil, "1200", "1200"},
		{750, nil, "750", ">750"},
		{250, []float64{0, 9}, "250", ">750"},
	} {
		v := surveyOf([]float64{c.other, 750}, make([]bool, 2), []bool{false, true})
		v.ErrorVariance = c.variances
		spell := func(i int) string { return map[bool]string{true: ">"}[v.OverRange[i]] + fmt.Sprint(v.Z[i]) }
		highest := spell(slices.MaxFunc([]int{0, 1}, v.compare))
		if v.average([]int{0, 1}); spell(0) != c.mean || highest != c.max {
			t.Errorf("%v and >750 have the mean %s and the max %s, want %s and %s", c.other, spell(0), highest, c.mean, c.max)
		}
	}
}
