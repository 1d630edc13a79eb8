// Package square simulates the surveys, covariates and parcels of the speed and scale benchmarks.
package square

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// The simulated world: a square in UTM zone 31N, and the variogram nugget + exp(sill, scale).
const (
	CRS         = "EPSG:32631"
	west, north = 500_000.0, 5_710_000.0

	Nugget, Sill, Scale = 0.1, 1.0, 600.0
)

// Variogram is the true variogram, as the command line takes it.
func Variogram() string { return fmt.Sprintf("nugget(%g)+exp(%g,%g)", Nugget, Sill, Scale) }

// A Site is a survey of the square, and a lattice of cells or parcels over it.
type Site struct {
	Samples int
	Side    int // cells, or parcels, along a side
	// OnCells gives each sample the covariates of its cell, as read from the rasters.
	OnCells bool
	// Everyday makes it the 1 km site of [Site.WriteEveryday], not the 10 km one with covariates.
	Everyday bool
}

func (site Site) extent() float64 {
	if site.Everyday {
		return 1000
	}
	return 10_000
}

// CellSize is the lattice's spacing in metres.
func (site Site) CellSize() float64 { return site.extent() / float64(site.Side) }

// A field is a sum of random plane waves, with covariance sill · exp(−h/scale).
type field []struct{ u, v, phase float64 }

// newField draws frequencies from the exponential model's spectrum, the bivariate Cauchy
// distribution: a normal vector over the size of a third normal.
func newField(random *rand.Rand, waves int) field {
	f := make(field, waves)
	for i := range f {
		k := 1 / (Scale * math.Abs(random.NormFloat64()))
		f[i].u, f[i].v, f[i].phase = k*random.NormFloat64(), k*random.NormFloat64(), 2*math.Pi*random.Float64()
	}
	return f
}

func (f field) at(x, y float64) float64 {
	sum := 0.0
	for _, wave := range f {
		sum += math.Cos(wave.u*(x-west) + wave.v*(north-y) + wave.phase)
	}
	return sum * math.Sqrt(2*Sill/float64(len(f)))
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

// simulate visits the samples, the same ones on every run.
func (site Site) simulate(visit func(sample)) {
	random := rand.New(rand.NewPCG(1, uint64(site.Samples)))
	signal := newField(random, 1000)
	for range site.Samples {
		east, south := site.extent()*random.Float64(), site.extent()*random.Float64()
		s := sample{x: west + east, y: north - south}
		if site.OnCells {
			s.c1, s.c2 = covariates(site.Centre(int(east/site.CellSize()), int(south/site.CellSize())))
		} else {
			s.c1, s.c2 = covariates(s.x, s.y)
		}
		s.value = 5 + 1.5*s.c1 - 0.8*s.c2 + signal.at(s.x, s.y) + math.Sqrt(Nugget)*random.NormFloat64()
		visit(s)
	}
}

// Centre is the middle of a cell.
func (site Site) Centre(column, row int) (x, y float64) {
	return west + (float64(column)+0.5)*site.CellSize(), north - (float64(row)+0.5)*site.CellSize()
}

// corner is a node of the parcel lattice, moved at random by up to a quarter of the spacing.
// Neighbours share their corners, so the quadrilaterals tile the square.
func (site Site) corner(column, row int) (x, y float64) {
	random := rand.New(rand.NewPCG(uint64(column), uint64(row)))
	return west + (float64(column)+(random.Float64()-0.5)/2)*site.CellSize(),
		north - (float64(row)+(random.Float64()-0.5)/2)*site.CellSize()
}
