package verdict

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/level"
)

// note gathers the sentences of a verdict.
type note struct {
	// reasons[k] is why clean was withheld against the limits in limits[k].
	reasons, limits []string
	warnings        []string
}

func (n *note) withheld(limit level.Level, doubts []string) {
	reason := strings.Join(doubts, "; ")
	if k := slices.Index(n.reasons, reason); k >= 0 {
		n.limits[k] += " or " + limit.Text
		return
	}
	n.reasons, n.limits = append(n.reasons, reason), append(n.limits, limit.Text)
}

func (n *note) likelyOver(limit level.Level, exceedance, pred float64) {
	n.warnings = append(n.warnings, fmt.Sprintf("Treat as over %s: the chance is %.0f%%. It is classed uncertain only because the predicted value, %s, is not over the limit.",
		limit.Text, min(100*exceedance, 99), beside(pred, limit.Value)))
}

func (n *note) text(covariates []Covariate) string {
	sentences := n.warnings
	for k, reason := range n.reasons {
		sentences = append(sentences, fmt.Sprintf("Not shown to be under %s: %s.", n.limits[k], reason))
	}
	for _, c := range covariates {
		if c.Unsampled {
			sentences = append(sentences, fmt.Sprintf("%.0f%% of it is in the zone %s, which has no sample, so the prediction there rests on other ground.", 100*c.Value, c.Name))
			continue
		}
		value := "is " + figure(c.Value, c.High-c.Low) + " here"
		if c.InPart {
			value = "reaches " + figure(c.Value, c.High-c.Low) + " on part of it"
		}
		sentences = append(sentences, fmt.Sprintf("The covariate %s %s, far beyond the samples' %s to %s, so do not rely on the prediction.",
			c.Name, value, figure(c.Low, c.High-c.Low), figure(c.High, c.High-c.Low)))
	}
	return strings.Join(sentences, " ")
}

const covariateDoubt = "no sample was taken on ground like it"

func overRangeDoubt(value float64) string {
	return fmt.Sprintf("a sample here is >%s, and nobody knows by how much", figure(value, value/100))
}

func samplesDoubt(samples []Sample, mean, limit float64) string {
	if len(samples) == 1 {
		return "the sample here is " + beside(mean, limit)
	}
	return fmt.Sprintf("the %d samples here average %s", len(samples), beside(mean, limit))
}

func compositeDoubt(value, limit float64) string {
	return "a composite sample here is " + beside(value, limit)
}

func endDoubt(end End, limit float64) string {
	value := beside(end.Value, limit)
	if end.OverRange {
		value = ">" + value
	}
	return fmt.Sprintf("a borehole here stops at %.6g m in soil of %s, and nothing shows how deep that goes", end.Depth, value)
}

func predDoubt(pred, limit float64) string { return "the predicted value is " + beside(pred, limit) }

func meanDoubt(mean, limit float64) string {
	return "a small chance of a very high value puts the expected one at " + beside(mean, limit)
}

// FarDoubt says that a share of a target lies far beyond the sampled ground. Its depth is "" in a flat run.
func FarDoubt(share, distance float64, unit, depth string) string {
	part := "it"
	if share < 0.995 {
		part = fmt.Sprintf("%.0f%% of it", 100*share)
	}
	if math.IsInf(distance, 1) {
		return "no borehole was sampled through " + depth
	} else if depth != "" {
		return fmt.Sprintf("%s lies far from every borehole that was sampled through %s, up to %s %s from the nearest", part, depth, figure(distance, distance), unit)
	}
	return fmt.Sprintf("%s lies far beyond the sampled ground, up to %s %s from the nearest sample", part, figure(distance, distance), unit)
}

// beside writes a value so that its side of the limit shows.
func beside(value, limit float64) string { return figure(value, 10*math.Abs(value-limit)) }

// figure writes v with no exponent, to three figures of itself or of scale, whichever is finer.
func figure(v, scale float64) string {
	if v == 0 || math.IsInf(v, 0) {
		return fmt.Sprint(v)
	}
	if !(scale > 0 && scale < math.Abs(v)) {
		scale = math.Abs(v)
	}
	text := strconv.FormatFloat(v, 'f', max(0, 2-int(math.Floor(math.Log10(scale)))), 64)
	if strings.Contains(text, ".") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}
