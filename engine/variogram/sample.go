package variogram

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
)

// Binning says which pairs of samples make up a sample variogram.
type Binning struct {
	// Cutoff is the greatest distance, and Lag the width of a bin. At 0 they are
	// a third of the diagonal of the samples' bound, and a fifteenth of Cutoff.
	Cutoff, Lag float64
	// Tolerance, if above 0, keeps only the pairs whose direction is within so
	// many degrees of Azimuth, which is clockwise from north.
	Azimuth, Tolerance float64
}

// Bin sums up the pairs whose distance is above Low and at most High.
type Bin struct {
	Low, High float64
	Pairs     int
	// Distance is the pairs' mean distance, and Gamma half their mean squared difference.
	Distance, Gamma float64
	// Robust is Cressie and Hawkins's estimate, which outliers move less:
	// (mean √|difference|)⁴ / (2 (0.457 + 0.494 / Pairs)).
	Robust float64
	// Relative is Gamma over the squared mean of the pairs' values. It is NaN
	// if any sample is negative, as residuals are.
	Relative float64
	// Covariance is the mean product of the pairs' departures from the mean of
	// all samples, and Correlation is that over their mean square.
	Covariance, Correlation float64
}

const maxBins = 10_000

// Empirical returns the bins, less the empty ones, of the sample variogram of
// the samples' Z. It removes neither trend nor error variance: pass residuals.
// Its memory grows with the samples, and its time with the pairs.
func Empirical(ctx context.Context, samples engine.Samples, b Binning) ([]Bin, error) {
	samples.Covariates = nil
	view := View{Cutoff: b.Cutoff, Lag: b.Lag, MaxPairs: math.MaxInt}
	if b.Tolerance > 0 {
		view.Azimuths, view.Tolerance = []float64{b.Azimuth}, b.Tolerance
	}
	d, err := Describe(ctx, samples, view)
	if len(d.Directions) > 0 {
		return d.Directions[0], err
	}
	return d.Bins, err
}

// View says what [Describe] looks at. The zero value asks for the usual bins alone.
type View struct {
	// Cutoff and Lag are as in [Binning].
	Cutoff, Lag float64
	// Azimuths are directions in degrees clockwise from north. Each takes the
	// pairs within Tolerance degrees of it, by default 90 over their number.
	Azimuths  []float64
	Tolerance float64
	// MapCells, if above 0, asks for a variogram map with so many cells between
	// its central one and each edge.
	MapCells int
	// Cloud is the most single pairs to return.
	Cloud int
	// MaxPairs is about the most pairs to examine. At 0 it is 200 million, which
	// covers all pairs of 20,000 samples, and of more under a short cutoff.
	MaxPairs int
	// Seed picks the pairs, where not all are taken.
	Seed uint64
	// Threads is the most goroutines to use, or 0 for all cores. It does not
	// change the result.
	Threads int
}

// Description is what pairs of samples show before any model is fitted.
type Description struct {
	// View is the one asked for, with its defaults filled in.
	View View
	// Variance is the mean squared departure from the mean, or from the trend.
	Variance float64
	// Bins take pairs of any direction, and Directions those along each azimuth.
	// Empty bins are left out.
	Bins       []Bin
	Directions [][]Bin
	// Map has 2 MapCells + 1 rows of as many cells, from the north-west corner.
	// A cell is Cutoff / MapCells wide.
	Map []MapCell
	// Cloud is a random choice of the pairs within the cutoff, in order of distance.
	Cloud []Pair
	// Share is the chance that each pair had of entering the bins and the map:
	// 1 where they are exact.
	Share float64
}

// MapCell sums up the pairs in which one sample lies about East and North of the other.
type MapCell struct {
	East, North float64
	Pairs       int
	// Gamma is NaN without pairs.
	Gamma float64
}

// Pair is a point of the variogram cloud.
type Pair struct {
	// First and Second are the samples' indices, the lower first.
	First, Second int
	// Gamma is half the squared difference.
	Distance, Gamma float64
}

const (
	defaultMaxPairs = 200_000_000
	maxAzimuths     = 36
	maxMapCells     = 100
)

// Describe sums up the pairs of samples by distance and direction. With
// covariates it describes the residuals of their least-squares trend. Error
// variance is not removed. It never holds the pairs.
func Describe(ctx context.Context, samples engine.Samples, view View) (Description, error) {
	if err := samples.Check(); err != nil {
		return Description{}, err
	}
	diagonal := math.Hypot(slices.Max(samples.X)-slices.Min(samples.X), slices.Max(samples.Y)-slices.Min(samples.Y))
	if diagonal == 0 {
		return Description{View: view, Share: 1}, nil
	}
	if err := view.complete(diagonal); err != nil {
		return Description{}, err
	}
	departures, mean := detrend(samples)
	if len(samples.Covariates) > 0 || slices.Min(samples.Z) < 0 {
		mean = math.NaN() // and with it the relative variogram
	}
	pairs := newPairing(samples.X, samples.Y, departures, view.Cutoff/edgeMargin)
	stride := pairs.strideFor(view.MaxPairs)
	sums, err := pairs.sum(ctx, view, stride)
	if err != nil {
		return Description{}, err
	}
	d := Description{View: view, Variance: floats.Dot(departures, departures) / float64(samples.Len()), Share: 1 / float64(stride)}
	d.Bins = d.bins(sums.bins[0], mean)
	for _, along := range sums.bins[1:] {
		d.Directions = append(d.Directions, d.bins(along, mean))
	}
	d.Map, d.Cloud = sums.variogramMap(), pairs.cloud(view.Cloud, view.Seed)
	return d, nil
}

func (v *View) complete(diagonal float64) error {
	v.Cutoff = cmp.Or(v.Cutoff, lagCutoff*diagonal)
	v.Lag = cmp.Or(v.Lag, v.Cutoff/lagBins)
	v.MaxPairs = cmp.Or(v.MaxPairs, defaultMaxPairs)
	v.Tolerance = cmp.Or(v.Tolerance, 90/float64(max(1, len(v.Azimuths))))
	switch {
	case !(v.Lag > 0 && v.Cutoff > 0 && v.Cutoff/v.Lag <= maxBins) || math.IsInf(v.Lag, 0):
		return engine.InputErrorf("the lag is %v and the cutoff %v: both must be above 0, and give at most %d bins", v.Lag, v.Cutoff, maxBins)
	case len(v.Azimuths) > maxAzimuths || floats.Sum(v.Azimuths)*0 != 0 || !(v.Tolerance > 0):
		return engine.InputErrorf("the directions are %v and their tolerance %v: give at most %d finite directions, and a tolerance above 0", v.Azimuths, v.Tolerance, maxAzimuths)
	case min(v.MapCells, v.Cloud, v.MaxPairs) < 0 || v.MapCells > maxMapCells:
		return engine.InputErrorf("MapCells is %d, Cloud %d and MaxPairs %d: none may be negative, and MapCells is at most %d", v.MapCells, v.Cloud, v.MaxPairs, maxMapCells)
	}
	return nil
}

// bins turns sums into estimates. The sums are of departures from mean.
func (d Description) bins(sums []lagSums, mean float64) (bins []Bin) {
	for k, s := range sums {
		n := float64(s.pairs)
		if n == 0 {
			continue
		}
		gamma, level := s.squares/(2*n), mean+s.values/(2*n)
		bins = append(bins, Bin{
			Low: float64(k) * d.View.Lag, High: min(d.View.Cutoff, float64(k+1)*d.View.Lag), Pairs: s.pairs,
			Distance: s.distances / n, Gamma: gamma, Robust: math.Pow(s.roots/n, 4) / (2 * (0.457 + 0.494/n)),
			Relative: gamma / (level * level), Covariance: s.products / n, Correlation: s.products / n / d.Variance,
		})
	}
	return bins
}

// detrend returns Z less its least-squares fit on an intercept and the
// covariates, by Gram-Schmidt, and the mean of Z. A covariate that earlier ones
// explain adds nothing.
func detrend(s engine.Samples) (residuals []float64, mean float64) {
	var basis [][]float64
	orthogonal := func(values []float64) []float64 {
		rest := slices.Clone(values)
		for range 2 { // the second round removes what rounding left
			floats.AddConst(-stat.Mean(rest, nil), rest)
			for _, unit := range basis {
				floats.AddScaled(rest, -floats.Dot(rest, unit), unit)
			}
		}
		return rest
	}
	for _, c := range s.Covariates {
		rest := orthogonal(c.Values)
		if length := floats.Norm(rest, 2); length > 1e-11*floats.Norm(c.Values, 2) {
			floats.Scale(1/length, rest)
			basis = append(basis, rest)
		}
	}
	return orthogonal(s.Z), stat.Mean(s.Z, nil)
}
