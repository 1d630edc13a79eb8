// Package flexible is kriging under a transform that is flexible, bounded and
// itself uncertain, which suits contaminated ground.
//
// An increasing warp of the values' logarithms is taken to be a normal field,
// with perhaps grain or a second population of scattered spikes. [Draw] draws the
// warp, the variogram, the spikes and the values of censored samples together,
// from their posterior distribution. Each draw is a member of a [Model], and a
// target's distribution is that of the members pooled.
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
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// leastValues is the number of different measured values that a fit needs.
const leastValues = 5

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
}

// Check returns the error that [Draw] gives for samples that it cannot take.
func Check(samples engine.Samples) error {
	limits := samples
	limits.Censored = nil
	if err := limits.Check(); err != nil {
		return err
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
	if needed := 2*leastValues + len(samples.Covariates); samples.Len() < needed {
		return engine.TooFewSamplesErrorf("%d samples are too few for the flexible transform, which needs %d: add samples, or give a --variogram with --transform none or log", samples.Len(), needed)
	}
	if len(values) < leastValues {
		return engine.TooFewSamplesErrorf("the samples have only %d different values that were measured and are above 0, and the flexible transform needs %d: use --transform none or log", len(values), leastValues)
	}
	return nil
}

// Draw draws from the posterior. The samples lie at distinct places, may be
// censored, and are not negative. A zero counts as lying below half the least
// other value. Their order is of no account.
func Draw(ctx context.Context, samples engine.Samples, opts Options) (*Posterior, error) {
	if err := Check(samples); err != nil {
		return nil, err
	}
	t := new(site)
	if opts.Variogram != nil {
		if err := opts.Variogram.Check(); err != nil {
			return nil, err
		}
		t.given = new(withUnitSill(*opts.Variogram))
	}
	order := make([]int, samples.Len())
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(samples.Z[a], samples.Z[b]), cmp.Compare(samples.X[a], samples.X[b]), cmp.Compare(samples.Y[a], samples.Y[b]))
	})
	samples = samples.Subset(order)
	tree := neighbour.New(samples.X, samples.Y)
	t.measureValues(samples.Z)
	if t.measurePlaces(samples, tree); t.span == 0 {
		return nil, engine.TooFewSamplesErrorf("all samples lie at one spot: merge them, and add others")
	}
	teams, err := newSchedule(t.newSurvey(samples), tree, order, opts).run(ctx)
	if err != nil {
		return nil, err
	}
	return &Posterior{stored{storedVersion, t.knots.first, t.knots.width, teams}}, nil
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
