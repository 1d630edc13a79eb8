package report

import "slices"

// tick is a number on a legend's bar, at a share of its length.
type tick struct {
	at    float64
	text  string
	limit bool
}

// explain adds the legend below the drawing: a bar, or else a swatch for each class.
func (c *Colouring) explain(d *drawing) {
	if c.title != "" {
		d.Height += lineHeight
		d.text(1, d.Height-3, "start", c.title)
	}
	width := min(d.Width-lineHeight-2, 400)
	if c.ticks == nil || c.labels != nil && !c.ticksFit(width) {
		var keys []key
		for i, label := range c.labels {
			keys = append(keys, swatch(label, c.colours[i]))
		}
		d.legend(keys)
		return
	}
	top, step := d.Height+1, width/float64(len(c.colours))
	for i, colour := range c.colours {
		// Each box runs to the end, under the next, so that no seam shows.
		d.add(mark{Path: box(1+step*float64(i), top, width-step*float64(i), 9), Fill: colour})
	}
	d.add(mark{Path: box(1, top, width, 9), Stroke: outline, Weight: 0.5})
	d.Height += 11 + lineHeight
	for i, t := range c.ticks {
		x, half := 1+width*t.at, textWidth(t.text)/2
		if i%2 == 0 || c.ticksFit(width) {
			d.text(min(max(x, half+1), d.Width-half-1), d.Height-3, "middle", t.text)
		}
		if t.limit {
			d.add(mark{Path: segment(x, top-2, x, top+13), Stroke: ink, Weight: 2})
			d.text(x, d.Height+8, "middle", "limit")
		}
	}
	if slices.ContainsFunc(c.ticks, func(t tick) bool { return t.limit }) {
		d.Height += 11
	}
}

func (c *Colouring) ticksFit(width float64) bool {
	for i := 1; i < len(c.ticks); i++ {
		if a, b := c.ticks[i-1], c.ticks[i]; textWidth(a.text+b.text)/2+5 > width*(b.at-a.at) {
			return false
		}
	}
	return true
}
