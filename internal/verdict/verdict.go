// Package verdict classes a parcel or a point against limits, and says why where
// the class is not the one that its probability alone would give.
package verdict

import (
	"cmp"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/level"
)

// The classes. A target without a probability has the class "".
const (
	Clean     = "clean"
	Uncertain = "uncertain"
	Exceeds   = "exceeds"
)

// Rank is 0 for Clean, 1 for Uncertain, 2 for Exceeds and NaN for no class.
func Rank(class string) float64 {
	if i := slices.Index([]string{Clean, Uncertain, Exceeds}, class); i >= 0 {
		return float64(i)
	}
	return math.NaN()
}

// Rule is what all targets of a run are judged by.
type Rule struct {
	Limits []level.Level
	// Confidence is the probability that Clean and Exceeds need.
	Confidence float64
	// LengthUnit follows a distance in a note.
	LengthUnit string
}

// Evidence is what is known of one target.
type Evidence struct {
	// Pred is the reported value, or NaN for an empty target. Mean is the
	// expected one, or NaN if it is not known.
	Pred, Mean float64
	// Exceedance is the probability of being over each limit.
	Exceedance []float64
	// Samples are those inside the target, or at it.
	Samples []Sample
	// FarShare is the part of the target that lies far beyond the sampled ground,
	// and Distance the greatest from there to the nearest sample.
	FarShare, Distance float64
	// Depth, unless it is "", is the target's. Only the boreholes that reach it
	// count as sampled ground, and Distance is infinite if none does.
	Depth string
	// Ends are those of the boreholes in the target, or else of the nearest, if all stop above it.
	Ends []End
	// Covariates are those that lie far beyond the samples' range.
	Covariates []Covariate
}

// Sample is one result. Its Value is the stand-in for a non-detect, and the
// lower limit of a result over range.
type Sample struct {
	Value                float64
	NonDetect, OverRange bool
	// Composite is set for one that was mixed from an area.
	Composite bool
	// Share, unless it is 0, is the part of a layer's thickness that it was taken from.
	Share float64
}

// IsOver reports whether the sample is over a limit, or over range and so may be.
func (s Sample) IsOver(limit float64) bool { return s.OverRange || s.Value > limit && !s.NonDetect }

// End is a borehole's last sample, and the Depth of its bottom in metres.
type End struct {
	Sample
	Depth float64
}

// Covariate has a Value on the target, or InPart of it, far outside the samples' Low to High.
// Or it is a zone that is Unsampled, and Value is the target's share in it.
type Covariate struct {
	Name              string
	Value, Low, High  float64
	InPart, Unsampled bool
}

// Verdict is the judgement of one target.
type Verdict struct {
	// Classes has a class for each limit.
	Classes []string
	// Unproven is set if Clean was withheld, or a covariate is beyond the samples'.
	Unproven bool
	// Note gives the reasons, or is "" if the probabilities tell all.
	Note string
}

// mostFar is the part of a clean target that may lie far beyond the sampled
// ground, so that the tip of a corner does not decide for a whole parcel.
const mostFar = 0.05

// ByChance returns the class that a probability of exceeding gives by itself.
func (r Rule) ByChance(exceedance float64) string {
	switch {
	case math.IsNaN(exceedance):
		return ""
	case exceedance >= r.Confidence:
		return Exceeds
	case 1-exceedance >= r.Confidence:
		return Clean
	}
	return Uncertain
}

// Class returns the class against the i-th limit that a probability and a value
// agree on. Ground that is unproven is never Clean.
func (r Rule) Class(i int, exceedance, pred float64, unproven bool) string {
	class, over := r.ByChance(exceedance), pred > r.Limits[i].Value
	if class == Clean && (over || unproven) || class == Exceeds && !over {
		return Uncertain
	}
	return class
}

// IsFar reports whether so large a share of far ground keeps a target from being Clean.
func IsFar(share float64) bool { return share > mostFar }

// Judge classes a target against every limit.
func (r Rule) Judge(e Evidence) Verdict {
	v := Verdict{Classes: make([]string, len(r.Limits))}
	if math.IsNaN(e.Pred) {
		return v
	}
	v.Unproven = len(e.Covariates) > 0
	var n note
	for i, limit := range r.Limits {
		var doubts []string
		chance := r.ByChance(e.Exceedance[i])
		if chance == Clean {
			doubts = r.doubts(e, limit.Value)
		}
		v.Classes[i] = r.Class(i, e.Exceedance[i], e.Pred, doubts != nil)
		if doubts != nil {
			v.Unproven = true
			n.withheld(limit, doubts)
		} else if v.Classes[i] != chance {
			n.likelyOver(limit, e.Exceedance[i], e.Pred)
		}
	}
	v.Note = n.text(e.Covariates)
	return v
}

// doubts lists the reasons not to call a target clean against a limit.
func (r Rule) doubts(e Evidence, limit float64) (doubts []string) {
	points := slices.DeleteFunc(slices.Clone(e.Samples), func(s Sample) bool { return s.Composite })
	if i := slices.IndexFunc(e.Samples, func(s Sample) bool { return s.OverRange }); i >= 0 {
		// No number of low samples bounds a mean that has such a term.
		doubts = append(doubts, overRangeDoubt(e.Samples[i].Value))
	} else if i := slices.IndexFunc(e.Samples, func(s Sample) bool { return s.Composite && !s.NonDetect && s.Value > limit }); i >= 0 {
		// It is a mean already, which no low samples beside it undo.
		doubts = append(doubts, compositeDoubt(e.Samples[i].Value, limit))
	} else if excess := meanExcess(points, limit); excess > 0 {
		doubts = append(doubts, samplesDoubt(points, limit+excess, limit))
	}
	if e.Pred > limit {
		doubts = append(doubts, predDoubt(e.Pred, limit))
	} else if e.Mean > limit {
		doubts = append(doubts, meanDoubt(e.Mean, limit))
	}
	if IsFar(e.FarShare) {
		doubts = append(doubts, FarDoubt(e.FarShare, e.Distance, r.LengthUnit, e.Depth))
	}
	if i := slices.IndexFunc(e.Ends, func(end End) bool { return end.IsOver(limit) }); i >= 0 {
		doubts = append(doubts, endDoubt(e.Ends[i], limit))
	}
	if len(e.Covariates) > 0 {
		doubts = append(doubts, covariateDoubt)
	}
	return doubts
}

// meanExcess returns how far the samples' mean is over the limit. Error
// variances weigh nothing here: they tend to grow with the value, and would
// discount the very samples that matter. A non-detect is no sign of
// contamination, so it counts as no more than the limit.
func meanExcess(samples []Sample, limit float64) (excess float64) {
	total := 0.0
	for _, s := range samples {
		weight := cmp.Or(s.Share, 1)
		if total += weight; !s.NonDetect || s.Value < limit {
			excess += weight * (s.Value - limit)
		}
	}
	return excess / cmp.Or(total, 1)
}
