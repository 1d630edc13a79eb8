package job

import (
	"fmt"
	"io"
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/progress"
)

func surveyOf(z []float64, nonDetect, overRange []bool) *survey {
	return &survey{Samples: engine.Samples{Z: z}, reported: slices.Clone(z), nonDetect: nonDetect, overRange: overRange}
}

func TestOverRangeReachesTheSamples(t *testing.T) {
	for rule, want := range map[string]string{
		"model": "[4 30 750] [true false true] [false false true]", "half": "[2 30 750] [] []", "limit": "[4 30 750] [] []",
	} {
		r := &run{Values: option.Values{optNonDetect: {rule}}, progress: progress.New(io.Discard, "none")}
		v := surveyOf([]float64{4, 30, 750}, []bool{true, false, false}, []bool{false, false, true})
		r.substituteNonDetects(v)
		if err := r.censorNonDetects(v); err != nil {
			t.Fatal(err)
		}
		r.censorOverRange(v)
		if got := fmt.Sprint(v.Z, v.Censored, v.Above); got != want {
			t.Errorf("%s: got %s, want %s", rule, got, want)
		}
		if s := v.observations(); fmt.Sprint(s.Z, s.Censored, s.Above) != "[4 30 750] [true false true] [false false true]" {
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
		spell := func(i int) string { return map[bool]string{true: ">"}[v.overRange[i]] + fmt.Sprint(v.Z[i]) }
		highest := spell(slices.MaxFunc([]int{0, 1}, v.compare))
		if v.average([]int{0, 1}); spell(0) != c.mean || highest != c.max {
			t.Errorf("%v and >750 have the mean %s and the max %s, want %s and %s", c.other, spell(0), highest, c.mean, c.max)
		}
	}
}
