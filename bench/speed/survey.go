package main

import (
	"math"
	"math/rand/v2"
)

// The simulated world: a square in UTM zone 31N, and the variogram nugget + exp(sill, scale).
const (
	crs         = "EPSG:32631"
	west, north = 500_000.0, 5_710_000.0
	extent      = 10_000.0

	nugget, sill, scale = 0.1, 1.0, 600.0
)

// A field is a sum of random plane waves, with covariance sill · exp(−h/scale).
type field []struct{ u, v, phase float64 }

// newField draws frequencies from the exponential model's spectrum, the bivariate Cauchy
// distribution: a normal vector over the size of a third normal.
func newField(random *rand.Rand, waves int) field {
	f := make(field, waves)
	for i := range f {
		k := 1 / (scale * math.Abs(random.NormFloat64()))
		f[i].u, f[i].v, f[i].phase = k*random.NormFloat64(), k*random.NormFloat64(), 2*math.Pi*random.Float64()
	}
	return f
}

func (f field) at(x, y float64) float64 {
	sum := 0.0
	for _, wave := range f {
		sum += math.Cos(wave.u*(x-west) + wave.v*(north-y) + wave.phase)
	}
	return sum * math.Sqrt(2*sill/float64(len(f)))
}

// covariates are broad hills with a ripple, so that they are neither constant nor collinear even
// among 32 close samples. They are rounded as a Float32 raster holds them.
func covariates(x, y float64) (c1, c2 float64) {
	x, y = x-west, north-y
	c1 = math.Sin(x/1300)*math.Cos(y/1700) + 0.3*math.Sin(x/31+y/47)
	c2 = math.Cos(x/2300+y/900) + 0.3*math.Sin(x/43-y/29)
	return float64(float32(c1)), float64(float32(c2))
}

// A sample is a simulated observation with its covariates.
type sample struct{ x, y, c1, c2, value float64 }

// simulate visits the workload's samples, the same ones on every run.
func (w workload) simulate(visit func(sample)) {
	random := rand.New(rand.NewPCG(1, uint64(w.samples)))
	signal := newField(random, 1000)
	for range w.samples {
		east, south := extent*random.Float64(), extent*random.Float64()
		s := sample{x: west + east, y: north - south}
		if w.onCells() {
			s.c1, s.c2 = covariates(w.centre(int(east/w.cellSize()), int(south/w.cellSize())))
		} else {
			s.c1, s.c2 = covariates(s.x, s.y)
		}
		s.value = 5 + 1.5*s.c1 - 0.8*s.c2 + signal.at(s.x, s.y) + math.Sqrt(nugget)*random.NormFloat64()
		visit(s)
	}
}

func (w workload) centre(column, row int) (x, y float64) {
	return west + (float64(column)+0.5)*w.cellSize(), north - (float64(row)+0.5)*w.cellSize()
}

// corner is a node of the parcel lattice, moved at random by up to a quarter of the spacing.
// Neighbours share their corners, so the quadrilaterals tile the square.
func (w workload) corner(column, row int) (x, y float64) {
	random := rand.New(rand.NewPCG(uint64(column), uint64(row)))
	return west + (float64(column)+(random.Float64()-0.5)/2)*w.cellSize(),
		north - (float64(row)+(random.Float64()-0.5)/2)*w.cellSize()
}
