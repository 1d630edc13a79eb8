package flexible

import (
	"math"
	"slices"
)

// steps is the number of straight pieces of a warp.
const steps = 16

// taper is how fast a warp steepens above the greatest sample. There the value
// grows only as the score to the power 1/taper, so means stay bounded although
// no value is impossible.
const taper = 2

// knots divide the span of the samples' logarithms into equal steps.
type knots struct{ first, width float64 }

func (k knots) last() float64 { return k.first + steps*k.width }

// visible makes 0 of a value below a thousandth of the least sample or limit.
// Nothing is known of the distribution so far down, where it can span many powers of ten.
func (k knots) visible(value float64) float64 {
	if value < 1e-3*math.Exp(k.first) {
		return 0
	}
	return value
}

// step returns the piece that holds the logarithm x, the end ones going on for ever.
func (k knots) step(x float64) int { return int(max(0, min((x-k.first)/k.width, steps-1))) }

// run returns what the slope of step j multiplies in the score of x, if x lies
// on that step.
func (k knots) run(j int, x float64) float64 {
	if over := x - k.last(); over > 0 {
		return k.width + math.Expm1(taper*over)/taper
	}
	return x - k.first - float64(j)*k.width
}

// tapered draws a logarithm above the last knot towards it, as a warp does.
func (k knots) tapered(x float64) float64 {
	if over := x - k.last(); over > 0 {
		return k.last() + math.Log1p(taper*over)/taper
	}
	return x
}

// warp is an increasing map from the logarithm of a value to a normal score.
type warp struct {
	knots
	slopes [steps]float64
	scores [steps + 1]float64
}

// newWarp returns the warp that takes the first knot to origin.
func newWarp(k knots, slopes [steps]float64, origin float64) warp {
	w := warp{knots: k, slopes: slopes}
	w.scores[0] = origin
	for j, slope := range slopes {
		w.scores[j+1] = w.scores[j] + slope*k.width
	}
	return w
}

func (w *warp) score(x float64) float64 {
	j := w.step(x)
	return w.scores[j] + w.slopes[j]*w.run(j, x)
}

// slope returns the derivative of score.
func (w *warp) slope(x float64) float64 {
	return w.slopes[w.step(x)] * math.Exp(taper*max(0, x-w.last()))
}

// logValue undoes score.
func (w *warp) logValue(score float64) float64 {
	if over := score - w.scores[steps]; over > 0 {
		return w.last() + math.Log1p(taper*over/w.slopes[steps-1])/taper
	}
	j, _ := slices.BinarySearch(w.scores[1:steps], score)
	return w.first + float64(j)*w.width + (score-w.scores[j])/w.slopes[j]
}
