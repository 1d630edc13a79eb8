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

// Label names a place on a map.
type Label struct {
	At   orb.Point
	Text string
}

// MostLabels is the most that a map tries to find room for.
const MostLabels = 60

// callOut writes each text on its place, or else at the nearest free spot with a
// line to it. The earlier labels have the better claim. It returns how many found room.
func (f frame) callOut(d *drawing, labels []Label) (written int) {
	const small, farthest = 0.88, 170
	var places, taken []orb.Bound
	var lines [][2]orb.Point
	for _, l := range labels {
		x, y := f.pixel(l.At)
		places = append(places, orb.Point{x, y}.Bound().Pad(1.5))
	}
	var texts []mark
	for i, l := range labels {
		at, half := places[i].Center(), orb.Point{small*textWidth(l.Text)/2 + 3, letterHeight/2 + 1}
		others := slices.Delete(slices.Clone(places), i, i+1)
	search:
		for reach := 0.0; reach <= farthest; reach += 10 {
			for turn := 0.0; turn < 1 && (reach > 0 || turn == 0); turn += 1.0 / 24 {
				sin, cos := math.Sincos(2 * math.Pi * turn)
				c := orb.Point{math.Round(at[0] + reach*cos), math.Round(at[1] + reach*sin)}
				b := orb.Bound{Min: orb.Point{c[0] - half[0], c[1] - half[1]}, Max: orb.Point{c[0] + half[0], c[1] + half[1]}}
				line := [2]orb.Point{at, {min(max(at[0], b.Min[0]), b.Max[0]), min(max(at[1], b.Min[1]), b.Max[1])}}
				if !(b.Min[0] > 1 && b.Min[1] > 1 && b.Max[0] < f.width-1 && b.Max[1] < f.height-1) || reach > 0 && b.Pad(3).Contains(at) ||
					slices.ContainsFunc(taken, b.Intersects) || slices.ContainsFunc(others, b.Intersects) ||
					slices.ContainsFunc(taken, func(t orb.Bound) bool { return cuts(line, t) }) ||
					slices.ContainsFunc(lines, func(other [2]orb.Point) bool { return cuts(other, b) || crosses(line, other) }) {
					continue
				}
				if reach > 0 {
					path := segment(at[0], at[1], line[1][0], line[1][1]) + disc(at[0], at[1], 0.6)
					d.add(mark{Path: path, Stroke: "#ffffff", Weight: 1.6})
					d.add(mark{Path: path, Stroke: ink, Weight: 0.6})
					lines = append(lines, line)
				}
				taken, texts = append(taken, b), append(texts, mark{X: c[0], Y: c[1] + 3, Anchor: "middle", Text: l.Text, Small: true})
				break search
			}
		}
	}
	d.Marks = append(d.Marks, texts...)
	return len(texts)
}

func crosses(a, b [2]orb.Point) bool {
	side := func(l [2]orb.Point, p orb.Point) float64 {
		return (l[1][0]-l[0][0])*(p[1]-l[0][1]) - (l[1][1]-l[0][1])*(p[0]-l[0][0])
	}
	return side(a, b[0])*side(a, b[1]) < 0 && side(b, a[0])*side(b, a[1]) < 0
}

// cuts reports whether a line crosses a diagonal of a box.
func cuts(line [2]orb.Point, b orb.Bound) bool {
	return crosses(line, [2]orb.Point{b.Min, b.Max}) || crosses(line, [2]orb.Point{b.LeftTop(), b.RightBottom()})
}
