package report

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"
)

// frame takes map coordinates to pixels.
type frame struct{ left, top, scale, width, height float64 }

func (f frame) pixel(p orb.Point) (x, y float64) {
	return (p[0] - f.left) * f.scale, (f.top - p[1]) * f.scale
}

// bound holds all layers. It is a point at 0 if they are empty.
func (m Map) bound() orb.Bound {
	var xs, ys [][]float64
	for _, l := range m.Layers {
		var x, y []float64
		extend := func(b orb.Bound) { x, y = append(x, b.Min[0], b.Max[0]), append(y, b.Min[1], b.Max[1]) }
		if l.Grid.Len() > 0 {
			extend(l.Grid.Bound())
		}
		for _, g := range l.Geometries {
			if g != nil {
				extend(g.Bound())
			}
		}
		xs, ys = append(xs, x, l.X), append(ys, y, l.Y)
	}
	west, east := finiteRange(xs...)
	south, north := finiteRange(ys...)
	if !isFinite(west + south) {
		return orb.Bound{}
	}
	return orb.Bound{Min: orb.Point{west, south}, Max: orb.Point{east, north}}
}

// fit centres the layers in a frame of the given width, and draws them no taller than tallest.
func (m Map) fit(width, tallest float64) frame {
	b := m.bound()
	scale := min((width-2*mapMargin)/(b.Right()-b.Left()), tallest/(b.Top()-b.Bottom()))
	if !isFinite(scale) {
		scale = 1
	}
	height := math.Ceil(max(60, (b.Top()-b.Bottom())*scale) + 2*mapMargin)
	return frame{b.Center()[0] - width/2/scale, b.Center()[1] + height/2/scale, scale, width, height}
}

// drawCoordinates writes round eastings under the frame, and northings to its right.
func (f frame) drawCoordinates(d *drawing) {
	var ticks string
	// Where numbers would crowd, every other tick has one. That at the very end of a side is moved in.
	along := func(from, pixels float64, tick func(at float64), write func(middle float64, text string)) {
		const gap = 20
		longest := textWidth(digits(math.Abs(from)+pixels/f.scale, 1))
		step, written := roundStep(120/f.scale), math.Inf(-1)
		for k, n := math.Ceil(from/step), 0; (k*step-from)*f.scale < pixels && n < 20; k, n = k+1, n+1 {
			at, text := (k*step-from)*f.scale, digits(tidy(k*step), 12)
			width := max(longest, textWidth(text))
			middle := min(max(at, width/2+1), pixels-width/2-1)
			if tick(at); middle-written >= width+gap {
				write(middle, text)
				written = middle
			}
		}
	}
	along(f.left, f.width, func(x float64) { ticks += segment(x, f.height-4, x, f.height+2) }, func(x float64, text string) {
		d.text(x, f.height+12, "middle", text)
	})
	along(f.top-f.height/f.scale, f.height, func(up float64) { ticks += segment(f.width-4, f.height-up, f.width+2, f.height-up) }, func(up float64, text string) {
		d.add(mark{X: f.width + 12, Y: math.Round(f.height - up), Anchor: "middle", Text: text, Upright: true})
	})
	d.add(mark{Path: ticks, Stroke: outline, Weight: 0.8})
	d.Height += 13
}

// drawScale adds the scale bar and the north arrow below the map.
func (m Map) drawScale(d *drawing, f frame) {
	d.Height += lineHeight + 3
	length, y := roundStep(0.35*f.width/f.scale), d.Height-6
	d.add(mark{Path: fmt.Sprintf("M1 %.1fv4h%.1fv-4", y-4, length*f.scale), Stroke: ink, Weight: 1.2})
	d.text(length*f.scale+6, y+2, "start", Number(length)+" "+m.Unit)
	if m.North {
		d.add(mark{Path: fmt.Sprintf("M%.1f %.1fl4 13l-4 -3l-4 3z", d.Width-6, y-10), Fill: ink})
		d.text(d.Width-13, y+2, "end", "N")
	}
}
