package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/grid"
)

// Map draws layers in one planar CRS, the first at the bottom, and fits them all.
type Map struct {
	Title, Caption string
	Layers         []Layer
	// Unit names the unit of length on the scale bar.
	Unit string
	// North adds an arrow along the y axis.
	North bool
}

// Layer is a raster, polygons or points. Crowded ones are drawn as a picture.
type Layer struct {
	// Grid makes it a raster, with Values row by row. See [Thumbnail].
	Grid grid.Grid
	// Geometries are each an orb.MultiPolygon, an orb.Point or nil.
	Geometries []orb.Geometry
	// X and Y are points, in place of Geometries.
	X, Y []float64

	// Values are shown by Colours. NaN is clear in a raster, and otherwise grey.
	// Without them, polygons are outlines and points have one Colour.
	Values  []float64
	Colours *Colouring
	Colour  string
	// Label names a layer without Colours in the legend.
	Label string
	// Radius is that of points, in pixels. 0 suits it to their number.
	Radius float64
	// Texts, if any, are written beside the points.
	Texts []string
}

const (
	// A layer with more features or vertices is drawn as a picture.
	maxFeatures = 1500
	maxVertices = 20_000
	mapMargin   = 8
)

// frame takes map coordinates to pixels.
type frame struct{ left, top, scale, width, height float64 }

func (f frame) pixel(p orb.Point) (x, y float64) {
	return (p[0] - f.left) * f.scale, (f.top - p[1]) * f.scale
}

func (m Map) view() view { return alone(m) }

func (m Map) draw(width float64) *drawing {
	d, _ := m.drawFramed(width)
	return d
}

// drawFramed also returns the frame, for drawing on top of the map.
func (m Map) drawFramed(width float64) (*drawing, frame) {
	f := m.fit(width, min(1.1*width, 480))
	d := &drawing{Title: m.Title, Caption: m.Caption, Width: width, Height: f.height}
	m.drawLayers(d, f)
	m.drawScale(d, f)
	m.drawLegend(d)
	return d, f
}

func (m Map) drawLayers(d *drawing, f frame) {
	for _, l := range m.Layers {
		switch {
		case l.Grid.Len() > 0:
			l.drawRaster(d, f)
		case l.isCrowded():
			l.drawPicture(d, f)
		default:
			l.drawFeatures(d, f)
		}
	}
	d.add(mark{Path: box(0.5, 0.5, f.width-1, f.height-1), Stroke: grey, Weight: 1})
}

func (m Map) drawLegend(d *drawing) {
	var keys []key
	var explained []*Colouring
	for _, l := range m.Layers {
		if l.Colours != nil && !slices.Contains(explained, l.Colours) {
			l.Colours.explain(d)
			explained = append(explained, l.Colours)
		}
		keys = append(keys, l.keys()...)
	}
	d.legend(keys)
}

// fit centres the layers in a frame of the given width, and draws them no taller than tallest.
func (m Map) fit(width, tallest float64) frame {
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
		west, east, south, north = 0, 0, 0, 0
	}
	scale := min((width-2*mapMargin)/(east-west), tallest/(north-south))
	if !isFinite(scale) {
		scale = 1
	}
	height := math.Ceil(max(60, (north-south)*scale) + 2*mapMargin)
	return frame{(west+east)/2 - width/2/scale, (south+north)/2 + height/2/scale, scale, width, height}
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

func (l Layer) count() int { return max(len(l.Geometries), len(l.X)) }

// feature returns polygons, or else a point, which is NaN if there is neither.
func (l Layer) feature(i int) (orb.MultiPolygon, orb.Point) {
	if l.Geometries == nil {
		return nil, orb.Point{l.X[i], l.Y[i]}
	}
	if p, ok := l.Geometries[i].(orb.Point); ok {
		return nil, p
	}
	polygons, _ := l.Geometries[i].(orb.MultiPolygon)
	return polygons, orb.Point{math.NaN(), math.NaN()}
}

func (l Layer) vertices() (n int) {
	for i := range l.Geometries {
		polygons, _ := l.feature(i)
		for _, polygon := range polygons {
			for _, ring := range polygon {
				n += len(ring)
			}
		}
	}
	return n
}

func (l Layer) isCrowded() bool { return l.count() > maxFeatures || l.vertices() > maxVertices }

// palette ends with the colour of features without a value.
func (l Layer) palette() []string {
	if l.Colours == nil {
		return []string{cmp.Or(l.Colour, ink)}
	}
	return append(slices.Clone(l.Colours.colours), grey)
}

// shade returns the i-th value's index in the palette.
func (l Layer) shade(i int) int {
	switch {
	case l.Colours == nil:
		return 0
	case math.IsNaN(l.Values[i]):
		return len(l.Colours.colours)
	}
	return l.Colours.index(l.Values[i])
}

func (l Layer) radius(f frame) float64 {
	r := min(1.8, max(0.5, f.width/12/math.Sqrt(float64(l.count()))))
	if l.Colours != nil {
		r *= 2
	}
	return cmp.Or(l.Radius, r)
}

func (l Layer) dot(x, y, r float64, colour string) mark {
	if l.Colours == nil {
		return mark{Path: disc(x, y, r), Fill: colour, Stroke: "#ffffff", Weight: 0.5}
	}
	return mark{Path: disc(x, y, r), Fill: colour, Stroke: outline, Weight: 0.5}
}

func (l Layer) drawFeatures(d *drawing, f frame) {
	palette, r := l.palette(), l.radius(f)
	var labels []label
	for i := range l.count() {
		polygons, p := l.feature(i)
		if polygons != nil {
			m := mark{Path: f.path(polygons), Stroke: cmp.Or(l.Colour, outline), Weight: 0.4, Holes: true}
			if l.Colours != nil {
				m.Fill = palette[l.shade(i)]
			}
			d.add(m)
		} else if x, y := f.pixel(p); isFinite(x + y) {
			d.add(l.dot(x, y, r, palette[l.shade(i)]))
			if i < len(l.Texts) {
				labels = append(labels, label{x, y, l.Texts[i]})
			}
		}
	}
	f.writeLabels(d, labels, r)
}

func (f frame) path(polygons orb.MultiPolygon) string {
	var path strings.Builder
	for _, polygon := range polygons {
		for _, ring := range polygon {
			verb := 'M'
			for _, p := range ring {
				x, y := f.pixel(p)
				fmt.Fprintf(&path, "%c%.1f %.1f", verb, x, y)
				verb = 'L'
			}
		}
	}
	return path.String()
}

func (l Layer) keys() []key {
	switch {
	case l.Colours != nil && l.Grid.Len() == 0 && slices.ContainsFunc(l.Values, math.IsNaN):
		return []key{swatch("no value", grey)}
	case l.Colours != nil || l.Label == "":
		return nil
	case l.vertices() > 0:
		return []key{swatch(l.Label, "none")}
	}
	return []key{{l.Label, func(x, y float64) mark { return l.dot(x, y, cmp.Or(l.Radius, 2), l.palette()[0]) }}}
}
