// Package chance makes random numbers that depend on a seed and a place alone.
package chance

import (
	"math"
	"math/rand/v2"
)

// At returns the generator of a place.
func At(seed uint64, x, y float64) *rand.PCG {
	place := Mix(Mix(math.Float64bits(x)) ^ math.Float64bits(y))
	return rand.NewPCG(Mix(seed^place), place)
}

// Mix is the SplitMix64 step, which makes unrelated seeds of similar numbers.
func Mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
