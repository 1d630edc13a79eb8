package verdict

import (
	"cmp"
	"fmt"
	"strings"
)

// Standing is how one analyte bears on a parcel. A greater one outweighs a lesser.
type Standing uint8

// The standings.
const (
	Under Standing = iota
	// Unclassed has no class, and so keeps the parcel from being clean.
	Unclassed
	Open
	// LikelyOver is classed uncertain, although its probability says that it exceeds.
	LikelyOver
	Over
)

// Standing returns that of a class and the probability behind it.
func (r Rule) Standing(class string, exceedance float64) Standing {
	switch {
	case class == "":
		return Unclassed
	case class == Clean:
		return Under
	case class == Exceeds:
		return Over
	case r.ByChance(exceedance) == Exceeds:
		return LikelyOver
	}
	return Open
}

// Class returns the class that a standing is of.
func (s Standing) Class() string {
	return [...]string{Under: Clean, Open: Uncertain, LikelyOver: Uncertain, Over: Exceeds}[s]
}

// Finding is what one analyte says of one parcel.
type Finding struct {
	Analyte  string
	Standing Standing
	// Chance is that of exceeding, and Ratio the value over the limit. Either may be NaN.
	Chance, Ratio float64
	// Reason is whole sentences, or "". An Urgent one is never left out of a note.
	Reason string
	Urgent bool
}

// Compare orders findings from the most harmless to the worst. Probabilities
// reach 0 and 1, where only the ratio tells analytes apart.
func (f Finding) Compare(g Finding) int {
	return cmp.Or(cmp.Compare(f.Standing, g.Standing), cmp.Compare(f.Chance, g.Chance), cmp.Compare(f.Ratio, g.Ratio))
}

// mostReasons keeps a note readable where thirty analytes have the same doubt.
const mostReasons = 3

// Overall is the verdict of all analytes on one parcel. The zero value has heard of none.
type Overall struct {
	// Worst is the finding that drives the verdict.
	Worst Finding

	heard, classed              bool
	likelyOver, urgent, reasons []string
	unsaid                      int
}

// Add takes in an analyte.
func (o *Overall) Add(f Finding) {
	if !o.heard || f.Compare(o.Worst) > 0 {
		o.Worst = f
	}
	o.heard, o.classed = true, o.classed || f.Standing != Unclassed
	if f.Standing == LikelyOver {
		o.likelyOver = append(o.likelyOver, f.Analyte)
	}
	switch {
	case f.Reason == "":
	case f.Urgent:
		o.urgent = append(o.urgent, f.Reason)
	case len(o.reasons) < mostReasons:
		o.reasons = append(o.reasons, f.Reason)
	default:
		o.unsaid++
	}
}

// Class is Exceeds if any analyte's is, Clean only if all are, and "" if none has one.
func (o *Overall) Class() string {
	if !o.classed {
		return ""
	}
	return cmp.Or(o.Worst.Standing.Class(), Uncertain)
}

// Driver names the analyte that is likeliest to exceed, or is "" without a class.
func (o *Overall) Driver() string {
	if !o.classed {
		return ""
	}
	return o.Worst.Analyte
}

// Note gives the reasons that the probabilities do not tell.
func (o *Overall) Note() string {
	var sentences []string
	if o.likelyOver != nil {
		sentences = []string{"Treat as over the limit of " + strings.Join(o.likelyOver, " and of ") + "."}
	}
	sentences = append(sentences, o.urgent...)
	if o.Worst.Standing == Over {
		// Why others are not clean no longer matters, but a doubt of the driver does.
		return strings.TrimSpace(strings.Join(append(sentences, o.Worst.Reason), " "))
	}
	if sentences = append(sentences, o.reasons...); o.unsaid > 0 {
		sentences = append(sentences, fmt.Sprintf("Clean is not shown for %d more of the analytes either.", o.unsaid))
	}
	return strings.Join(sentences, " ")
}
