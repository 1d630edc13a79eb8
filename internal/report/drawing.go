package report

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"html/template"
	"image"
	"image/png"
	"math"
	"unicode/utf8"
)

const (
	ink = "#1c1c1c"
	// These measure a figure's text.
	letterHeight = 8
	lineHeight   = 15
	letterWidth  = 6.2
)

// drawing is a figure in pixels, with y downwards.
type drawing struct {
	Title, Caption string
	Width, Height  float64
	Marks          []mark

	backdrop *Backdrop
}

// mark is a path, an image, a text, or a group of marks moved by X and Y.
type mark struct {
	Path, Fill, Stroke   string
	Weight               float64
	Holes, Dashed, Faint bool

	X, Y, Width, Height float64
	PNG                 template.URL

	Text, Anchor   string
	Upright, Small bool

	// Backdrop takes the page's from a unit square to its place. It is cut to Width and Height.
	Backdrop string

	Marks []mark
}

func textWidth(text string) float64 { return letterWidth * float64(utf8.RuneCountInString(text)) }

func (d *drawing) add(m mark) { d.Marks = append(d.Marks, m) }

func (d *drawing) text(x, y float64, anchor, text string) {
	d.add(mark{X: math.Round(x), Y: math.Round(y), Anchor: anchor, Text: text})
}

func (d *drawing) picture(x, y, width, height float64, picture image.Image) {
	var file bytes.Buffer
	if (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(&file, picture) != nil {
		return // it has no pixels
	}
	address := template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(file.Bytes())) //nolint:gosec // base64 holds no markup
	d.add(mark{X: x, Y: y, Width: width, Height: height, PNG: address})
}

func box(x, y, width, height float64) string {
	return fmt.Sprintf("M%.1f %.1fh%.1fv%.1fh%.1fz", x, y, width, height, -width)
}

func segment(x0, y0, x1, y1 float64) string {
	return fmt.Sprintf("M%.1f %.1fL%.1f %.1f", x0, y0, x1, y1)
}

func disc(x, y, r float64) string {
	return fmt.Sprintf("M%.1f %.1fa%.1[3]f %.1[3]f 0 1 0 %.1[4]f 0a%.1[3]f %.1[3]f 0 1 0 -%.1[4]f 0", x-r, y, r, 2*r)
}

// key is an entry of a legend. Its symbol is about 12 pixels wide, around x, y.
type key struct {
	label  string
	symbol func(x, y float64) mark
}

func swatch(label, colour string) key {
	return key{label, func(x, y float64) mark {
		return mark{Path: box(x-6, y-5, 12, 10), Fill: colour, Stroke: outline, Weight: 0.5}
	}}
}

// legend adds keys below the drawing, in as many lines as they need.
func (d *drawing) legend(keys []key) {
	x := d.Width
	for _, k := range keys {
		width := 26 + textWidth(k.label)
		if x+width > d.Width {
			x, d.Height = 1, d.Height+lineHeight
		}
		d.add(k.symbol(x+6, d.Height-7))
		d.text(x+16, d.Height-3, "start", k.label)
		x += width
	}
}

// roundStep returns the greatest of 1, 2 or 5 times a power of ten that is at most limit.
func roundStep(limit float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(limit)))
	for _, factor := range []float64{5, 2} {
		if factor*power <= limit {
			return factor * power
		}
	}
	return power
}

func isFinite(v float64) bool { return v*0 == 0 }

// finiteRange returns +Inf and -Inf if no value is finite.
func finiteRange(columns ...[]float64) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, column := range columns {
		for _, v := range column {
			if isFinite(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	return low, high
}
