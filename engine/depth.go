package engine

// Depth is an interval below the ground's surface, in metres. One without
// thickness is a single depth, and the zero value is the surface.
type Depth struct{ Top, Bottom float64 }

// Thickness returns the interval's length.
func (d Depth) Thickness() float64 { return d.Bottom - d.Top }

// Middle returns the depth halfway down the interval.
func (d Depth) Middle() float64 { return (d.Top + d.Bottom) / 2 }

// Slice returns the k-th from the top of count equal parts.
func (d Depth) Slice(k, count int) Depth {
	if count == 1 {
		return d
	}
	step := d.Thickness() / float64(count)
	return Depth{d.Top + float64(k)*step, d.Top + float64(k+1)*step}
}

// At returns the same place over an interval of depth. A cell or a parcel is then
// a layer of ground. A point is a sample that is taken over the interval, with
// one nugget whatever its length. Depth counts only where the samples have one.
func (s Support) At(d Depth) Support {
	s.depth = d
	return s
}

// Depth returns the interval that [Support.At] gave.
func (s Support) Depth() Depth { return s.depth }
