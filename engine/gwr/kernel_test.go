package gwr

import (
	"math"
	"testing"

	"github.com/geokrige/geokrige-gis/engine/internal/weight"
)

func TestKernelsAreThoseOfTheOtherMethods(t *testing.T) {
	const b2 = 49
	for _, kernel := range Kernels() {
		for _, d2 := range []float64{0, 1, 20, 48.9, b2} {
			got := []float64{d2}
			kernel.apply(got, b2)
			if want := weight.Named(string(kernel))(d2 / b2); !(math.Abs(got[0]-want) < 1e-15) {
				t.Errorf("%s at %v is %v, want %v", kernel, d2, got[0], want)
			}
		}
	}
}
