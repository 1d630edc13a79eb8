package report

import (
	"cmp"
	"math"
	"slices"
)

// Intervals returns a label and a colour for each class that ascending breaks
// make. A value on a break belongs below it.
func Intervals(ramp Ramp, breaks []float64) (labels []string, colours Ramp) {
	if len(breaks) == 0 {
		return []string{"all values"}, Ramp{ramp.At(0.5)}
	}
	return intervals(ramp, distinct(breaks))
}

func intervals(ramp Ramp, texts []string) (labels []string, colours Ramp) {
	labels = []string{"≤ " + texts[0]}
	for i := 1; i < len(texts); i++ {
		labels = append(labels, texts[i-1]+" – "+texts[i])
	}
	labels = append(labels, "> "+texts[len(texts)-1])
	for i := range labels {
		colours = append(colours, ramp.At(float64(i)/float64(len(texts))))
	}
	return labels, colours
}

// SymbolScale gives a circle an area in proportion to its value's height above
// zero, or above the least value if that is negative.
type SymbolScale struct{ zero, full, greatest float64 }

// NewSymbolScale reaches full size at the 99th percentile, so that a few
// extreme values do not shrink all others to dots.
func NewSymbolScale(values []float64) SymbolScale {
	sorted := sortFinite(values)
	last := len(sorted) - 1
	s := SymbolScale{min(0, sorted[0]), sorted[last-last/100], sorted[last]}
	if s.full == s.zero {
		s.full = s.greatest
	}
	return s
}

// Width returns a circle's width as a share of the widest. None is too small to see.
func (s SymbolScale) Width(value float64) float64 {
	if s.full == s.zero {
		return 0.4
	}
	return min(1, max(0.14, math.Sqrt((value-s.zero)/(s.full-s.zero))))
}

// SymbolMap draws proportional circles over a map that holds them all.
type SymbolMap struct {
	Map
	// Symbols has X, Y, Values and Colours. Sizes sets the circles' areas.
	Symbols Layer
	Sizes   []float64
}

func (m SymbolMap) view() view { return alone(m) }

func (m SymbolMap) draw(width float64) *drawing {
	l := m.Symbols
	if l.isCrowded() {
		m.Layers = append(slices.Clip(m.Layers), l)
		m.Caption += " There are too many to draw to scale."
		return m.Map.draw(width)
	}
	d, f := m.drawFramed(width)
	scale := NewSymbolScale(m.Sizes)
	widest := min(mapMargin, max(4, width/3/math.Sqrt(float64(l.count()))))
	order := make([]int, l.count())
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(m.Sizes[b], m.Sizes[a]) })
	palette := l.palette()
	for _, i := range order {
		_, p := l.feature(i)
		x, y := f.pixel(p)
		d.add(l.dot(x, y, widest*scale.Width(m.Sizes[i]), palette[l.shade(i)], l.symbol(i)))
	}
	l.Colours.explain(d)
	d.legend(l.keys())
	if scale.full > scale.zero {
		scale.explain(d, widest)
	}
	return d
}

func (s SymbolScale) explain(d *drawing, widest float64) {
	d.Height += lineHeight + 6
	x, span := 1.0, s.full-s.zero
	for _, value := range []float64{s.zero + roundStep(span/10), s.zero + roundStep(span/2), s.full} {
		label, radius := Number(value), widest*s.Width(value)
		if value == s.full && s.greatest > s.full {
			label = "≥ " + label
		}
		d.add(mark{Path: disc(x+radius, d.Height-9, radius), Fill: "#ffffff", Stroke: outline, Weight: 0.7})
		d.text(x+2*radius+4, d.Height-5, "start", label)
		x += 2*radius + 16 + letterWidth*float64(len(label))
	}
}
