package report

import "math"

// Surface is a raster on two labelled axes with one scale, such as a variogram map.
type Surface struct {
	Title, Caption string
	X, Y           string
	// Raster needs its Grid, Values and Colours.
	Raster Layer
}

func (s Surface) view() view { return alone(s) }

func (s Surface) draw(width float64) *drawing {
	const top = 6
	b := s.Raster.Grid.Bound()
	y := ruler{Axis: Axis{Label: s.Y}, low: b.Bottom(), high: b.Top(), end: top}
	left := y.labelWidth()
	scale := min((width-left-22)/(b.Right()-b.Left()), 360/(b.Top()-b.Bottom()))
	y.start = top + scale*(b.Top()-b.Bottom())
	x := ruler{Axis{Label: s.X}, b.Left(), b.Right(), left, left + scale*(b.Right()-b.Left())}
	d := &drawing{Title: s.Title, Caption: s.Caption, Width: width, Height: math.Round(y.start) + 2*lineHeight + 4}
	drawAxes(d, x, y)
	s.Raster.drawRaster(d, frame{left: b.Left() - left/scale, top: b.Top() + top/scale, scale: scale})
	s.Raster.Colours.explain(d)
	return d
}
