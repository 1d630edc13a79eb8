package model

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/flexible"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// Review sets a fitted model beside its samples. Each part may be nil.
type Review struct {
	Variogram    *VariogramReview
	Distribution *Distribution
	// Spikes lists the samples that are taken for a second population.
	Spikes    []int
	Secondary *SecondaryReview
}

// Review reviews the model of the samples.
func (m *Model) Review(ctx context.Context, samples engine.Samples) (r Review, err error) {
	if m.Field == nil {
		return r, nil
	}
	if m.Field.Flexible != nil {
		r.Distribution, r.Spikes = distributionOf(m.Field.Flexible, samples.Z), m.Field.Flexible.Spikes()
	}
	if samples.Secondary != nil {
		if r.Secondary, err = m.Worth(ctx, samples); err != nil {
			return r, err
		}
	}
	if samples.Composites != nil {
		r.Distribution = nil // it is that of points
		return r, nil
	}
	r.Variogram, err = m.Field.reviewVariogram(ctx)
	return r, err
}

// VariogramReview is a variogram, with the sample variograms of the trend's residuals.
type VariogramReview struct {
	// Level is the model at the depth of the samples that were binned.
	Model, Level variogram.Model
	// Bins has those of each of the Directions: both axes, or all directions together.
	Directions []variogram.Binning
	Bins       [][]variogram.Bin
	// Noise is the mean error variance.
	Noise float64
	// Thinned is the number of samples taken at random, or 0 if all were used.
	Thinned int
}

func (f *Field) reviewVariogram(ctx context.Context) (*VariogramReview, error) {
	const most = 6000
	r, residuals := &VariogramReview{Model: f.Kriging.Variogram()}, trendResiduals(f, most)
	r.Level = r.Model.AtDepth(middleLevel(f.Samples))
	cutoff := geo.Diagonal(geo.BoundOf(residuals.X, residuals.Y)) / 3
	if f.Samples.Len() > most {
		r.Thinned = most
	}
	if residuals.Len() > 1000 && r.Model.PracticalRange() > 0 {
		cutoff = min(cutoff, 3*r.Model.PracticalRange())
	}
	for _, e := range residuals.ErrorVariance {
		r.Noise += e / float64(residuals.Len())
	}
	r.Directions = []variogram.Binning{{Cutoff: cutoff}}
	if t, stretched := StretchedTerm(r.Model); stretched {
		r.Directions = list.Map(BothAxes(t), func(azimuth float64) variogram.Binning {
			return variogram.Binning{Cutoff: cutoff, Azimuth: azimuth, Tolerance: 22.5}
		})
	}
	for _, direction := range r.Directions {
		bins, err := variogram.Empirical(ctx, residuals, direction)
		if err != nil {
			return nil, err
		}
		r.Bins = append(r.Bins, bins)
	}
	return r, nil
}

// trendResiduals returns the field's samples less their trend, on the
// transformed scale. Of more than most samples it takes so many at random.
func trendResiduals(field *Field, most int) engine.Samples {
	chosen := rand.New(rand.NewPCG(1, 1)).Perm(field.Samples.Len())
	if field.Samples.Depths != nil {
		chosen = oneLevel(field.Samples, chosen)
	}
	s := field.Samples.Subset(chosen[:min(most, len(chosen))])
	if !s.IsPlain() {
		trend := make([]engine.Prediction, s.Len())
		field.Kriging.Trend().NewWorker().Predict(pointsOf(s), trend)
		for i, p := range trend {
			s.Z[i] -= p.Value
		}
		return s.Plain()
	}
	coefficients, _ := field.Kriging.Coefficients()
	for j, c := range coefficients {
		for i := 0; i < s.Len() && !math.IsNaN(c); i++ {
			if j == 0 {
				s.Z[i] -= c
			} else {
				s.Z[i] -= c * s.Covariates[j-1].Values[i]
			}
		}
	}
	return s
}

// middleLevel is the depth of the middle sample.
func middleLevel(s engine.Samples) engine.Depth {
	if s.Depths == nil {
		return engine.Depth{}
	}
	return slices.SortedFunc(slices.Values(s.Depths), func(a, b engine.Depth) int { return cmp.Compare(a.Middle(), b.Middle()) })[s.Len()/2]
}

// oneLevel keeps, of some samples, one from each borehole that reaches the middle level.
func oneLevel(s engine.Samples, samples []int) []int {
	level := middleLevel(s).Middle()
	off := func(i int) float64 { return max(0, s.Depths[i].Top-level, level-s.Depths[i].Bottom) }
	slices.SortStableFunc(samples, func(i, j int) int { return cmp.Compare(off(i), off(j)) })
	seen, reach := map[[2]float64]bool{}, off(samples[len(samples)/3])
	return slices.DeleteFunc(samples, func(i int) bool {
		spot := [2]float64{s.X[i], s.Y[i]}
		defer func() { seen[spot] = true }()
		return seen[spot] || off(i) > reach
	})
}

// StretchedTerm returns the first term that is anisotropic, if any is.
func StretchedTerm(m variogram.Model) (variogram.Term, bool) {
	for _, t := range m.Terms {
		if t.Ratio > 0 && t.Ratio < 1 {
			return t, true
		}
	}
	return variogram.Term{}, false
}

// BothAxes returns the azimuths of a term's axes.
func BothAxes(t variogram.Term) []float64 { return []float64{t.Azimuth, math.Mod(t.Azimuth+90, 180)} }

// Distribution is the flexible transform's distribution of the values, in per cent.
type Distribution struct {
	// Samples are some from all ranks, and Ranks gives the share below each.
	Samples []int
	Ranks   []float64
	// At each of Values, the fits put Mean at or below it, and 90% of them Low to High.
	Values, Low, Mean, High []float64
}

func distributionOf(m *flexible.Model, z []float64) *Distribution {
	const steps, mostDots = 120, 400
	d, order, n := new(Distribution), make([]int, len(z)), len(z)
	floats.Argsort(slices.Clone(z), order)
	for rank, i := range order {
		if z[i] > 0 && (rank%(1+n/mostDots) == 0 || n-rank <= 10) {
			d.Samples, d.Ranks = append(d.Samples, i), append(d.Ranks, 100*(float64(rank)+0.5)/float64(n))
		}
	}
	least, greatest := z[d.Samples[0]], z[d.Samples[len(d.Samples)-1]]
	d.Values = floats.LogSpan(make([]float64, steps), least, greatest*math.Pow(greatest/least, 0.05))
	members := m.SharesBelow(d.Values)
	for k := range d.Values {
		shares := list.Map(members, func(row []float64) float64 { return 100 * row[k] })
		slices.Sort(shares)
		d.Low, d.High, d.Mean = append(d.Low, list.Quantile(shares, 0.05)), append(d.High, list.Quantile(shares, 0.95)), append(d.Mean, stat.Mean(shares, nil))
	}
	return d
}
