package main

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
)

const (
	pixels    = 305
	blockArea = 800
)

var (
	source = orb.Point{153, 306}
	// side is that of a hexagon, whose upright edges lie halfWidth from its centre.
	side      = math.Sqrt(2 * blockArea / (3 * math.Sqrt(3)))
	halfWidth = side * math.Sqrt(3) / 2

	// The first two forests end at the edge between a pair of target blocks.
	forests = []orb.Bound{
		{Min: orb.Point{90, 200}, Max: orb.Point{152.5, 260}},
		{Min: orb.Point{90, 20}, Max: orb.Point{152.5, 80}},
		{Min: orb.Point{210, 130}, Max: orb.Point{280, 200}},
	}
	knots = []float64{0, 40, 75, 200, math.Inf(1)}
	// slopes are those between the knots, and then the effect of forest.
	slopes = []float64{-1.4, -0.2, -0.05, 0, 15}
)

// covariates returns the terms of the broken stick, and the forest's indicator.
func covariates(p orb.Point) []float64 {
	terms, d := make([]float64, len(slopes)), planar.Distance(p, source)
	for j, knot := range knots[:4] {
		terms[j] = max(0, min(d, knots[j+1])-knot)
	}
	if slices.ContainsFunc(forests, func(b orb.Bound) bool { return b.Contains(p) }) {
		terms[4] = 1
	}
	return terms
}

func trend(p orb.Point) float64 {
	mean := 104.0
	for j, x := range covariates(p) {
		mean += slopes[j] * x
	}
	return mean
}

// samplePlaces draws 88, 32 and 26 pixels from three rings about the source.
func samplePlaces(rng *rand.Rand) (places []orb.Point) {
	wanted := []int{88, 32, 26}
	for _, k := range rng.Perm(pixels * pixels) {
		p := orb.Point{float64(k%pixels + 1), float64(k/pixels + 1)}
		if zone, _ := slices.BinarySearch([]float64{141, 223}, planar.Distance(p, source)); wanted[zone] > 0 {
			wanted[zone]--
			places = append(places, p)
		}
	}
	return places
}

// surveyAt returns samples whose values are all zero.
func surveyAt(places []orb.Point, errorVariance float64) engine.Samples {
	s := engine.Samples{Z: make([]float64, len(places)), ErrorVariance: slices.Repeat([]float64{errorVariance}, len(places))}
	for j := range slopes {
		s.Covariates = append(s.Covariates, engine.Covariate{Name: "term " + strconv.Itoa(j+1)})
	}
	for _, p := range places {
		s.X, s.Y = append(s.X, p[0]), append(s.Y, p[1])
		for j, x := range covariates(p) {
			s.Covariates[j].Values = append(s.Covariates[j].Values, x)
		}
	}
	return s
}

// block is a hexagon, as the engine sees it and as pixels.
type block struct {
	name   string
	target engine.Target
	pixels []orb.Point
}

func hexagon(x, y float64) (b block) {
	var ring orb.Ring
	for k := range 7 {
		sin, cos := math.Sincos(float64(k%6) * math.Pi / 3)
		ring = append(ring, orb.Point{x + side*sin, y + side*cos})
	}
	for row := math.Floor(y - side); row <= y+side; row++ {
		for col := math.Floor(x - side); col <= x+side; col++ {
			if p := (orb.Point{col, row}); planar.RingContains(ring, p) {
				b.pixels = append(b.pixels, p)
			}
		}
	}
	b.target = engine.Target{Support: engine.Parcel(orb.MultiPolygon{{ring}}), Covariates: make([]float64, len(slopes))}
	for _, p := range b.pixels {
		for j, v := range covariates(p) {
			b.target.Covariates[j] += v / float64(len(b.pixels))
		}
	}
	return b
}

// targetBlocks returns a pair of blocks among dense samples, and a pair among
// sparse ones. The first of each pair is in forest. A block's neighbours are
// its partner and the two hexagons that border both.
func targetBlocks() (blocks []block) {
	const x = 152.5
	for _, y := range []float64{230, 50} {
		pair := [2]block{hexagon(x-halfWidth, y), hexagon(x+halfWidth, y)}
		for k, b := range pair {
			b.name = "B" + strconv.Itoa(len(blocks)+1)
			b.target.Neighbours = []engine.Target{pair[1-k].target, hexagon(x, y+1.5*side).target, hexagon(x, y-1.5*side).target}
			blocks = append(blocks, b)
		}
	}
	return blocks
}
