package gwr

import (
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
)

// Kernel names a sample's weight as a function of t = distance / bandwidth.
type Kernel string

const (
	// Bisquare is (1 − t²)² up to t = 1, and 0 beyond.
	Bisquare Kernel = "bisquare"
	// Tricube is (1 − t³)³ up to t = 1, and 0 beyond.
	Tricube Kernel = "tricube"
	// Boxcar is 1 up to and including t = 1, and 0 beyond.
	Boxcar Kernel = "boxcar"
	// Gaussian is exp(−t²/2).
	Gaussian Kernel = "gaussian"
	// Exponential is exp(−t).
	Exponential Kernel = "exponential"
)

// negligible is the exponent beyond which an unbounded kernel counts as 0.
const negligible = 30

// Kernels returns all kernels, the default first.
func Kernels() []Kernel { return []Kernel{Bisquare, Tricube, Boxcar, Gaussian, Exponential} }

// ParseKernel returns the kernel of a name in any case, and Bisquare for "".
func ParseKernel(name string) (Kernel, error) {
	k := Kernel(strings.ToLower(strings.TrimSpace(name)))
	if k == "" {
		return Bisquare, nil
	}
	if !slices.Contains(Kernels(), k) {
		return "", engine.InputErrorf("%q is no kernel: choose bisquare, tricube, boxcar, gaussian or exponential", name)
	}
	return k, nil
}

// reach returns the t beyond which the weight is 0.
func (k Kernel) reach() float64 {
	switch k {
	case Gaussian:
		return math.Sqrt(2 * negligible)
	case Exponential:
		return negligible
	default:
		return 1
	}
}

// tapered reports whether the weight is 0 from t = 1 on.
func (k Kernel) tapered() bool { return k == Bisquare || k == Tricube }

// apply turns squared distances into weights, for the squared bandwidth b2.
// It is package weight for a slice, with the cut at the reach and few divisions.
func (k Kernel) apply(d2 []float64, b2 float64) {
	if b2 < 1e-300 { // only samples at the very place count
		k = Boxcar
	}
	inverse := 1 / b2
	switch k {
	case Bisquare:
		for i, d := range d2 {
			u := positive(b2-d) * inverse
			d2[i] = u * u
		}
	case Tricube:
		for i, d := range d2 {
			t2 := d / b2
			u := positive(1 - t2*math.Sqrt(t2))
			d2[i] = u * u * u
		}
	case Boxcar:
		for i, d := range d2 {
			d2[i] = float64(^math.Float64bits(b2-d) >> 63)
		}
	case Gaussian:
		for i, d := range d2 {
			d2[i] = decay(d * inverse / 2)
		}
	case Exponential:
		for i, d := range d2 {
			d2[i] = decay(math.Sqrt(d * inverse))
		}
	}
}

// positive returns max(v, 0) without a branch, which would be taken at random.
func positive(v float64) float64 {
	bits := int64(math.Float64bits(v))
	return math.Float64frombits(uint64(bits &^ (bits >> 63)))
}

func decay(t float64) float64 {
	if t > negligible {
		return 0
	}
	return math.Exp(-t)
}
