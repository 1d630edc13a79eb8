package delaunay

import (
	"maps"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"
)

func lattice(side int, origin, step, angle float64) (xs, ys []float64) {
	sin, cos := math.Sincos(angle)
	for i := range side * side {
		u, v := step*float64(i%side), step*float64(i/side)
		xs, ys = append(xs, origin+u*cos-v*sin), append(ys, origin+u*sin+v*cos)
	}
	return xs, ys
}

func scatter(n int) (xs, ys []float64) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range n {
		xs, ys = append(xs, rng.Float64()), append(ys, rng.Float64())
	}
	return xs, ys
}

func layouts() map[string]*Mesh {
	var ringX, ringY []float64
	for i := range 40 {
		sin, cos := math.Sincos(float64(i) * math.Pi / 20)
		ringX, ringY = append(ringX, cos), append(ringY, sin)
	}
	return map[string]*Mesh{
		"scatter": New(scatter(300)), "ring": New(ringX, ringY),
		"lattice": New(lattice(12, 1e7, 25, 0)), "tenths": New(lattice(12, 1e7, 0.1, 0)),
		"turned": New(lattice(12, 1e7, 10, 0.3)), "turned at 0": New(lattice(12, 0, 0.1, 0.3)),
		"fan": New([]float64{0, 1, 2, 3, 4, 5, 2}, []float64{0, 1, 2, 3, 4, 5, 7}),
	}
}

// bigInCircle is the determinant in arithmetic wide enough to be exact.
func bigInCircle(a, b, c, d point) int {
	n := func() *big.Float { return new(big.Float).SetPrec(2000) }
	var x, y [3]*big.Float
	for i, p := range []point{a, b, c} {
		x[i], y[i] = n().Sub(big.NewFloat(p.x), big.NewFloat(d.x)), n().Sub(big.NewFloat(p.y), big.NewFloat(d.y))
	}
	det := n()
	for i := range 3 {
		j, k := (i+1)%3, (i+2)%3
		det.Add(det, n().Mul(n().Add(n().Mul(x[i], x[i]), n().Mul(y[i], y[i])), n().Sub(n().Mul(x[j], y[k]), n().Mul(y[j], x[k]))))
	}
	return det.Sign()
}

func TestCirclesAreEmptyAndEveryPointIsUsed(t *testing.T) {
	for name, m := range layouts() {
		if len(m.triangles) != 2*len(m.points)-2 {
			t.Errorf("%s: %d triangles and ghosts for %d points", name, len(m.triangles), len(m.points))
		}
		for c := range m.Triangles() {
			a, b, d := m.points[c[0]], m.points[c[1]], m.points[c[2]]
			if !(orient(a, b, d) > 0) {
				t.Fatalf("%s: triangle %v does not turn left", name, c)
			}
			for _, v := range m.Neighbours(c[0], nil) {
				if bigInCircle(a, b, d, m.points[v]) > 0 {
					t.Fatalf("%s: point %d is in the circle of %v", name, v, c)
				}
			}
		}
	}
}

func TestOrderOfPointsDoesNotMatter(t *testing.T) {
	xs, ys := lattice(9, 1e7, 5, 0)
	centres := func() map[point]bool {
		set := map[point]bool{}
		for c := range New(xs, ys).Triangles() {
			set[point{xs[c[0]] + xs[c[1]] + xs[c[2]], ys[c[0]] + ys[c[1]] + ys[c[2]]}] = true
		}
		return set
	}
	want := centres()
	xs, ys = append(xs, xs[:20]...), append(ys, ys[:20]...)
	slices.Reverse(xs)
	slices.Reverse(ys)
	if len(want) != 128 || !maps.Equal(centres(), want) {
		t.Error("reversing and repeating points changed the triangles")
	}
}

func TestPointsOnALineGiveNothing(t *testing.T) {
	for n := range 5 {
		line := []float64{1, 1, 2, 3}[:n]
		if m := New(line, line); !m.Empty() || m.NewCursor().Natural(1, 1) != nil {
			t.Errorf("%d points gave triangles", n)
		}
	}
}

func TestWeightsGiveBackThePlace(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for name, m := range layouts() {
		c := m.NewCursor()
		for corner := range m.Triangles() {
			a, b := m.points[corner[0]], m.points[corner[1]]
			for _, f := range []float64{0, 1e-9, 0.5, rng.Float64()} {
				p := point{a.x + f*(b.x-a.x), a.y + f*(b.y-a.y)}
				for _, weigh := range []func(x, y float64) []Weight{c.Linear, c.Natural} {
					var dx, dy, least float64
					for _, w := range weigh(p.x, p.y) {
						dx, dy, least = dx+w.Share*(m.points[w.Index].x-p.x), dy+w.Share*(m.points[w.Index].y-p.y), min(least, w.Share)
					}
					if !(math.Hypot(dx, dy) < 1e-8*math.Hypot(b.x-a.x, b.y-a.y)) || !(least >= -1e-9) {
						t.Fatalf("%s at %v: off by %g, %g, least weight %g", name, p, dx, dy, least)
					}
				}
			}
		}
	}
}

// nearer clips a convex polygon to the places nearer to a than to b.
func nearer(polygon []point, a, b point) (clipped []point) {
	side := func(p point) float64 { return (p.x-(a.x+b.x)/2)*(a.x-b.x) + (p.y-(a.y+b.y)/2)*(a.y-b.y) }
	for i, p := range polygon {
		q := polygon[(i+1)%len(polygon)]
		if side(p) >= 0 {
			clipped = append(clipped, p)
		}
		if side(p)*side(q) < 0 {
			f := side(p) / (side(p) - side(q))
			clipped = append(clipped, point{p.x + f*(q.x-p.x), p.y + f*(q.y-p.y)})
		}
	}
	return clipped
}

func TestSibsonWeightsAreStolenAreas(t *testing.T) {
	for _, m := range []*Mesh{New(scatter(40)), New(lattice(5, 0, 0.25, 0))} {
		area := func(polygon []point, owner point) (cell []point, sum float64) {
			for _, other := range m.points {
				polygon = nearer(polygon, owner, other)
			}
			for i, p := range polygon {
				sum += cross(p, polygon[(i+1)%len(polygon)])
			}
			return polygon, sum
		}
		for i := range 49 {
			p := point{0.3 + 0.05*float64(i%7), 0.375 + 0.05*float64(i/7)}
			cell, whole := area([]point{{-50, -50}, {50, -50}, {50, 50}, {-50, 50}}, p)
			got := make([]float64, len(m.points))
			for _, w := range m.NewCursor().Natural(p.x, p.y) {
				got[w.Index] = w.Share
			}
			for v, owner := range m.points {
				if _, stolen := area(cell, owner); !(math.Abs(got[v]-stolen/whole) < 1e-9) {
					t.Fatalf("at %v point %d has weight %v, want %v", p, v, got[v], stolen/whole)
				}
			}
		}
	}
}

func BenchmarkMillionPoints(b *testing.B) {
	run := func(xs, ys []float64) func(*testing.B) {
		return func(b *testing.B) {
			for b.Loop() {
				New(xs, ys)
			}
		}
	}
	b.Run("scatter", run(scatter(1e6)))
	b.Run("lattice", run(lattice(1000, 1e7, 0.1, 0)))
}
