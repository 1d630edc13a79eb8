package report

import (
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// label is a text for the dot at x, y.
type label struct {
	x, y float64
	text string
}

// writeLabels puts each text on the first side of its dot where it is inside the
// frame and clear of the other dots and texts. One with no such side is left out,
// so the earlier labels have the better claim.
func (f frame) writeLabels(d *drawing, labels []label, radius float64) {
	// gap keeps two numbers from reading as one.
	const gap = 4
	var taken []orb.Bound
	for _, l := range labels {
		taken = append(taken, orb.Point{l.x, l.y}.Bound().Pad(radius-1))
	}
	for _, l := range labels {
		width := textWidth(l.text)
		right, left, middle := l.x+radius+1, l.x-radius-1-width, l.x-width/2
		above, below, level := l.y-radius, l.y+radius+letterHeight, l.y+letterHeight/2
		for _, start := range []orb.Point{
			{right, above}, {left, above}, {right, below}, {left, below}, {right, level}, {left, level}, {middle, above - 1}, {middle, below + 1},
		} {
			x, y := math.Round(start[0]), math.Round(start[1])
			box := orb.Bound{Min: orb.Point{x, y - letterHeight}, Max: orb.Point{x + width, y}}
			if box.Min[0] < 2 || box.Min[1] < 2 || box.Max[0] > f.width-2 || box.Max[1] > f.height-2 || slices.ContainsFunc(taken, box.Intersects) {
				continue
			}
			d.text(x, y, "start", l.text)
			box.Min[0], box.Max[0] = box.Min[0]-gap, box.Max[0]+gap
			taken = append(taken, box)
			break
		}
	}
}
