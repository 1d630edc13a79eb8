package job

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// countOverRange records the results such as >750, and says what becomes of them.
func (r *run) countOverRange(v *survey) {
	lowest := math.Inf(1)
	for i, over := range v.overRange {
		if over {
			lowest = min(lowest, v.Z[i])
			r.record.OverRange++
		}
	}
	if r.record.OverRange == 0 {
		return
	}
	treatment := "given their limit, which errs on the low side"
	if r.nonDetectTreatment() == "model" {
		treatment = "modelled as lying somewhere above their limit"
	}
	r.warnf("results over the measuring range (%d of %s) are %s; see --nondetect", r.record.OverRange, count(v.Len(), "sample"), treatment)
	for _, t := range r.levels(optThreshold) {
		if lowest < t.value {
			r.warnf("a result of >%v does not show on which side of the threshold %s it lies: have it measured again", lowest, t.text)
		}
	}
}

// resolveOverRange gives a result over range the highest value that was measured
// at its spot, if that reaches its limit, as a repeat after dilution does.
func (v *survey) resolveOverRange(group []int) {
	highest := math.Inf(-1)
	for _, i := range group {
		if !v.overRange[i] && !v.nonDetect[i] {
			highest = max(highest, v.Z[i])
		}
	}
	for _, i := range group {
		if v.overRange[i] && v.Z[i] <= highest {
			v.Z[i], v.reported[i], v.overRange[i] = highest, highest, false
		}
	}
}

// censorOverRange marks the results over range that are left after merging, if
// they are to be modelled.
func (r *run) censorOverRange(v *survey) {
	if r.nonDetectTreatment() != "model" {
		return
	}
	if s := v.withOverRange(v.Samples); s.Above == nil || slices.Contains(s.Censored, false) {
		v.Samples = s
	} else {
		r.warnf("no result of %s is a measured number, so those over the measuring range are given their limit after all, which errs on the low side", r.record.Value)
	}
}

// withOverRange returns the survey's samples s with those over range censored too.
func (v *survey) withOverRange(s engine.Samples) engine.Samples {
	if !slices.Contains(v.overRange, true) {
		return s
	}
	censored := slices.Clone(v.overRange)
	for i, below := range s.Censored {
		censored[i] = censored[i] || below
	}
	s.Censored, s.Above = censored, slices.Clone(v.overRange)
	return s
}
