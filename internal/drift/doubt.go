package drift

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
)

// A fitted decay is not the true one. To first order, an error in it adds a multiple of the term's
// derivative. So those derivatives join the trend, as terms whose priors say how large such errors are.

// errorKind is one way in which the logarithm of the distance may be off.
type errorKind struct {
	name string
	// size is the prior standard deviation, and pattern says where it applies,
	// given the distance over that of the half, and the direction from a stack.
	size    float64
	pattern func(u, east, north float64) float64
}

// errorKinds has first the anyOrigin that need no stack.
var errorKinds = []errorKind{
	{"reach", 0.3, func(_, _, _ float64) float64 { return 1 }},
	{"tail", 0.3, func(u, _, _ float64) float64 { return (u - 1) / (u + 1) }},
	{"east", 0.15, func(_, east, _ float64) float64 { return east }},
	{"north", 0.15, func(_, _, north float64) float64 { return north }},
	{"along the axes", 0.15, func(_, east, north float64) float64 { return east*east - north*north }},
	{"along the diagonals", 0.15, func(_, east, north float64) float64 { return 2 * east * north }},
}

const anyOrigin = 2

// addDoubts gives every distance its terms of error, which [Trend.Distances] fills in.
func (d *design) addDoubts(samples int) {
	for k := range d.distances {
		term, kinds := &d.distances[k], errorKinds
		if term.stacks == nil {
			kinds = kinds[:anyOrigin]
		}
		for _, kind := range kinds {
			term.doubts = append(term.doubts, len(d.Covariates))
			d.Covariates = append(d.Covariates, engine.Covariate{Name: "decay from " + term.name + ": " + kind.name, Values: make([]float64, samples), Prior: 1})
		}
	}
}

// zero clears a distance's terms.
func (d *distance) zero(terms []float64) {
	terms[d.term] = 0
	for _, term := range d.doubts {
		terms[term] = 0
	}
}

// addAt adds a share of the terms at a point, which is the given distance away.
func (d *distance) addAt(terms []float64, p orb.Point, distance, share float64) {
	if terms[d.term] += share * d.at(distance); d.doubts == nil || distance <= 0 {
		return
	}
	const step = 1.1
	derivative := (d.at(distance/step) - d.at(distance*step)) / (2 * math.Log(step))
	var east, north float64
	least := math.Inf(1)
	for _, stack := range d.stacks {
		if r := planar.Distance(stack, p); r < least {
			least, east, north = r, (p[0]-stack[0])/r, (p[1]-stack[1])/r
		}
	}
	for k, term := range d.doubts {
		terms[term] += share * derivative * errorKinds[k].size * errorKinds[k].pattern(distance/d.half, east, north)
	}
}
