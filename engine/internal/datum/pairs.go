package datum

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// pairOrder is that of the rules in depth, which are good to about 1e-3 of the sill.
const pairOrder = 4

// Pairs is the geometry of some items among themselves. It gives their covariance
// under one variogram after another, quickly and closely enough for a likelihood.
type Pairs struct {
	items []Item
	// flat serves terms that are the same all the way down, and deep the others. Each
	// has the pairs of the upper triangle, and then each composite's aliquot with itself.
	flat, deep lags
}

// lags are weighted offsets, in a run for each pair.
type lags struct {
	dx, dy, down, weights []float64
	ends                  []int32
}

// Pairer makes and evaluates pairs for one goroutine.
type Pairer struct {
	book                    ruleBook
	across                  points
	u, values, of, loadings []float64
}

// NewPairs returns those of some of the data.
func (w *Pairer) NewPairs(d *Data, members []int32) *Pairs {
	if w.book == nil {
		w.book = ruleBook{}
	}
	p, order := new(Pairs), pairOrder
	if d.longest == 0 {
		order = 1
	}
	for _, i := range members {
		p.items = append(p.items, d.Items[i])
	}
	for a := range p.items {
		for b := a; b < len(p.items); b++ {
			one, other, nodes := &p.items[a], &p.items[b], order
			if one.X != other.X || one.Y != other.Y {
				nodes = max(1, order-1) // the covariance of two spots has no corner
			}
			p.add(w.between(one, other), w.book.of(one.Depth, other.Depth, nodes))
		}
	}
	for _, it := range p.items {
		if it.Mix != nil {
			p.add(onePoint, w.book.of(it.Depth, it.Depth, order))
		}
	}
	return p
}

func (p *Pairs) add(across points, down rule) {
	f, d := &p.flat, &p.deep
	f.dx, f.dy, f.weights = append(f.dx, across.dx...), append(f.dy, across.dy...), append(f.weights, across.weights...)
	for j, weight := range across.weights {
		for k, share := range down.weights {
			d.dx, d.dy, d.down, d.weights = append(d.dx, across.dx[j]), append(d.dy, across.dy[j]), append(d.down, down.apart[k]), append(d.weights, weight*share)
		}
	}
	f.ends, d.ends = append(f.ends, int32(len(f.dx))), append(d.ends, int32(len(d.dx)))
}

// between returns a rule for the offset between two points, one in each item.
func (w *Pairer) between(a, b *Item) points {
	r := &w.across
	r.dx, r.dy, r.weights = r.dx[:0], r.dy[:0], r.weights[:0]
	add := func(dx, dy, weight float64) {
		r.dx, r.dy, r.weights = append(r.dx, a.X-b.X+dx), append(r.dy, a.Y-b.Y+dy), append(r.weights, weight)
	}
	if a.radius() < b.radius() {
		a, b = b, a
	}
	switch distance := math.Hypot(a.X-b.X, a.Y-b.Y); {
	case a.Mix == nil:
		add(0, 0, 1)
	case b.Mix != nil && distance < 1e-3*a.radius() && a.radius() < 1.001*b.radius():
		p := a.pointsAt(nearby)
		for i, weight := range p.weights {
			// A node lies about a quarter of a step from the rest of what it stands for.
			add(0.23*math.Sqrt(weight*a.Mix.Area.Area()), 0, weight*weight)
			for j := range i {
				add(p.dx[i]-p.dx[j], p.dy[i]-p.dy[j], 2*weight*p.weights[j])
			}
		}
	case distance < 1.3*(a.radius()+b.radius()):
		p, q := a.pointsAt(nearby), b.pointsAt(afar)
		for i, weight := range p.weights {
			for j, other := range q.weights {
				add(p.dx[i]-q.dx[j], p.dy[i]-q.dy[j], weight*other)
			}
		}
	default:
		xx, xy, yy := a.pointsAt(afar).spread()
		xx2, xy2, yy2 := b.pointsAt(afar).spread()
		along := math.Sqrt(xx + xx2)
		lean := (xy + xy2) / along
		rest := math.Sqrt(max(0, yy+yy2-lean*lean))
		for _, s := range [4][2]float64{{-1, -1}, {-1, 1}, {1, -1}, {1, 1}} {
			add(s[0]*along, s[0]*lean+s[1]*rest, 0.25)
		}
	}
	return *r
}

// Fill adds the upper triangle of the items' covariance to rows that lie stride
// apart. It sets within, for each composite, to the variance of its aliquots about their own mean.
func (w *Pairer) Fill(upper []float64, stride int, within []float64, p *Pairs, c *Covariance) {
	clear(within)
	for part := range c.loadings {
		w.loadings = w.loadings[:0]
		for _, it := range p.items {
			w.loadings = append(w.loadings, c.loading(part, it.Variable, it.Depth))
		}
		means := w.means(p, c, part)
		for a, own := range w.loadings {
			others := w.loadings[a:]
			row, some := upper[a*stride+a:][:len(others)], means[:len(others)]
			for b, other := range others {
				row[b] += own * other * some[b]
			}
			means = means[len(others):]
		}
		for a, it := range p.items {
			if it.Mix != nil {
				within[a], means = within[a]+w.loadings[a]*w.loadings[a]*means[0], means[1:]
			}
		}
	}
	for a := range p.items {
		it := &p.items[a]
		if it.Mix != nil {
			whole := max(0, within[a]+c.nuggets[0][0]-upper[a*stride+a])
			upper[a*stride+a] += whole / float64(it.Mix.Aliquots)
			within[a] = whole - whole/float64(it.Mix.Aliquots)
			continue
		}
		for b := a; b < len(p.items); b++ {
			if other := &p.items[b]; other.X == it.X && other.Y == it.Y && other.Depth == it.Depth && other.Mix == nil {
				upper[a*stride+b] += c.nuggets[it.Variable][other.Variable]
			}
		}
	}
}

// means returns each pair's mean correlation under one part.
func (w *Pairer) means(p *Pairs, c *Covariance, part int) []float64 {
	shape, l := &c.shapes.Parts[part], &p.flat
	if shape.Vertical > 0 {
		l = &p.deep
	}
	w.u, w.values = reuse.Resize(w.u, len(l.dx)), reuse.Resize(w.values, len(l.dx))
	if simd.Distances(w.u, l.dx, l.dy, 0, 0, &shape.Metric); shape.Vertical > 0 {
		simd.Distances(w.values, w.u, l.down, 0, 0, &simd.Metric{1, 0, 0, 1 / shape.Vertical})
		w.u, w.values = w.values, w.u
	}
	clear(w.values)
	if shape.Add(w.values, w.u, 1); len(l.ends) == len(l.dx) {
		return w.values
	}
	w.of = reuse.Resize(w.of, len(l.ends))
	var from int32
	for k, end := range l.ends {
		var sum float64
		for j, v := range w.values[from:end] {
			sum += v * l.weights[int(from)+j]
		}
		w.of[k], from = sum, end
	}
	return w.of
}
