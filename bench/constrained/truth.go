package main

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"

	"github.com/geokrige/geokrige-gis/engine/variogram"
)

const (
	reach = 25
	// The variances of the normal fields behind the skewed signal.
	logNugget, logSill = 0.085, 0.588
)

// signal is the random part of the site.
type signal struct {
	name          string
	model         variogram.Model
	errorVariance float64
	// value maps standard normal white noise and a standard normal field to the signal.
	value func(white, smooth float64) float64
}

func signals() []signal {
	return []signal{
		{
			"Gaussian", variogram.Model{Nugget: 7, Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: 63, Range: reach}}}, 3.5,
			func(white, smooth float64) float64 { return math.Sqrt(7)*white + math.Sqrt(63)*smooth },
		},
		{
			"skewed", skewedModel(), 40,
			func(white, smooth float64) float64 {
				return math.Sqrt(80)*standardLognormal(white, logNugget) + math.Sqrt(720)*standardLognormal(smooth, logSill)
			},
		},
	}
}

func standardLognormal(normal, variance float64) float64 {
	return math.Expm1(math.Sqrt(variance)*normal-variance/2) / math.Sqrt(math.Expm1(variance))
}

// skewedModel expands (exp(σ²·exp(−h/α)) − 1) / (exp(σ²) − 1) into exponentials
// of range α/k. Five of them leave out less than 1e-4 of the sill.
func skewedModel() variogram.Model {
	model, sill := variogram.Model{Nugget: 80}, 720/math.Expm1(logSill)
	for k := 1.0; k <= 5; k++ {
		sill *= logSill / k
		model.Terms = append(model.Terms, variogram.Term{Shape: variogram.Exponential, Sill: sill, Range: reach / k})
	}
	return model
}

// field holds realisations of a standard normal field, on a block's pixels and
// at the samples. It owes nothing to the engine.
type field struct {
	// places starts with the block's pixels, and has each pixel once.
	places  []orb.Point
	inBlock int
	// sampled gives each sample's index in places.
	sampled []int
	// values has a row for each realisation.
	values blas64.General
}

func simulate(rng *rand.Rand, b block, samples []orb.Point, realisations int) (*field, error) {
	f := &field{places: slices.Clone(b.pixels), inBlock: len(b.pixels)}
	for _, p := range samples {
		if !slices.Contains(f.places, p) {
			f.places = append(f.places, p)
		}
		f.sampled = append(f.sampled, slices.Index(f.places, p))
	}
	n := len(f.places)
	covariance := blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: make([]float64, n*n)}
	for i, p := range f.places {
		for j := i; j < n; j++ {
			covariance.Data[i*n+j] = math.Exp(-planar.Distance(p, f.places[j]) / reach)
		}
	}
	factor, ok := lapack64.Potrf(covariance)
	if !ok {
		return nil, errors.New("the pixels' covariance is not positive definite")
	}
	f.values = blas64.General{Rows: realisations, Cols: n, Stride: n, Data: make([]float64, realisations*n)}
	for i := range f.values.Data {
		f.values.Data[i] = rng.NormFloat64()
	}
	blas64.Trmm(blas.Right, blas.NoTrans, 1, factor, f.values)
	return f, nil
}

// realise returns, for each realisation, the block's true mean and the measurements.
func (f *field) realise(rng *rand.Rand, s signal) (truth []float64, measured [][]float64) {
	n := len(f.places)
	means, values := make([]float64, n), make([]float64, n)
	for i, p := range f.places {
		means[i] = trend(p)
	}
	for smooth := range slices.Chunk(f.values.Data, n) {
		var sum float64
		for i := range values {
			if values[i] = means[i] + s.value(rng.NormFloat64(), smooth[i]); i < f.inBlock {
				sum += values[i]
			}
		}
		z := make([]float64, len(f.sampled))
		for k, i := range f.sampled {
			z[k] = values[i] + math.Sqrt(s.errorVariance)*rng.NormFloat64()
		}
		truth, measured = append(truth, sum/float64(f.inBlock)), append(measured, z)
	}
	return truth, measured
}
