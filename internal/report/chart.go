package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Chart is an x-y plot. Its series are drawn in order, and skip what is not finite.
type Chart struct {
	Title, Caption string
	X, Y           Axis
	Series         []Series
}

// Axis reaches over all the data.
type Axis struct {
	Label string
	// Include are further values to reach, such as 0.
	Include []float64
	// Log spaces the axis by ratios, and skips values that are not above 0.
	Log bool
}

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Points Style = iota
	Line
	Dashed
	// Band fills from Y to Upper.
	Band
	// Bars has one X more than Y: the edges.
	Bars
	// Rule is an upright line at each X, and needs no Y.
	Rule
)

// Series is one set of marks. It is in the legend if it has a label.
type Series struct {
	Label       string
	Style       Style
	X, Y, Upper []float64
	// Colour is by default the next of [Palette].
	Colour string
	// Weights, if any, set the areas of points.
	Weights []float64
}

// Histogram counts values in equal bins.
type Histogram struct {
	Title, Caption string
	// Label says what the values are, and Count what is counted.
	Label, Count string
	Values       []float64
	// Log makes the bins equal on a logarithmic axis.
	Log bool
	// Over is drawn on top, such as a [Rule] at a threshold.
	Over []Series
}

func (h Histogram) view() view { return alone(h) }

func (h Histogram) draw(width float64) *drawing {
	x := Axis{Label: h.Label, Log: h.Log}
	values := x.spaced(h.Values)
	low, high := widened(finiteRange(values))
	bins := min(40, max(5, int(2*math.Cbrt(float64(len(values))))))
	bars := Series{Style: Bars, Colour: DecisionRamp[0], Y: make([]float64, bins)}
	for i := range bins + 1 {
		bars.X = append(bars.X, x.value(low+(high-low)*float64(i)/float64(bins)))
	}
	for _, v := range values {
		if isFinite(v) {
			bars.Y[min(bins-1, int((v-low)/(high-low)*float64(bins)))]++
		}
	}
	y := Axis{Label: cmp.Or(h.Count, "count"), Include: []float64{0}}
	return Chart{h.Title, h.Caption, x, y, append([]Series{bars}, h.Over...)}.draw(width)
}

func (c Chart) view() view { return alone(c) }

func (c Chart) draw(width float64) *drawing {
	bottom := math.Round(min(0.68*width, 250))
	d := &drawing{Title: c.Title, Caption: c.Caption, Width: width, Height: bottom + 2*lineHeight + 4}
	var xs, ys []float64
	for _, s := range c.Series {
		xs, ys = append(xs, s.X...), append(append(ys, s.Y...), s.Upper...)
	}
	y := newRuler(c.Y, ys, bottom, 6)
	x := newRuler(c.X, xs, y.labelWidth(), width-12)
	drawAxes(d, x, y)
	var keys []key
	for i, s := range c.Series {
		s.Colour = cmp.Or(s.Colour, Palette[i%len(Palette)])
		s.draw(d, x, y)
		if s.Label != "" {
			keys = append(keys, key{s.Label, s.symbol})
		}
	}
	d.legend(keys)
	return d
}

func drawAxes(d *drawing, x, y ruler) {
	var lines string
	ticks := x.ticks()
	labels, places := distinct(ticks), x.pixels(ticks)
	// Labels that would touch are thinned evenly, keeping that of 0.
	every, zero := 1, max(0, slices.Index(ticks, 0))
	for i := 1; i < len(ticks); i++ {
		if room := places[i] - places[i-1]; room >= 1 {
			every = max(every, int(math.Ceil((textWidth(labels[i-1]+labels[i])/2+7)/room)))
		}
	}
	for i, at := range places {
		lines += segment(at, y.start, at, y.end)
		if (i-zero)%every == 0 {
			d.text(min(at, d.Width-textWidth(labels[i])/2-2), y.start+13, "middle", labels[i])
		}
	}
	labels = distinct(y.ticks())
	for i, at := range y.pixels(y.ticks()) {
		lines += segment(x.start, at, x.end, at)
		d.text(x.start-4, at+4, "end", labels[i])
	}
	d.add(mark{Path: lines, Stroke: "#e6e6e6", Weight: 1})
	d.add(mark{Path: box(x.start, y.end, x.end-x.start, y.start-y.end), Stroke: outline, Weight: 0.7})
	d.text((x.start+x.end)/2, y.start+13+lineHeight, "middle", x.Label)
	d.add(mark{X: 11, Y: (y.start + y.end) / 2, Anchor: "middle", Text: y.Label, Upright: true})
}

// mark gives a path the series' look.
func (s Series) mark(path string) mark {
	switch s.Style {
	case Points, Band:
		return mark{Path: path, Fill: s.Colour, Faint: s.Style == Band}
	case Bars:
		return mark{Path: path, Fill: s.Colour, Stroke: outline, Weight: 0.5}
	}
	return mark{Path: path, Stroke: s.Colour, Weight: 1.5, Dashed: s.Style != Line}
}

func (s Series) symbol(x, y float64) mark {
	switch s.Style {
	case Points:
		return s.mark(disc(x, y, 3))
	case Band, Bars:
		return s.mark(box(x-6, y-5, 12, 10))
	}
	return s.mark(segment(x-6, y, x+6, y))
}

func (s Series) draw(d *drawing, x, y ruler) {
	px, py := x.pixels(s.X), y.pixels(s.Y)
	var path strings.Builder
	switch s.Style {
	case Points:
		path.WriteString(s.discs(px, py))
	case Rule:
		for _, at := range px {
			path.WriteString(polyline([]float64{at, at}, []float64{y.start, y.end}))
		}
	case Bars:
		for i, top := range py {
			if isFinite(top + px[i] + px[i+1]) {
				path.WriteString(box(px[i], top, px[i+1]-px[i], y.start-top))
			}
		}
	case Band:
		back, upper := slices.Clone(px), y.pixels(s.Upper)
		slices.Reverse(back)
		slices.Reverse(upper)
		path.WriteString(polyline(append(px, back...), append(py, upper...)))
	default:
		path.WriteString(polyline(px, py))
	}
	d.add(s.mark(path.String()))
}

// discs leaves out points that others cover, which bounds the size of a crowd.
func (s Series) discs(x, y []float64) string {
	var path strings.Builder
	radius := min(3, max(1.2, 25/math.Sqrt(float64(len(x)))))
	_, heaviest := finiteRange(s.Weights)
	covered := map[[2]int]bool{}
	for i := range x {
		spot := [2]int{int(x[i] / radius), int(y[i] / radius)}
		if !isFinite(x[i]+y[i]) || covered[spot] {
			continue
		}
		covered[spot] = true
		r := radius
		if heaviest > 0 {
			r = max(1.2, 4.5*math.Sqrt(s.Weights[i]/heaviest))
		}
		path.WriteString(disc(x[i], y[i], math.Round(10*r)/10))
	}
	return path.String()
}

func polyline(x, y []float64) string {
	var path strings.Builder
	verb := 'M'
	for i := range x {
		if isFinite(x[i] + y[i]) {
			fmt.Fprintf(&path, "%c%.1f %.1f", verb, x[i], y[i])
			verb = 'L'
		}
	}
	return path.String()
}
