// Package flexible is kriging under a transform that is flexible, bounded and
// itself uncertain, which suits contaminated ground.
//
// An increasing warp of the values' logarithms is taken to be a normal field,
// with perhaps grain or a second population of scattered spikes. [Draw] draws the
// warp, the variogram, the spikes and the values of censored samples together,
// from their posterior distribution. Each draw is a member of a [Model], and a
// target's distribution is that of the members pooled. Samples may have depths,
// be composites, and come with secondary variables.
package flexible

import (
	"bytes"
	"cmp"
	"context"
	"encoding/base64"
	"encoding/gob"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// A fit needs so many different measured values, at so many spots.
const leastValues, leastSpots = 5, 5

// Options vary the draws.
type Options struct {
	// Variogram, if not nil, fixes the scores' correlation. Its sill is of no account.
	Variogram *variogram.Model
	// Seed picks the draws. Another moves a result by some hundredths of its standard error.
	Seed uint64
	// Threads bounds the goroutines; 0 means all cores. It does not change the result.
	Threads int
}

// Posterior is the draws for one set of samples. Its text form lets another
// machine predict from the very same ones.
type Posterior struct{ stored stored }

type stored struct {
	// Version is that of the text form.
	Version int
	// First and Width give the knots.
	First, Width float64
	Teams        []drawnTeam
}

const storedVersion = 1

// drawnTeam is draws that share a variogram, and so their kriging weights.
type drawnTeam struct {
	Variogram variogram.Model
	Members   []*drawn
	// Variances holds that of each sample's miss.
	Variances []float32
	// LogPrior is that of the factor on the covariates' priors.
	LogPrior float64
}

// Check returns the error that [Draw] gives for samples that it cannot take.
func Check(samples engine.Samples) error {
	if err := datum.Check(uncensored(samples)); err != nil {
		return err
	}
	for _, other := range samples.Secondary {
		if err := Check(positive(other.Samples)); err != nil {
			return fmt.Errorf("the secondary variable %s: %w", other.Name, err)
		}
	}
	if least := slices.Min(samples.Z); least < 0 {
		return engine.InputErrorf("the flexible transform needs values of 0 or more, but the least is %v: use --transform none", least)
	}
	values := map[float64]bool{}
	for i := 0; i < samples.Len() && len(values) < leastValues; i++ {
		if sideOf(samples, i) == 0 {
			values[samples.Z[i]] = true
		}
	}
	needed := 2 * leastValues
	for _, c := range samples.Covariates {
		if c.Prior == 0 {
			needed++
		}
	}
	if samples.Len() < needed {
		return engine.TooFewSamplesErrorf("%d samples are too few for the flexible transform, which needs %d: add samples, or give a --variogram with --transform none or log", samples.Len(), needed)
	}
	if len(values) < leastValues {
		return engine.TooFewSamplesErrorf("the samples have only %d different values that were measured and are above 0, and the flexible transform needs %d: use --transform none or log", len(values), leastValues)
	}
	if samples.IsPlain() {
		return nil
	}
	if spots := len(datum.SpotsOf(samples.X, samples.Y).X); spots < leastSpots {
		return engine.TooFewSamplesErrorf("the samples lie at only %d spots, and the flexible transform needs %d: add boreholes, or give a --variogram with --transform none", spots, leastSpots)
	}
	return nil
}

// uncensored takes every limit for a value.
func uncensored(s engine.Samples) engine.Samples {
	s.Censored, s.Secondary = nil, slices.Clone(s.Secondary)
	for k := range s.Secondary {
		s.Secondary[k].Censored = nil
	}
	return s
}

// Draw draws from the posterior. The samples lie at distinct places, may be
// censored, and are not negative. A zero counts as lying below half the least
// other value. Their order is of no account. A secondary variable may be negative,
// and its error variances count as nugget.
func Draw(ctx context.Context, samples engine.Samples, opts Options) (*Posterior, error) {
	if err := Check(samples); err != nil {
		return nil, err
	}
	t := new(site)
	if opts.Variogram != nil {
		if err := opts.Variogram.Check(); err != nil {
			return nil, err
		}
		if samples.Secondary != nil {
			return nil, engine.InputErrorf("the variograms of secondary variables are always fitted: leave out --variogram, or --secondary")
		}
		t.given = new(withUnitSill(*opts.Variogram))
	}
	s, err := t.schedule(ctx, samples, opts)
	if err != nil {
		return nil, err
	}
	teams, err := s.run(ctx)
	if err != nil {
		return nil, err
	}
	return &Posterior{stored{storedVersion, t.knots.first, t.knots.width, teams}}, nil
}

// schedule measures the site, and brings the samples into an order of their own.
func (t *site) schedule(ctx context.Context, samples engine.Samples, opts Options) (*schedule, error) {
	order := sortedOrder(samples)
	samples = samples.Subset(order)
	spots := datum.SpotsOf(samples.X, samples.Y)
	if len(spots.X) < leastSpots {
		return nil, engine.TooFewSamplesErrorf("the samples lie at only %d spots: merge those at one, and add others", len(spots.X))
	}
	t.zeroLimit = zeroLimitOf(samples.Z)
	t.measurePlaces(spots)
	t.measureDepths(samples)
	samples.Secondary = slices.Clone(samples.Secondary)
	for k, other := range samples.Secondary {
		own, first := sortedOrder(other.Samples), len(order)
		scores, err := t.addSecondary(ctx, samples, other.Subset(own), opts)
		if err != nil {
			return nil, fmt.Errorf("the secondary variable %s: %w", other.Name, err)
		}
		samples.Secondary[k].Samples = scores
		for _, i := range own {
			order = append(order, first+i)
		}
	}
	t.measureValues(samples)
	return newSchedule(t.newSurvey(samples), order, opts), nil
}

func sortedOrder(s engine.Samples) []int {
	order := make([]int, s.Len())
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(s.Z[a], s.Z[b]), cmp.Compare(s.X[a], s.X[b]), cmp.Compare(s.Y[a], s.Y[b]), cmp.Compare(placeOf(s, a).depth, placeOf(s, b).depth))
	})
	return order
}

func withUnitSill(v variogram.Model) variogram.Model {
	sill := v.Sill()
	v.Nugget, v.Terms = v.Nugget/sill, slices.Clone(v.Terms)
	for i := range v.Terms {
		v.Terms[i].Sill /= sill
	}
	return v
}

// MarshalText implements [encoding.TextMarshaler].
func (p *Posterior) MarshalText() ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(p.stored)
	return base64.StdEncoding.AppendEncode(nil, data.Bytes()), err
}

// UnmarshalText implements [encoding.TextUnmarshaler].
func (p *Posterior) UnmarshalText(text []byte) error {
	if err := gob.NewDecoder(base64.NewDecoder(base64.StdEncoding, bytes.NewReader(text))).Decode(&p.stored); err != nil {
		return err
	}
	if p.stored.Version != storedVersion {
		return fmt.Errorf("the stored draws have version %d, and this program reads %d", p.stored.Version, storedVersion)
	}
	return nil
}
