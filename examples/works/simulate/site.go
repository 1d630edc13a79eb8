package main

import (
	"math"
	"math/rand/v2"
)

// The site is so many square parcels. Its south-west corner is in UTM zone 31N, in the North Sea.
const (
	columns, rows, side = 6, 5, 20.0
	west, south, crs    = 500000.0, 6100000.0, "EPSG:32631"
)

// layers holds the boundaries of the lifts, in metres.
var layers = []float64{0, 0.5, 1, 2, 3}

// analyte has its limit, its detection limit and its level in mg/kg. The laboratory reports it in unit.
type analyte struct {
	name, unit       string
	perMilligram     float64
	limit, detection float64
	level            func(x, y, depth float64) float64
	patches          patches
}

func analytes(random *rand.Rand) []analyte {
	return []analyte{
		// Ashy fill lies on the yard in the west, and thins out eastwards.
		{"Lead", "mg/kg", 1, 300, 10, func(x, y, depth float64) float64 {
			fill := bell(x-15, y-70, 32)
			return 22 + 40*above(0.4, depth) + 1100*fill*above(0.3+0.7*fill, depth)
		}, newPatches(random)},
		// Spent oxide was tipped in the north-east corner.
		{"Arsenic", "mg/kg", 1, 40, 5, func(x, y, depth float64) float64 {
			return 7 + 150*bell(x-112, y-92, 16)*above(0.6, depth)
		}, newPatches(random)},
		// A tar well leaked under a clean cover.
		{"Benzo(a)pyrene", "µg/kg", 1000, 5, 0.1, func(x, y, depth float64) float64 {
			return 0.08 + 0.3*above(0.5, depth) + 45*bell(x-85, y-28, 13)*bell(depth-1.2, 0, 0.35)
		}, newPatches(random)},
	}
}

func bell(dx, dy, width float64) float64 { return math.Exp(-(dx*dx + dy*dy) / (2 * width * width)) }

// above falls from 1 to 0 at a boundary.
func above(boundary, depth float64) float64 { return 1 / (1 + math.Exp((depth-boundary)/0.07)) }

// patches is a normal field with a variance of 1, as a sum of waves: their frequencies and phases.
type patches [60][4]float64

func newPatches(random *rand.Rand) (p patches) {
	for k := range p {
		p[k] = [4]float64{random.NormFloat64() / 20, random.NormFloat64() / 20, random.NormFloat64() / 0.8, 2 * math.Pi * random.Float64()}
	}
	return p
}

func (p *patches) at(x, y, depth float64) (sum float64) {
	for _, wave := range p {
		sum += math.Cos(wave[0]*x + wave[1]*y + wave[2]*depth + wave[3])
	}
	return sum * math.Sqrt(2/float64(len(p)))
}

// scatter turns a normal number into a factor whose mean is 1.
func scatter(normal, deviation float64) float64 {
	return math.Exp(deviation*normal - deviation*deviation/2)
}

// core returns the true mean over an interval at one spot.
func (a *analyte) core(x, y, top, bottom float64) (mean float64) {
	const steps = 8
	for k := range steps {
		depth := top + (bottom-top)*(float64(k)+0.5)/steps
		mean += a.level(x, y, depth) * scatter(a.patches.at(x, y, depth), 0.3) / steps
	}
	return mean
}

// parcelMean returns the true mean of a layer of the parcel with this south-west corner.
func (a *analyte) parcelMean(x, y, top, bottom float64) (mean float64) {
	const steps = 6
	for k := range steps * steps {
		mean += a.core(x+side*(float64(k%steps)+0.5)/steps, y+side*(float64(k/steps)+0.5)/steps, top, bottom) / (steps * steps)
	}
	return mean
}

// trueDig returns the bottom of a parcel's deepest layer in which any analyte is over its limit.
func trueDig(all []analyte, x, y float64) (depth float64) {
	for k, bottom := range layers[1:] {
		for i := range all {
			if all[i].parcelMean(x, y, layers[k], bottom) > all[i].limit {
				depth = bottom
			}
		}
	}
	return depth
}
