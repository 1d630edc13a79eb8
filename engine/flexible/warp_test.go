package flexible

import (
	"fmt"
	"math"
	"testing"
)

func TestWarpIsUndoneAndHasItsSlope(t *testing.T) {
	var slopes [steps]float64
	for j := range slopes {
		slopes[j] = 1.2 + math.Sin(float64(j))
	}
	w := newWarp(knots{-1, 0.3}, slopes, -2)
	for x := -3.013; x < 6; x += 0.17 {
		near(t, fmt.Sprint("way back from ", x), w.logValue(w.score(x)), x, 1e-12)
		near(t, fmt.Sprint("slope at ", x), (w.score(x+1e-7)-w.score(x))/1e-7, w.slope(x), 1e-4*w.slope(x))
	}
}
