package report

import (
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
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

// Label names a place on a map, whose geometry has a Bound.
type Label struct {
	At    orb.Point
	Bound orb.Bound
	Text  string
}

// MostLabels is the most that a map tries to find room for.
const MostLabels = 60

// callouts are the labels of a map as they are laid out, in pixels.
type callouts struct {
	frame
	// ground is painted where the map has features.
	ground        *image.Paletted
	places, taken []orb.Bound
	lines         [][2]orb.Point
}

// callOut writes each text in its place if it fits, or else nearby with a line to it: if it can, on
// blank paper. The earlier labels have the better claim. It returns how many found room.
func (m Map) callOut(d *drawing, f frame) int {
	if m.Labels == nil {
		return 0
	}
	ground := canvas{Paletted: newPicture(int(f.width), int(f.height), []string{ink}), frame: f, index: 1}
	for i := range m.Layers[0].Geometries {
		if polygons, _ := m.Layers[0].feature(i); polygons != nil {
			ground.fill(polygons)
		}
	}
	c := callouts{frame: f, ground: ground.Paletted}
	for _, l := range m.Labels {
		x, y := f.pixel(l.At)
		c.places = append(c.places, orb.Point{x, y}.Bound().Pad(2))
	}
	// More labels with lines, on paper or over the map, would hide what they name.
	mostLines, mostOverMap := int(f.height/11), int(f.height/80)
	var texts []mark
	overMap := 0
	for i, l := range m.Labels {
		half := orb.Point{0.44*textWidth(l.Text) + 3, letterHeight/2 + 1}
		holds := f.scale*(l.Bound.Right()-l.Bound.Left()) > 2*half[0]-4 && f.scale*(l.Bound.Top()-l.Bound.Bottom()) > 2*half[1]
		at, found := l.At, false
		if holds {
			at, found = c.search(i, half, 0, 0, false)
		}
		if !found && len(c.lines) < mostLines {
			at, found = c.search(i, half, 14, 84, true)
			if !found && overMap < mostOverMap {
				at, found = c.search(i, half, 21, 70, false)
				overMap++
			}
		}
		if found {
			texts = append(texts, mark{X: at[0], Y: at[1] + 3, Anchor: "middle", Text: l.Text, Small: true})
		}
	}
	for _, line := range c.lines {
		path := segment(line[0][0], line[0][1], line[1][0], line[1][1]) + disc(line[0][0], line[0][1], 0.8)
		d.add(mark{Path: path, Stroke: "#ffffff", Weight: 2.2})
		d.add(mark{Path: path, Stroke: ink, Weight: 0.8})
	}
	d.Marks = append(d.Marks, texts...)
	return len(texts)
}

// search takes the nearest free spot, within a range of distances, for the i-th label, which is twice half in size.
func (c *callouts) search(i int, half orb.Point, nearest, farthest float64, onBlank bool) (middle orb.Point, found bool) {
	const turns, shortestLine = 24, 7
	at, others := c.places[i].Center(), slices.Delete(slices.Clone(c.places), i, i+1)
	for reach := nearest; reach <= farthest; reach += 7 {
		for turn := range turns {
			sin, cos := math.Sincos(2 * math.Pi * float64(turn) / turns)
			middle = orb.Point{math.Round(at[0] + reach*cos), math.Round(at[1] + reach*sin)}
			b := orb.Bound{Min: orb.Point{middle[0] - half[0], middle[1] - half[1]}, Max: orb.Point{middle[0] + half[0], middle[1] + half[1]}}
			line := [2]orb.Point{at, {min(max(at[0], b.Min[0]), b.Max[0]), min(max(at[1], b.Min[1]), b.Max[1])}}
			if reach > 0 && b.Pad(shortestLine).Contains(at) || !c.isFree(b, line) || slices.ContainsFunc(others, b.Intersects) || onBlank && (!c.isBlank(b) || c.isLost(line)) {
				continue
			}
			if c.taken = append(c.taken, b); reach > 0 {
				c.lines = append(c.lines, line)
			}
			return middle, true
		}
	}
	return middle, false
}

func (c *callouts) isFree(b orb.Bound, line [2]orb.Point) bool {
	return b.Min[0] > 1 && b.Min[1] > 1 && b.Max[0] < c.width-1 && b.Max[1] < c.height-1 &&
		!slices.ContainsFunc(c.taken, func(t orb.Bound) bool { return b.Intersects(t) || cuts(line, t) }) &&
		!slices.ContainsFunc(c.lines, func(other [2]orb.Point) bool { return cuts(other, b) || crosses(line, other) })
}

func (c *callouts) isBlank(b orb.Bound) bool {
	for y := b.Min[1]; y <= b.Max[1]; y += 3 {
		for x := b.Min[0]; x <= b.Max[0]; x += 3 {
			if c.ground.ColorIndexAt(int(x), int(y)) != 0 {
				return false
			}
		}
	}
	return true
}

// isLost reports whether a line runs so far among the outlines that its label would be taken for another place's.
func (c *callouts) isLost(line [2]orb.Point) bool {
	const farthest = 32
	length, covered := planar.Distance(line[0], line[1]), 0
	for along := 0.0; along < length; along++ {
		share := along / length
		covered += int(c.ground.ColorIndexAt(int(line[0][0]+share*(line[1][0]-line[0][0])), int(line[0][1]+share*(line[1][1]-line[0][1]))))
	}
	return covered > farthest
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
