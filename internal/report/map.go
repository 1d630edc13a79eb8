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
	// Backdrop may be nil. A page has only one.
	Backdrop *Backdrop
	// Labels are written as far as there is room, the first first. Unlabelled is
	// added to the caption if any of Flagged places then lacks one.
	Labels     []Label
	Flagged    int
	Unlabelled string

	tallest float64
}

// Backdrop is a picture of the site, north up, that fills its bound.
type Backdrop struct {
	Bound orb.Bound
	JPEG  []byte
}

// Symbol is the shape of a point.
type Symbol int

// The symbols. viewer.js knows them by number.
const (
	Measured Symbol = iota
	NotDetected
	OverRange
)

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
	// Label names the points or outlines in the legend.
	Label string
	// Radius is that of points, in pixels. 0 suits it to their number.
	Radius float64
	// Square tells the places that are predicted from the samples, which are round.
	Square bool
	// Texts, if any, are written beside the points.
	Texts []string
	// Symbols, if any, mark the points whose value is only a limit.
	Symbols []Symbol
}

const (
	// A layer with more features or vertices is drawn as a picture.
	maxFeatures = 1500
	maxVertices = 20_000
	mapMargin   = 8
	// A dot with no more green in it than this would be lost on its own colour without a white rim.
	darkGreen = 0x38
)

func (m Map) view() view { return alone(m) }

func (m Map) draw(width float64) *drawing {
	d, _ := m.drawFramed(width)
	return d
}

// drawFramed also returns the frame, for drawing on top of the map.
func (m Map) drawFramed(width float64) (*drawing, frame) {
	f := m.fit(width-lineHeight, cmp.Or(m.tallest, min(0.88*width, 440)))
	d := &drawing{Title: m.Title, Caption: m.Caption, Width: width, Height: f.height}
	m.drawLayers(d, f)
	if m.callOut(d, f) < m.Flagged {
		d.Caption += " " + m.Unlabelled
	}
	f.drawCoordinates(d)
	m.drawScale(d, f)
	m.drawLegend(d)
	return d, f
}

func (m Map) drawLayers(d *drawing, f frame) {
	if b := m.Backdrop; b != nil {
		x, y := f.pixel(b.Bound.LeftTop())
		right, bottom := f.pixel(b.Bound.RightBottom())
		d.add(mark{Backdrop: fmt.Sprintf("translate(%.1f %.1f) scale(%.1f %.1f)", x, y, right-x, bottom-y), Width: f.width, Height: f.height})
		d.backdrop = b
	}
	for _, l := range m.Layers {
		before := len(d.Marks)
		switch {
		case l.Grid.Len() > 0:
			l.drawRaster(d, f)
		case l.isCrowded():
			l.drawPicture(d, f)
		default:
			l.drawFeatures(d, f)
		}
		if covers := l.Grid.Len() > 0 || l.Colours != nil && l.vertices() > 0; covers && m.Backdrop != nil {
			d.Marks = append(d.Marks[:before], mark{Marks: slices.Clone(d.Marks[before:]), Faint: true})
		}
	}
	d.add(mark{Path: box(0.5, 0.5, f.width-1, f.height-1), Stroke: grey, Weight: 1})
}

func (m Map) drawLegend(d *drawing) {
	var keys []key
	var explained []*Colouring
	for _, l := range m.Layers {
		if l.Colours != nil && !slices.Contains(explained, l.Colours) {
			colours := *l.Colours
			if explained != nil && l.Label != "" {
				colours.title = l.Label + ": " + colours.title
			}
			colours.explain(d)
			explained = append(explained, l.Colours)
		}
		keys = append(keys, l.keys()...)
	}
	d.legend(keys)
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
func (l *Layer) shade(i int) int {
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
		r *= 1.5
	}
	if l.Square {
		r *= 1.5
	}
	return cmp.Or(l.Radius, r)
}

func (l Layer) symbol(i int) Symbol {
	if l.Symbols == nil {
		return Measured
	}
	return l.Symbols[i]
}

func (l Layer) dot(x, y, r float64, colour string, symbol Symbol) mark {
	m := mark{Fill: colour, Stroke: ink, Weight: 0.5}
	switch {
	case l.Colours == nil && symbol == NotDetected:
		m.Fill = "#ffffff"
	case l.Colours == nil:
		m.Stroke = "#ffffff"
	case parseColour(colour).G <= darkGreen:
		m.Stroke, r = "#ffffff", r+m.Weight
	}
	m.Path = disc(x, y, r)
	if l.Square {
		m.Path = box(x-r, y-r, 2*r, 2*r)
	} else if symbol != Measured {
		tip := 1.5 * r
		if symbol == OverRange {
			tip = -tip
		}
		m.Path = fmt.Sprintf("M%.1f %.1fl%.1f %.1fh%.1fz", x, y+tip, -1.3*r, -1.5*tip, 2.6*r)
	}
	return m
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
			d.add(l.dot(x, y, r, palette[l.shade(i)], l.symbol(i)))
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

func (l Layer) keys() (keys []key) {
	colour := "#ffffff"
	if l.Colours == nil {
		colour = l.palette()[0]
	} else if l.Grid.Len() == 0 && slices.ContainsFunc(l.Values, math.IsNaN) {
		keys = append(keys, swatch("no value", grey))
	}
	if l.Label != "" && l.vertices() > 0 {
		return append(keys, swatch(l.Label, "none"))
	}
	for symbol, label := range []string{Measured: l.Label, NotDetected: "not detected", OverRange: "over range"} {
		if symbol == 0 && label != "" || symbol > 0 && slices.Contains(l.Symbols, Symbol(symbol)) {
			keys = append(keys, key{label, func(x, y float64) mark { return l.dot(x, y, cmp.Or(l.Radius, 2.6), colour, Symbol(symbol)) }})
		}
	}
	return keys
}
