package survey

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// mostlyNonDetects is the share of non-detects past which the detected values
// say too little about the distribution for any treatment to be trusted.
const mostlyNonDetects = 0.8

// substituteNonDetects gives the non-detects the value that duplicates are
// merged with, which is final unless they are modelled.
func (v *Analyte) substituteNonDetects() {
	share, treatment := 0.5, "modelled as lying somewhere below their detection limit"
	switch v.request.Censored {
	case Half:
		treatment = "given half their detection limit"
	case AtLimit:
		share, treatment = 1, "given their detection limit"
	}
	highest := math.Inf(-1)
	for i, censored := range v.NonDetect {
		if censored {
			v.Z[i] = share * v.Reported[i]
			highest = max(highest, v.Reported[i])
			v.Counts.NonDetects++
		}
	}
	if v.Counts.NonDetects > 0 {
		v.Log.Notef("non-detects (%d of %s) are %s; see --nondetect", v.Counts.NonDetects, note.Count(v.Len(), "sample"), treatment)
	}
	for _, t := range v.request.Thresholds {
		if highest > t.Value {
			v.Log.Warnf("a detection limit of %v is above the threshold %s, so such a non-detect does not show that its spot is clean: have it measured with a lower one", highest, t.Text)
		}
	}
}

// censorNonDetects marks the non-detects that are left after merging, if they
// are to be modelled, and gives them their limit.
func (v *Analyte) censorNonDetects() error {
	if !slices.Contains(v.NonDetect, true) {
		return nil
	}
	modelled, detected := v.request.Censored == Modelled, v.Len()
	for i, censored := range v.NonDetect {
		if !censored {
			continue
		}
		if detected--; modelled {
			v.Z[i] = v.Reported[i]
		}
	}
	switch {
	case detected == 0 && modelled:
		return engine.TooFewSamplesErrorf("%s was detected in none of the %s, so there is nothing to model: all lie below their detection limits, of at most %.6g. "+
			"Leave it out, or map the limits as an upper bound with --nondetect limit", v.Name, note.Count(v.Len(), "sample"), slices.Max(v.Reported))
	case detected == 0:
		v.Log.Warnf("%s was detected in none of the %s: the results show the detection limits only, and their uncertainty means nothing; report it as not detected, without these maps", v.Name, note.Count(v.Len(), "sample"))
	case float64(v.Len()-detected) > mostlyNonDetects*float64(v.Len()):
		v.Log.Warnf("%s was detected in only %d of %s: the results rest on those few, so take them as rough and look at the detected values themselves",
			v.Name, detected, note.Count(v.Len(), "sample"))
	}
	if modelled {
		v.Censored = slices.Clone(v.NonDetect)
	}
	return nil
}

// countOverRange records the results such as >750, and says what becomes of them.
func (v *Analyte) countOverRange() {
	lowest := math.Inf(1)
	for i, over := range v.OverRange {
		if over {
			lowest = min(lowest, v.Z[i])
			v.Counts.OverRange++
		}
	}
	if v.Counts.OverRange == 0 {
		return
	}
	treatment := "given their limit, which errs on the low side"
	if v.request.Censored == Modelled {
		treatment = "modelled as lying somewhere above their limit"
	}
	v.Log.Notef("results over the measuring range (%d of %s) are %s; see --nondetect", v.Counts.OverRange, note.Count(v.Len(), "sample"), treatment)
	for _, t := range v.request.Thresholds {
		if lowest < t.Value {
			v.Log.Warnf("a result of >%v does not show on which side of the threshold %s it lies: have it measured again", lowest, t.Text)
		}
	}
}

// resolveOverRange gives a result over range the highest value that was measured
// at its spot, if that reaches its limit, as a repeat after dilution does.
func (v *Analyte) resolveOverRange(group []int) {
	highest := math.Inf(-1)
	for _, i := range group {
		if !v.OverRange[i] && !v.NonDetect[i] {
			highest = max(highest, v.Z[i])
		}
	}
	for _, i := range group {
		if v.OverRange[i] && v.Z[i] <= highest {
			v.Z[i], v.Reported[i], v.OverRange[i] = highest, highest, false
		}
	}
}

// censorOverRange marks the results over range that are left after merging, if
// they are to be modelled.
func (v *Analyte) censorOverRange() {
	if v.request.Censored != Modelled {
		return
	}
	if s := v.withOverRange(v.Samples); s.Above == nil || slices.Contains(s.Censored, false) {
		v.Samples = s
	} else {
		v.Log.Warnf("no result of %s is a measured number, so those over the measuring range are given their limit after all, which errs on the low side: have them diluted and measured again", v.Name)
	}
}

// withOverRange returns the survey's samples s with those over range censored too.
func (v *Analyte) withOverRange(s engine.Samples) engine.Samples {
	if !slices.Contains(v.OverRange, true) {
		return s
	}
	censored := slices.Clone(v.OverRange)
	for i, below := range s.Censored {
		censored[i] = censored[i] || below
	}
	s.Censored, s.Above = censored, slices.Clone(v.OverRange)
	return s
}

// StandIns returns the values with half its limit for each non-detect that is modelled.
func (v *Analyte) StandIns() []float64 {
	z := slices.Clone(v.Z)
	for i, censored := range v.Censored {
		if censored && v.NonDetect[i] {
			z[i] /= 2
		}
	}
	return z
}
