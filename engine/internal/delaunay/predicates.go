package delaunay

import "math"

// orient returns twice the signed area of a, b, c: positive if they turn left.
// Its sign is exact, and its relative error below 1e-11.
func orient(a, b, c point) float64 {
	left, right := (a.x-c.x)*(b.y-c.y), (a.y-c.y)*(b.x-c.x)
	det, size := left-right, math.Abs(left)+math.Abs(right)
	if math.Abs(det) >= 1e-4*size {
		return det
	}
	var room [2][2][2]float64
	var terms [16]float64
	ax, ay := a.minus(c, &room[0])
	bx, by := b.minus(c, &room[1])
	det = 0
	for _, term := range exactCross(terms[:0], ax, ay, bx, by) {
		det += term
	}
	return det
}

// inCircle reports whether d is inside the circle through the left-turning
// a, b, c. Of four points on one circle, the last by x and then y counts as
// just outside that of the others, so every point set has one triangulation.
func inCircle(a, b, c, d point) bool {
	ax, ay, bx, by, cx, cy := a.x-d.x, a.y-d.y, b.x-d.x, b.y-d.y, c.x-d.x, c.y-d.y
	a2, b2, c2 := ax*ax+ay*ay, bx*bx+by*by, cx*cx+cy*cy
	det := a2*(bx*cy-by*cx) + b2*(cx*ay-cy*ax) + c2*(ax*by-ay*bx)
	size := a2*(math.Abs(bx*cy)+math.Abs(by*cx)) + b2*(math.Abs(cx*ay)+math.Abs(cy*ax)) + c2*(math.Abs(ax*by)+math.Abs(ay*bx))
	if math.Abs(det) <= 2e-15*size { // rounding errs by under 11 × 2⁻⁵³ of size
		det = exactInCircle(a, b, c, d)
	}
	switch {
	case det != 0:
		return det > 0
	case a.before(d) && b.before(d) && c.before(d):
		return false
	case b.before(a) && c.before(a):
		return orient(b, c, d) > 0
	case c.before(b):
		return orient(c, a, d) > 0
	}
	return orient(a, b, d) > 0
}

// exactInCircle returns a number with the sign of inCircle's determinant.
func exactInCircle(a, b, c, d point) float64 {
	var room [3][2][2]float64
	ax, ay := a.minus(d, &room[0])
	bx, by := b.minus(d, &room[1])
	cx, cy := c.minus(d, &room[2])
	x, y := [3]expansion{ax, bx, cx}, [3]expansion{ay, by, cy}
	var liftTerms, crossTerms [16]float64
	var detTerms [48]float64
	det := expansion(detTerms[:0])
	for i := range 3 {
		j, k := (i+1)%3, (i+2)%3
		lift := expansion(liftTerms[:0]).plusProduct(1, x[i], x[i]).plusProduct(1, y[i], y[i])
		det = det.plusProduct(1, lift, exactCross(crossTerms[:0], x[j], y[j], x[k], y[k]))
	}
	if len(det) == 0 {
		return 0
	}
	return det[len(det)-1]
}

// expansion is a number held exactly, as the sum of non-zero terms that grow
// in size and share no bit (Shewchuk 1997).
type expansion []float64

// plus returns e + v, in e's storage.
func (e expansion) plus(v float64) expansion {
	if v == 0 {
		return e
	}
	sum := e[:0]
	for _, term := range e {
		rounded := v + term
		part := rounded - v
		if lost := (v - (rounded - part)) + (term - part); lost != 0 {
			sum = append(sum, lost)
		}
		v = rounded
	}
	if v != 0 {
		sum = append(sum, v)
	}
	return sum
}

// plusProduct returns e + sign·f·g, in e's storage.
func (e expansion) plusProduct(sign float64, f, g expansion) expansion {
	for _, u := range f {
		for _, v := range g {
			rounded := float64(sign * u * v) // the conversion forbids fusing
			e = e.plus(math.FMA(sign*u, v, -rounded)).plus(rounded)
		}
	}
	return e
}

func exactCross(room, ax, ay, bx, by expansion) expansion {
	return room.plusProduct(1, ax, by).plusProduct(-1, ay, bx)
}

type point struct{ x, y float64 }

func (p point) before(q point) bool { return p.x < q.x || p.x == q.x && p.y < q.y }

// minus returns p − q exactly.
func (p point) minus(q point, room *[2][2]float64) (x, y expansion) {
	return expansion(room[0][:0]).plus(p.x).plus(-q.x), expansion(room[1][:0]).plus(p.y).plus(-q.y)
}
