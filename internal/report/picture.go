package report

import (
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

func (l Layer) drawRaster(d *drawing, f frame) {
	picture := newPicture(l.Grid.Cols, l.Grid.Rows, l.palette())
	for i, v := range l.Values {
		if !math.IsNaN(v) {
			picture.Pix[i] = uint8(1 + l.shade(i))
		}
	}
	b := l.Grid.Bound()
	x, y := f.pixel(b.LeftTop())
	d.picture(x, y, (b.Right()-b.Left())*f.scale, (b.Top()-b.Bottom())*f.scale, picture)
}

// drawPicture rasterises the features. Where they are coloured, higher values
// are drawn later, so that a crowd of low ones hides none.
func (l Layer) drawPicture(d *drawing, f frame) {
	const (
		fineness = 2 // picture pixels to a page pixel
		// More plain points or outlines would hide the map beneath.
		mostPlain = 5000
	)
	c := canvas{Paletted: newPicture(int(fineness*f.width), int(fineness*f.height), l.palette()), frame: f}
	c.scale *= fineness
	radius, step := fineness*l.radius(f), 1
	if l.Colours == nil && l.count() > mostPlain {
		step = (l.count() + mostPlain - 1) / mostPlain
		d.Caption += " Only one in " + Number(float64(step)) + " " + l.Label + " is drawn."
	}
	for i := 0; i < l.count(); i += step {
		c.index = uint8(1 + l.shade(i))
		c.yields = l.Colours != nil && math.IsNaN(l.Values[i])
		switch polygons, p := l.feature(i); {
		case polygons == nil:
			c.dot(p, radius, l.symbol(i))
		case l.Colours == nil:
			c.outline(polygons)
		default:
			c.fill(polygons)
		}
	}
	d.picture(0, 0, f.width, f.height, c.Paletted)
}

// canvas paints with one index of its palette.
type canvas struct {
	*image.Paletted
	frame
	index uint8
	// yields is set for the grey of no value, which is the palette's last index.
	yields    bool
	crossings [][2]float64
}

func (c *canvas) set(x, y float64) {
	if !(x >= 0 && y >= 0 && x < float64(c.Rect.Dx()) && y < float64(c.Rect.Dy())) {
		return
	}
	old := &c.Pix[int(y)*c.Stride+int(x)]
	if *old == 0 || !c.yields && (*old < c.index || int(*old) == len(c.Palette)-1) {
		*old = c.index
	}
}

func (c *canvas) dot(p orb.Point, radius float64, symbol Symbol) {
	tip := [...]float64{NotDetected: 1, OverRange: -1}[symbol]
	x, y := c.pixel(p)
	for dy := -math.Floor(radius); dy <= radius; dy++ {
		for dx := -math.Floor(radius); dx <= radius; dx++ {
			if tip == 0 && dx*dx+dy*dy <= radius*radius || tip != 0 && 2*math.Abs(dx) <= radius-tip*dy {
				c.set(x+dx, y+dy)
			}
		}
	}
}

func (c *canvas) edges(polygons orb.MultiPolygon, visit func(x0, y0, x1, y1 float64)) {
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for i := range ring {
				x0, y0 := c.pixel(ring[i])
				x1, y1 := c.pixel(ring[(i+1)%len(ring)])
				visit(x0, y0, x1, y1)
			}
		}
	}
}

func (c *canvas) outline(polygons orb.MultiPolygon) {
	c.edges(polygons, func(x0, y0, x1, y1 float64) {
		steps := math.Ceil(math.Hypot(x1-x0, y1-y0))
		for k := 0.0; k < steps; k++ {
			c.set(x0+(x1-x0)*k/steps, y0+(y1-y0)*k/steps)
		}
	})
}

// fill paints the pixels whose centre is inside, or one pixel if there is none.
func (c *canvas) fill(polygons orb.MultiPolygon) {
	c.crossings = c.crossings[:0]
	c.edges(polygons, func(x0, y0, x1, y1 float64) {
		for y := math.Ceil(min(y0, y1)-0.5) + 0.5; y < max(y0, y1); y++ {
			c.crossings = append(c.crossings, [2]float64{y, x0 + (x1-x0)*(y-y0)/(y1-y0)})
		}
	})
	slices.SortFunc(c.crossings, func(a, b [2]float64) int { return slices.Compare(a[:], b[:]) })
	painted := false
	for i := 0; i+1 < len(c.crossings); i += 2 {
		for x := math.Ceil(c.crossings[i][1]-0.5) + 0.5; x < c.crossings[i+1][1]; x++ {
			c.set(x, c.crossings[i][0])
			painted = true
		}
	}
	if !painted {
		c.set(c.pixel(polygons.Bound().Center()))
	}
}
