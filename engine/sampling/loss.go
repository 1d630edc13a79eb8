package sampling

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"
)

// misclassification returns the probability that a block ends up on the wrong
// side of a limit, once samples yet to be taken have removed the given share of
// its variance. Now its mean lies so many standard errors, z, from the limit.
//
// The true score and its next prediction are jointly normal with correlation
// √share, and fall on different sides with probability 2T(z, √(1/share − 1)).
func misclassification(z, share float64) float64 {
	switch z = math.Abs(z); {
	case share >= 1 || z > 9:
		return 0
	case share <= 0:
		return tail(z)
	}
	return 2 * owenT(z, math.Sqrt((1-share)/share))
}

func tail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

var legendre = func() (rule struct{ nodes, weights [12]float64 }) {
	quad.Legendre{}.FixedLocations(rule.nodes[:], rule.weights[:], 0, 1)
	return rule
}()

// owenT is Owen's T(h, a) = ∫₀ᵃ exp(−h²(1 + x²)/2) / (2π(1 + x²)) dx, for h, a ≥ 0.
func owenT(h, a float64) (sum float64) {
	if a > 1 {
		p, q := tail(h), tail(a*h)
		return max(0, (p+q)/2-p*q-owenT(a*h, 1/a))
	}
	for i, node := range legendre.nodes {
		v := 1 + a*a*node*node
		sum += legendre.weights[i] * math.Exp(-h*h*v/2) / v
	}
	return sum * a / (2 * math.Pi)
}

// loss returns the block's expected misclassified area, over all limits.
func (b *Block) loss(share float64) (area float64) {
	for _, p := range b.Exceedance {
		area += b.Area * misclassification(math.Sqrt2*math.Erfinv(2*p-1), share)
	}
	return area
}

const curveSteps = 32

// lossCurve tabulates a block's loss for the search, at even steps of
// √share / (√share + √(1 − share)), in which it is smooth at both ends.
type lossCurve [curveSteps + 1]float64

func (c *lossCurve) set(b *Block) {
	for k := range c {
		c[k] = b.loss(float64(k*k) / float64(k*k+(curveSteps-k)*(curveSteps-k)))
	}
}

func (c *lossCurve) at(share float64) float64 {
	if share >= 1 {
		return 0
	}
	root := math.Sqrt(share)
	position := curveSteps * root / (root + math.Sqrt(1-share))
	k := min(int(position), curveSteps-1)
	return c[k] + (position-float64(k))*(c[k+1]-c[k])
}
