package job

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// mostlyNonDetects is the share of non-detects past which the detected values
// say too little about the distribution for any treatment to be trusted.
const mostlyNonDetects = 0.8

// nonDetectTreatment falls back on half the limit for a method without a model.
func (r *run) nonDetectTreatment() string {
	if r.Text(optNonDetect) == "model" && !r.hasVariance() {
		return "half"
	}
	return r.Text(optNonDetect)
}

// substituteNonDetects gives the non-detects the value that duplicates are
// merged with, which is final unless they are modelled.
func (r *run) substituteNonDetects(v *survey) {
	share, treatment := 0.5, "modelled as lying somewhere below their detection limit"
	switch r.nonDetectTreatment() {
	case "half":
		treatment = "given half their detection limit"
	case "limit":
		share, treatment = 1, "given their detection limit"
	}
	highest := math.Inf(-1)
	for i, censored := range v.nonDetect {
		if censored {
			v.Z[i] = share * v.reported[i]
			highest = max(highest, v.reported[i])
			r.record.NonDetects++
		}
	}
	if r.record.NonDetects > 0 {
		r.warnf("non-detects (%d of %s) are %s; see --nondetect", r.record.NonDetects, count(v.Len(), "sample"), treatment)
	}
	for _, t := range r.levels(optThreshold) {
		if highest > t.value {
			r.warnf("a detection limit of %v is above the threshold %s, so such a non-detect does not show that its spot is clean", highest, t.text)
		}
	}
}

// censorNonDetects marks the non-detects that are left after merging, if they
// are to be modelled, and gives them their limit.
func (r *run) censorNonDetects(v *survey) error {
	if !slices.Contains(v.nonDetect, true) {
		return nil
	}
	modelled, detected := r.nonDetectTreatment() == "model", v.Len()
	for i, censored := range v.nonDetect {
		if !censored {
			continue
		}
		if detected--; modelled {
			v.Z[i] = v.reported[i]
		}
	}
	switch {
	case detected == 0 && modelled:
		return engine.TooFewSamplesErrorf("%s was detected in none of the %s, so there is nothing to model: all lie below their detection limits, of at most %.6g. "+
			"Leave it out, or map the limits as an upper bound with --nondetect limit", r.record.Value, count(v.Len(), "sample"), slices.Max(v.reported))
	case detected == 0:
		r.warnf("%s was detected in none of the %s: the results show the detection limits only, and their uncertainty means nothing", r.record.Value, count(v.Len(), "sample"))
	case float64(v.Len()-detected) > mostlyNonDetects*float64(v.Len()):
		r.warnf("%s was detected in only %d of %s: the results rest on those few, so take them as rough and look at the detected values themselves",
			r.record.Value, detected, count(v.Len(), "sample"))
	}
	if modelled {
		v.Censored = slices.Clone(v.nonDetect)
	}
	return nil
}
