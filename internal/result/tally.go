package result

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// Tally counts what became of one kind of target.
type Tally struct {
	Method    string `json:"method"`
	Count     int    `json:"count"`
	Predicted int    `json:"predicted"`
	Negative  int    `json:"negative"`
	// Extreme counts predictions above the ceiling.
	Extreme int `json:"extreme"`
	// Status counts targets by reason; one target may have several.
	Status map[string]int `json:"status"`
	// Classes counts features by threshold and class.
	Classes map[string]map[string]int `json:"classes,omitempty"`
	// Withheld and LikelyOver count, by threshold, the uncertain features that
	// their probability alone would make clean, and exceeding.
	Withheld   map[string]int `json:"withheld,omitempty"`
	LikelyOver map[string]int `json:"likely_over,omitempty"`

	// By is the method's entry.
	By *model.Method `json:"-"`

	flagged map[engine.Status]int
	// ceiling lies as far above the highest sample as the lowest lies below it.
	ceiling float64
}

// NewTally starts a count of what a method makes of the samples.
func NewTally(method *model.Method, v *survey.Analyte) *Tally {
	t := &Tally{Method: method.Name, By: method, Status: map[string]int{}, flagged: map[engine.Status]int{}, ceiling: math.Inf(1)}
	if low, high := slices.Min(v.Z), slices.Max(v.Z); low < high {
		t.ceiling = high + (high - low)
	}
	return t
}

// Add counts a target.
func (t *Tally) Add(value float64, status engine.Status) {
	t.Count++
	if value >= 0 {
		t.Predicted++
	} else if value < 0 {
		t.Predicted++
		t.Negative++
	}
	if value > t.ceiling {
		t.Extreme++
	}
	if status != 0 {
		t.flagged[status]++
	}
}

// Statuses returns each combination of reasons that occurred.
func (t *Tally) Statuses() []engine.Status { return slices.Sorted(maps.Keys(t.flagged)) }

// consequence completes the sentence "3 of 10 cells ...". One with a remedy is a warning.
type consequence struct {
	text, remedy string
	// shapesMap is set where a map does without the remedy, since empty cells are only its edge.
	shapesMap bool
}

var consequences = map[engine.Status]consequence{
	engine.NoCovariate:  {"have no prediction, since a covariate has no value there", "extend the covariate over them, or leave it out", true},
	engine.UnknownClass: {"have no prediction, since they are in a class that no sample has", "sample that class, or merge it with another", false},
	engine.NoGeometry:   {"have no prediction, since they have no usable location or outline", "complete those rows, or delete them", false},
	engine.NoNeighbours: {"have no prediction, since no sample is in reach", "widen the neighbourhood, or take samples there", true},
	engine.Extrapolated: {"have no prediction, since the trend is extrapolated too far there", "leave out --trend, or the covariate whose values there lie beyond the samples'", false},
	engine.Unproven: {"must not be taken for clean, whatever their probability, since the samples or the predicted value speak against it, " +
		"or they lie far beyond the sampled ground or the samples' covariates", "sample them before you release them", false},
	engine.PartCovered:   {"have covariates on only a part, which stands for the whole", "extend the covariates if the rest may differ", true},
	engine.Moved:         {text: "had a value outside their own 90% interval, which was moved to its nearer end"},
	engine.TermDropped:   {text: "were predicted without a covariate that does not vary enough around them"},
	engine.Unconstrained: {text: "have the ked value, since constrained kriging does not exist there"},
	engine.Unmatched:     {text: "were not matched with their neighbours, since cmck does not exist there: they have the ck value, where that exists"},
	engine.RaisedToZero:  {text: "had a negative prediction, which was raised to zero"},
	engine.Repaired:      {text: "had an invalid outline, which was repaired"},
	engine.PointVariance: {text: "have the variance of a single point, as is usual for this method: the predictions are unaffected, and the uncertainty errs on the wide side"},
	engine.Stabilised:    {text: "needed a small extra nugget for their equations to be solved"},
}

var outsideHull = consequence{
	"have no prediction, since they lie wholly or partly outside the outline of the samples, where tin and natural have no value", "idw and ked reach beyond it", true,
}

func (t *Tally) remark(n int, noun string, reason engine.Status, log *note.Log) {
	c, known := consequences[reason]
	if reason == engine.NoNeighbours && t.By.InHull {
		c = outsideHull
	} else if !known {
		c = consequence{text: "were not predicted as asked", remedy: "look at their status before you use them"}
	}
	text := fmt.Sprintf("%d of %s %s (status %v)", n, note.Count(t.Count, noun), c.text, reason)
	if c.remedy == "" || c.shapesMap && noun == "cell" {
		log.Notef("%s", text)
	} else {
		log.Warnf("%s: %s", text, c.remedy)
	}
}

// Close ends the count of the targets called noun, and tells of every
// fallback. A result without one prediction is an error.
func (t *Tally) Close(noun string, v *survey.Analyte, transform model.Transform, log *note.Log) error {
	var reasons []string
	for reason := engine.Status(1); reason != 0; reason <<= 1 {
		n := 0
		for status, targets := range t.flagged {
			if status&reason != 0 {
				n += targets
			}
		}
		if n == 0 {
			continue
		}
		t.Status[reason.String()] = n
		reasons = append(reasons, fmt.Sprintf("%d %v", n, reason))
		if reason != engine.Masked && t.Predicted > 0 {
			t.remark(n, noun, reason, log)
		}
	}
	if t.Status[engine.UnknownClass.String()] > 0 {
		log.Warn(v.Trend.UnknownClasses()...)
	}
	if t.Predicted == 0 {
		return engine.InputErrorf("none of the %s can be predicted (%s): check that the covariates and any mask cover them", note.Count(t.Count, noun), note.FirstFew(reasons))
	}
	t.warnOfValues(noun, v, transform, log)
	return nil
}

func (t *Tally) warnOfValues(noun string, v *survey.Analyte, transform model.Transform, log *note.Log) {
	if t.Extreme > 0 {
		log.Warnf("%d of %s are predicted above %.4g, far beyond the highest sample (%.4g): the model is extrapolating there, "+
			"so do not rely on them; --mask keeps a map to the sampled area", t.Extreme, note.Count(t.Count, noun), t.ceiling, slices.Max(v.Z))
	}
	if t.Negative > 0 && slices.Min(v.Z) >= 0 {
		remedy := "--nonnegative raises them to zero, and --transform log keeps predictions positive"
		if transform != model.None {
			remedy = "--nonnegative raises them to zero"
		}
		log.Warnf("%d of %s have a negative prediction, although no sample is negative: %s", t.Negative, note.Count(t.Count, noun), remedy)
	}
}
