// Package synthetic makes sites whose truth is known, for the studies in bench.
package synthetic

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// A site is a square of Side metres, in parcelsAcross² square parcels. Its field
// is drawn on a lattice of pixels, by circulant embedding.
const (
	Side          = 1024.0
	pixels        = 128
	parcelsAcross = 8
	torus         = 4 * pixels
	pixel         = Side / pixels
)

// Site is one realisation.
type Site struct {
	// Parcels are the targets, and Truth their arithmetic means.
	Parcels []engine.Target
	Truth   []float64

	field  []float64
	nugget float64
	shape  func(float64) float64
}

// Generator draws sites of one kind. It is safe for concurrent use.
type Generator struct {
	nugget    float64
	amplitude []float64
	shape     func(float64) float64
}

// NewGenerator returns the generator of normal fields with the variogram v,
// mapped through shape.
func NewGenerator(v variogram.Model, shape func(float64) float64) *Generator {
	g := &Generator{nugget: v.Nugget, shape: shape, amplitude: make([]float64, torus*torus)}
	v.Nugget = 0
	covariance := make([]complex128, torus*torus)
	for k := range covariance {
		covariance[k] = complex(v.Covariance(pixel*float64((k%torus+torus/2)%torus-torus/2), pixel*float64((k/torus+torus/2)%torus-torus/2)), 0)
	}
	transform(covariance, torus)
	for k, c := range covariance {
		g.amplitude[k] = math.Sqrt(max(real(c), 0)) / torus
	}
	return g
}

// transform takes the two-dimensional Fourier transform, of the first columns only.
func transform(a []complex128, columns int) {
	for row := range torus {
		fourier.CoefficientsRadix2(a[row*torus : (row+1)*torus])
	}
	line := make([]complex128, torus)
	for column := range columns {
		for row := range line {
			line[row] = a[row*torus+column]
		}
		for row, v := range fourier.CoefficientsRadix2(line) {
			a[row*torus+column] = v
		}
	}
}

// Draw returns a new site.
func (g *Generator) Draw(rng *rand.Rand) *Site {
	noise := make([]complex128, torus*torus)
	for k, a := range g.amplitude {
		noise[k] = complex(a*rng.NormFloat64(), a*rng.NormFloat64())
	}
	transform(noise, pixels)
	s := &Site{nugget: g.nugget, shape: g.shape, Truth: make([]float64, parcelsAcross*parcelsAcross)}
	const per, width = pixels / parcelsAcross, Side / parcelsAcross
	for k := range pixels * pixels {
		row, column := k/pixels, k%pixels
		y := real(noise[row*torus+column])
		s.field = append(s.field, y)
		s.Truth[row/per*parcelsAcross+column/per] += s.pixelMean(y) / (per * per)
	}
	for k := range s.Truth {
		cell := engine.Cell((float64(k%parcelsAcross)+0.5)*width, (float64(k/parcelsAcross)+0.5)*width, width, width)
		s.Parcels = append(s.Parcels, engine.Target{Support: engine.Parcel(cell.Polygons())})
	}
	return s
}

// pixelMean averages the nugget out, by the five-point Gauss-Hermite rule.
func (s *Site) pixelMean(y float64) float64 {
	sd := math.Sqrt(s.nugget)
	pair := func(node float64) float64 { return s.shape(y-node*sd) + s.shape(y+node*sd) }
	return 8.0/15*s.shape(y) + 0.2220759220056126*pair(1.355626179974266) + 0.01125741132772069*pair(2.856970013872806)
}

// Measure adds a sample of the pixel that holds x, y.
func (s *Site) Measure(rng *rand.Rand, to *engine.Samples, x, y float64) {
	k := min(int(y/pixel), pixels-1)*pixels + min(int(x/pixel), pixels-1)
	to.X, to.Y, to.Z = append(to.X, x), append(to.Y, y), append(to.Z, s.shape(s.field[k]+math.Sqrt(s.nugget)*rng.NormFloat64()))
}

// Survey samples the centres of n different pixels, picked at random.
func (s *Site) Survey(rng *rand.Rand, n int) (samples engine.Samples) {
	for _, k := range rng.Perm(pixels * pixels)[:n] {
		s.Measure(rng, &samples, (float64(k%pixels)+0.5)*pixel, (float64(k/pixels)+0.5)*pixel)
	}
	return samples
}

// Exponential returns a nugget plus an exponential term.
func Exponential(nugget, sill, reach float64) variogram.Model {
	return variogram.Model{Nugget: nugget, Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: sill, Range: reach}}}
}

// Snap returns the centre of the pixel that holds a coordinate.
func Snap(x float64) float64 { return (math.Floor(x/pixel) + 0.5) * pixel }

// Pixels is the number of pixels along a side.
const Pixels = pixels

// Field returns the normal field without its nugget, row by row.
func (s *Site) Field() []float64 { return s.field }
