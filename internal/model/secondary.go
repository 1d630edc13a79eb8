package model

import (
	"context"
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// SecondaryReview says what the secondary variables were worth.
type SecondaryReview struct {
	// With and Without are the mean CRPS of the samples, each left out together with
	// the secondary readings at its spot: with the other readings, and in a fit without any.
	With, Without float64
	// Pairs has an entry for each secondary variable.
	Pairs []Pairs
}

// Gain returns the share of the loss that they saved, which may be below 0.
func (r *SecondaryReview) Gain() float64 { return 1 - r.With/r.Without }

// Pairs sets samples against a secondary variable's readings.
type Pairs struct {
	Name string
	// Samples and Readings are indices. A reading lies at its sample's spot, unless
	// too few do: then Nearest is set, and each is the nearest to its sample.
	Samples, Readings []int
	Nearest           bool
}

func (m *Model) reviewSecondary(ctx context.Context, samples engine.Samples) (*SecondaryReview, error) {
	r, alone := new(SecondaryReview), samples
	alone.Secondary = nil
	settings := m.settings
	settings.Memory, settings.Transform = nil, Flexible
	without, err := Fit(ctx, alone, settings)
	if err != nil {
		return nil, err
	}
	chosen := list.Indices(samples.Len())
	if most := 1000; len(chosen) > most {
		chosen = patches(samples.X, samples.Y, most)
	}
	loss := func(m *Model) float64 {
		return validate.Score(validate.Cases(samples.Subset(chosen), m.Field.Flexible.LeaveOut(chosen))).CRPS
	}
	r.With, r.Without = loss(m), loss(without)
	for _, other := range samples.Secondary {
		r.Pairs = append(r.Pairs, pairsOf(samples, chosen, other))
	}
	return r, nil
}

func pairsOf(s engine.Samples, chosen []int, other engine.Secondary) Pairs {
	const enough = 8
	same, nearest := Pairs{Name: other.Name}, Pairs{Name: other.Name, Samples: chosen, Nearest: true}
	for _, i := range chosen {
		best, least, apart := 0, math.Inf(1), math.Inf(1)
		for j, x := range other.X {
			across, down := (x-s.X[i])*(x-s.X[i])+(other.Y[j]-s.Y[i])*(other.Y[j]-s.Y[i]), 0.0
			if s.Depths != nil {
				down = math.Abs(other.Depths[j].Middle() - s.Depths[i].Middle())
			}
			if across < least || across == least && down < apart {
				best, least, apart = j, across, down
			}
		}
		if nearest.Readings = append(nearest.Readings, best); least == 0 && (s.Depths == nil || apart <= s.Depths[i].Thickness()/2) {
			same.Samples, same.Readings = append(same.Samples, i), append(same.Readings, best)
		}
	}
	if len(same.Samples) < enough {
		return nearest
	}
	return same
}
