// Package weight holds the kernels that weight a sample by its distance. Each
// takes t2, the square of t = distance / bandwidth. Callers choose the reach
// beyond which they leave samples out, which for the first three is t = 1.
package weight

import "math"

// Bisquare is (1 − t²)².
func Bisquare(t2 float64) float64 { return (1 - t2) * (1 - t2) }

// Tricube is (1 − t³)³, and 0 where rounding has put t beyond 1.
func Tricube(t2 float64) float64 {
	u := max(1-t2*math.Sqrt(t2), 0)
	return u * u * u
}

// Boxcar is 1.
func Boxcar(float64) float64 { return 1 }

// Gaussian is exp(−t²/2).
func Gaussian(t2 float64) float64 { return math.Exp(-t2 / 2) }

// Exponential is exp(−t).
func Exponential(t2 float64) float64 { return math.Exp(-math.Sqrt(t2)) }

// Named returns the kernel of a name in lower case, and [Boxcar] for any other.
func Named(name string) func(t2 float64) float64 {
	switch name {
	case "bisquare":
		return Bisquare
	case "tricube":
		return Tricube
	case "gaussian":
		return Gaussian
	case "exponential":
		return Exponential
	}
	return Boxcar
}
