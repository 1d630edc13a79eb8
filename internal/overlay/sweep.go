package overlay

import (
	"cmp"
	"iter"
	"slices"

	"github.com/paulmach/orb"
)

// edge is a side of a shape, with its lower end first.
type edge struct {
	low, high orb.Point
	shape     int
}

func (e edge) xAt(y float64) float64 {
	return e.low[0] + (e.high[0]-e.low[0])*((y-e.low[1])/(e.high[1]-e.low[1]))
}

func edgesOf(shapes []shape) iter.Seq[edge] {
	return func(yield func(edge) bool) {
		for k, s := range shapes {
			for _, polygon := range s.polygons {
				for _, ring := range polygon {
					for i, p := range ring {
						q := ring[(i+1)%len(ring)]
						if cmp.Or(cmp.Compare(p[1], q[1]), cmp.Compare(p[0], q[0])) > 0 {
							p, q = q, p
						}
						if !yield(edge{p, q, k}) {
							return
						}
					}
				}
			}
		}
	}
}

const noFeature = -1

// cover is a class, with the feature that gives it and the next of another class beneath, if there is one.
type cover struct{ class, over, under int }

// trapezoid is evenly covered ground between two edges that span the same heights.
type trapezoid struct {
	left, right edge
	cover
}

func (t *trapezoid) touches(b orb.Bound) bool {
	bottom, top := max(b.Bottom(), t.left.low[1]), min(b.Top(), t.left.high[1])
	return bottom <= top && min(t.left.xAt(bottom), t.left.xAt(top)) <= b.Right() && max(t.right.xAt(bottom), t.right.xAt(top)) >= b.Left()
}

func (t *trapezoid) clip(block orb.MultiPolygon) orb.MultiPolygon {
	for _, side := range [...]halfPlane{below(1, t.left.high[1]), below(1, t.left.low[1]).opposite(), {t.left.high, t.left.low}, {t.right.low, t.right.high}} {
		block = side.clip(block)
	}
	return block
}

// sweep cuts a box into level bands in which no edge ends or crosses another, and those along the edges.
func sweep(box orb.Bound, shapes []shape) (all []trapezoid) {
	if !(box.Top() > box.Bottom()) {
		return nil
	}
	edges := slices.DeleteFunc(slices.Collect(edgesOf(shapes)), func(e edge) bool { return e.low[1] == e.high[1] })
	heights := breaks(box, edges)
	for i := range len(heights) - 1 {
		all = appendBand(all, box, heights[i], heights[i+1], edges, shapes)
	}
	if !slices.ContainsFunc(all, func(t trapezoid) bool { return t.cover != all[0].cover }) {
		return []trapezoid{{edge{low: box.Min, high: box.LeftTop()}, edge{low: box.RightBottom(), high: box.Max}, all[0].cover}}
	}
	return slices.Clone(all)
}

func breaks(box orb.Bound, edges []edge) []float64 {
	heights := []float64{box.Bottom(), box.Top()}
	for i, e := range edges {
		heights = append(heights, e.low[1], e.high[1])
		for _, other := range edges[:i] {
			bottom, top := max(e.low[1], other.low[1]), min(e.high[1], other.high[1])
			if lower, upper := e.xAt(bottom)-other.xAt(bottom), e.xAt(top)-other.xAt(top); bottom < top && lower*upper < 0 {
				heights = append(heights, bottom+(top-bottom)*lower/(lower-upper))
			}
		}
	}
	slices.Sort(heights)
	return slices.Compact(heights)
}

func appendBand(all []trapezoid, box orb.Bound, bottom, top float64, edges []edge, shapes []shape) []trapezoid {
	var crossing []edge
	for _, e := range edges {
		if e.low[1] <= bottom && e.high[1] >= top {
			crossing = append(crossing, edge{orb.Point{e.xAt(bottom), bottom}, orb.Point{e.xAt(top), top}, e.shape})
		}
	}
	across := func(e edge) float64 { return e.low[0] + e.high[0] }
	slices.SortStableFunc(crossing, func(a, b edge) int { return cmp.Compare(across(a), across(b)) })
	upright := func(x float64) edge { return edge{low: orb.Point{x, bottom}, high: orb.Point{x, top}} }
	first, left, inside := len(all), upright(box.Left()), make([]bool, len(shapes))
	for i, right := range append(crossing, upright(box.Right())) {
		if across(right) > across(left) {
			if c := coverOf(shapes, inside); len(all) > first && all[len(all)-1].cover == c {
				all[len(all)-1].right = right
			} else {
				all = append(all, trapezoid{left, right, c})
			}
			left = right
		}
		if i < len(crossing) {
			inside[right.shape] = !inside[right.shape]
		}
	}
	return all
}

func coverOf(shapes []shape, inside []bool) cover {
	top := slices.Index(inside, true)
	if top < 0 {
		return cover{Outside, noFeature, noFeature}
	}
	for k, s := range shapes {
		if inside[k] && s.class != shapes[top].class {
			return cover{shapes[top].class, shapes[top].feature, s.feature}
		}
	}
	return cover{shapes[top].class, noFeature, noFeature}
}
