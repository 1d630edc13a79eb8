package hked

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/weight"
)

// rule turns the errors into a factor on kriging's variance.
type rule struct {
	way Way
	// neighbours is the bandwidth of the ways Geographic and Direct.
	neighbours int
	// width is the others' bandwidth, in normal scores, and curve their sums at
	// each knot.
	width float64
	curve [knots]sums
	// The factor is level · ratio^strength.
	level, strength float64
}

func (r *rule) factor(logRatio float64) float64 { return r.level * math.Exp(r.strength*logRatio) }

// sums are the weighted sums of 1, t, t², q and qt, for scores t and squared
// errors q.
type sums struct{ w, t, tt, q, qt float64 }

func (s *sums) add(w, t, q float64) {
	s.w, s.t, s.tt, s.q, s.qt = s.w+w, s.t+w*t, s.tt+w*t*t, s.q+w*q, s.qt+w*q*t
}

// prior is the weight, in samples, that the site's variance has in every local
// one. It keeps a patch of equal values from claiming certainty.
const prior = 3

// level returns the logarithm of the mean of q.
func (s *sums) level() float64 { return math.Log((max(s.q, 0) + prior) / (s.w + prior)) }

// line returns log E q at the score t, where that is linear in t. For normal
// scores of variance v, a slope b moves their mean by bv when they are weighted by
// q, and raises the mean of q by exp(b²v/2), which gives both in closed form.
func (s *sums) line(t float64) float64 {
	if s.w < 1e-9 {
		return 0
	}
	centre := s.t / s.w
	v := (s.tt - centre*s.t + prior) / (s.w + prior)
	b := (s.qt - centre*s.q) / (max(s.q, 0) + prior) / v
	spread := 3 * math.Sqrt(v)
	return s.level() + b*max(-spread, min(spread, t-centre)) - b*b*v/2
}

// bisquare weighs a squared distance under a squared bandwidth.
func bisquare(d2, b2 float64) float64 {
	if d2 >= b2 {
		return 0
	}
	return weight.Bisquare(d2 / b2)
}

// around returns the log ratio from the sums of the samples around a place.
func (r *rule) around(s *sums, t float64) float64 {
	if r.way == Direct {
		return s.level()
	}
	return s.line(t)
}

// atKnot returns the weight at a knot of a sample with score t.
func (r *rule) atKnot(k int, t float64) float64 {
	d := t - knotScore(float64(k))
	return bisquare(d*d, r.width*r.width)
}

func curveRule(m *misses, way Way, width float64) rule {
	r := rule{way: way, width: width}
	for k := range r.curve {
		for i, t := range m.score {
			r.curve[k].add(m.weight[i]*r.atKnot(k, t), t, m.square(m.u[i]))
		}
	}
	return r
}

// between returns the knot below a score, and the share of the next.
func between(t float64) (k int, share float64) {
	position := (t/reach + 1) / 2 * (knots - 1)
	k = min(int(position), knots-2)
	return k, position - float64(k)
}

// onCurve returns the log ratio at a score.
func (r *rule) onCurve(t float64) float64 {
	k, share := between(t)
	return (1-share)*r.curve[k].line(t) + share*r.curve[k+1].line(t)
}

// logRatio returns the log of the local variance over the site's, at the absent sample.
func (a *absence) logRatio(m *misses, r *rule) float64 {
	i, t := a.sample, m.score[a.sample]
	if r.neighbours > 0 {
		var s sums
		for k, other := range a.around[:r.neighbours] {
			j, u := other.Index, m.u[other.Index]
			if k < len(a.u) {
				u = a.u[k]
			}
			s.add(m.weight[j]*bisquare(other.Distance2, a.around[r.neighbours-1].Distance2), m.score[j], m.square(u))
		}
		return r.around(&s, t)
	}
	line := func(knot int) float64 {
		s := r.curve[knot]
		s.add(-m.weight[i]*r.atKnot(knot, t), t, m.square(m.u[i]))
		for k, u := range a.u {
			j := a.around[k].Index
			change := m.weight[j] * r.atKnot(knot, m.score[j]) * (m.square(u) - m.square(m.u[j]))
			s.q, s.qt = s.q+change, s.qt+change*m.score[j]
		}
		return s.line(t)
	}
	k, share := between(t)
	return (1-share)*line(k) + share*line(k+1)
}
