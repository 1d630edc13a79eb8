// Package chance makes random numbers that depend on a seed and a place alone.
package chance

import (
	"math"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/engine"
)

// In returns the generator of a support's centre and depth.
func In(seed uint64, s engine.Support) *rand.PCG {
	if d := s.Depth(); d != (engine.Depth{}) {
		seed ^= Mix(Mix(math.Float64bits(d.Top)) ^ math.Float64bits(d.Bottom))
	}
	place := Mix(Mix(math.Float64bits(s.Centre()[0])) ^ math.Float64bits(s.Centre()[1]))
	return rand.NewPCG(Mix(seed^place), place)
}

// Mix is the SplitMix64 step, which makes unrelated seeds of similar numbers.
func Mix(z uint64) uint64 {
	z += 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}
