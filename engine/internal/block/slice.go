package block

import (
	"math"

	"github.com/paulmach/orb"
)

// slices cuts the outline along a lattice into about count pieces. A block
// that fills little of its bound, like a bent road, gets a finer lattice.
func (o *outline) slices(count int) []moments {
	width, height := o.bound.Max[0]-o.bound.Min[0], o.bound.Max[1]-o.bound.Min[1]
	var pieces []moments
	for cells, try := float64(count), 0; try < 8 && 2*len(pieces) <= count; cells, try = 2.5*cells, try+1 {
		// The odd offset keeps common shapes away from a tie in the rounding.
		rows := max(1, min(math.Floor(math.Sqrt(cells*height/width)+0.47), cells))
		columns := max(1, math.Floor(cells/rows+0.47))
		pieces = pieces[:0]
		cut(o.rings, 0, o.bound.Min[0], o.bound.Max[0], int(columns), func(strip []orb.Ring) {
			cut(strip, 1, o.bound.Min[1], o.bound.Max[1], int(rows), func(piece []orb.Ring) {
				if m := momentsOf(piece, piece[0][0]); m.area > 1e-9*o.area {
					pieces = append(pieces, m)
				}
			})
		})
	}
	if len(pieces) == 0 {
		return []moments{{area: o.area}}
	}
	return pieces
}

// cut divides rings into count equal bands between lo and hi on an axis, by
// halving, and visits the bands that are not empty.
func cut(rings []orb.Ring, axis int, lo, hi float64, count int, visit func([]orb.Ring)) {
	switch {
	case len(rings) == 0:
	case count == 1:
		visit(rings)
	default:
		half := count / 2
		at := lo + (hi-lo)*float64(half)/float64(count)
		cut(clip(rings, axis, at, -1), axis, lo, at, half, visit)
		cut(clip(rings, axis, at, 1), axis, at, hi, count-half, visit)
	}
}

// clip keeps what lies on one side of a line. A ring that falls apart stays
// joined along the line, which adds nothing to any integral.
func clip(rings []orb.Ring, axis int, at, side float64) []orb.Ring {
	var kept []orb.Ring
	for _, ring := range rings {
		out := make(orb.Ring, 0, min(len(ring)+2, 64))
		for i, p := range ring {
			q := ring[(i+1)%len(ring)]
			dp, dq := side*(p[axis]-at), side*(q[axis]-at)
			if dp >= 0 {
				out = append(out, p)
			}
			if dp*dq < 0 {
				t := dp / (dp - dq)
				out = append(out, orb.Point{p[0] + t*(q[0]-p[0]), p[1] + t*(q[1]-p[1])})
			}
		}
		if len(out) >= 3 {
			kept = append(kept, out)
		}
	}
	return kept
}
