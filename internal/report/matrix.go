package report

import (
	"math"
	"slices"
)

// MapMatrix is a table of small maps with one extent, one scale and one legend.
type MapMatrix struct {
	// Map has the title, caption and unit, and the layers of every cell: they lie
	// over its raster, and under its features.
	Map
	// Columns run from left to right, and Rows from bottom to top.
	Columns, Rows Ranges
	// Cells go row by row.
	Cells []MatrixCell
}

// Ranges labels the columns or rows of a [MapMatrix].
type Ranges struct {
	Label     string
	Low, High []float64
}

// MatrixCell is one small map, with a note above it.
type MatrixCell struct {
	Note  string
	Layer Layer
}

// texts writes the ends of the ranges with enough digits to tell apart those of
// one range, and one range from the next.
func (r Ranges) texts() (low, high []string) {
	for n, apart := 3, false; !apart && n < 16; n++ {
		low, high, apart = nil, nil, true
		for i := range r.Low {
			low, high = append(low, digits(r.Low[i], n)), append(high, digits(r.High[i], n))
			if low[i] == high[i] && r.Low[i] != r.High[i] || i > 0 && low[i] == low[i-1] && high[i] == high[i-1] {
				apart = false
			}
		}
	}
	for i := range high {
		high[i] = "to " + high[i]
	}
	return low, high
}

func (m MapMatrix) view() view { return alone(m) }

func (m MapMatrix) draw(width float64) *drawing {
	const gap, tallest = 6, 630
	d := &drawing{Title: m.Title, Caption: m.Caption, Width: width, backdrop: m.Backdrop}
	columns, rows := len(m.Columns.Low), len(m.Rows.Low)
	low, high := m.Rows.texts()
	left := 0.0
	for _, text := range slices.Concat(low, high) {
		left = max(left, math.Ceil(26+textWidth(text)))
	}
	all := Map{Layers: slices.Clone(m.Layers)}
	for _, cell := range m.Cells {
		all.Layers = append(all.Layers, cell.Layer)
	}
	f := all.fit(math.Floor((width-left-lineHeight)/float64(columns))-gap, min(400, tallest/float64(rows))-lineHeight-2*mapMargin)
	across, down := f.width+gap, f.height+lineHeight
	d.Height = down * float64(rows)
	thinned := false
	for i, cell := range m.Cells {
		x, y := left+across*float64(i%columns), d.Height-down*float64(i/columns)-f.height
		small := new(drawing)
		layers := append(slices.Clone(m.Layers), cell.Layer)
		if cell.Layer.Grid.Len() > 0 {
			layers = append([]Layer{cell.Layer}, m.Layers...)
		}
		Map{Layers: layers, Backdrop: m.Backdrop}.drawLayers(small, f)
		if i == columns-1 {
			f.drawCoordinates(small)
		}
		d.add(mark{X: x, Y: y, Marks: small.Marks})
		d.text(x+1, y-3, "start", cell.Note)
		thinned = thinned || small.Caption != ""
	}
	if thinned {
		d.Caption += " Crowded maps show only a share of their features."
	}
	d.add(mark{X: 11, Y: d.Height / 2, Anchor: "middle", Text: m.Rows.Label, Upright: true})
	for row := range rows {
		middle := d.Height - down*float64(row) - f.height/2
		d.text(left-5, middle-3, "end", low[row])
		d.text(left-5, middle+10, "end", high[row])
	}
	d.Height += lineHeight
	m.Columns.drawBelow(d, left, across, f.width)
	m.drawScale(d, f)
	Map{Layers: append([]Layer{m.Cells[0].Layer}, m.Layers...)}.drawLegend(d)
	return d
}

// drawBelow labels columns of the given width that start every step from left.
func (r Ranges) drawBelow(d *drawing, left, step, width float64) {
	low, high := r.texts()
	lines := 1.0
	for i := range low {
		middle := left + step*float64(i) + width/2
		if text := low[i] + " " + high[i]; textWidth(text) <= width {
			d.text(middle, d.Height+13, "middle", text)
			continue
		}
		d.text(middle, d.Height+13, "middle", low[i])
		d.text(middle, d.Height+13+lineHeight, "middle", high[i])
		lines = 2
	}
	d.Height += (lines + 1) * lineHeight
	d.text((left+d.Width)/2, d.Height-1, "middle", r.Label)
}
