package survey

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Readings counts those of a secondary variable.
type Readings struct {
	Name string `json:"name"`
	Unit string `json:"unit,omitempty"`
	Used int    `json:"used"`
	// AtSamples counts those at the spot of a sample.
	AtSamples  int `json:"at_samples"`
	NonDetects int `json:"nondetects"`
}

// readSecondaryRows returns, of each secondary variable, the rows that have a result.
func (v *Analyte) readSecondaryRows() (all []*Analyte, err error) {
	for _, name := range v.request.Secondary {
		request := Request{Name: name, Reading: lab.Reading{Negatives: v.request.Negatives}, Censored: v.request.Censored, Duplicates: Mean, TakesPriors: true, isSecondary: true}
		rows, err := readRows(v.Site, v.Site.Samples, v.Site.Table, request, new(note.Log))
		if err != nil {
			return nil, fmt.Errorf("--secondary: %w", err)
		}
		all = append(all, rows)
	}
	return all, nil
}

// isUnread reports whether a secondary variable's row is none of its readings.
func (v *Analyte) isUnread(row int) bool {
	return v.request.isSecondary && math.IsNaN(v.Z[row]) && !v.rejected[row]
}

// secondaryOnly returns whether a row lacks the value, but is the spot of a reading.
func (v *Analyte) secondaryOnly(readings []*Analyte) func(row int) bool {
	spots := map[orb.Point]bool{}
	for _, r := range readings {
		for i, z := range r.Z {
			if !math.IsNaN(z + r.X[i]) {
				spots[orb.Point{r.X[i], r.Y[i]}] = true
			}
		}
	}
	return func(row int) bool {
		return math.IsNaN(v.Z[row]) && !v.rejected[row] && spots[orb.Point{v.X[row], v.Y[row]}]
	}
}

// addSecondary makes a secondary variable of its rows. Its trend has those of the covariates that every reading has.
func (v *Analyte) addSecondary(rows *Analyte) error {
	shared := v.snap(rows)
	readings, err := rows.settle(nil)
	if err != nil {
		// Too few readings must not pass for too few samples, which a run with limits goes on after.
		return engine.InputErrorf("--secondary %s: %v", rows.Name, err)
	}
	if slices.Min(readings.Z) == slices.Max(readings.Z) {
		return engine.InputErrorf("--secondary %s is %v in all its %s, so it tells nothing: leave it out", rows.Name, readings.Z[0], note.Count(readings.Len(), "reading"))
	}
	own := readings.Log.Beyond(v.Log.Remarks, "the secondary "+readings.Name+": ")
	v.Log.Add(own.Warnings, own.Notes)
	counts := Readings{Name: readings.Name, Unit: readings.Unit, Used: readings.Len(), NonDetects: readings.Counts.NonDetects}
	for i, x := range readings.X {
		if shared[orb.Point{x, readings.Y[i]}] {
			counts.AtSamples++
		}
	}
	v.Secondary, v.Counts.Secondary = append(v.Secondary, engine.Secondary{Name: readings.Name, Samples: readings.Samples}), append(v.Counts.Secondary, counts)
	return nil
}

// snap gives the readings at the spot of a point sample its very coordinates, and returns those spots.
func (v *Analyte) snap(readings *Analyte) map[orb.Point]bool {
	index, reach, shared := geo.NewIndex(v.X, v.Y), v.SameSpot(), map[orb.Point]bool{}
	for row, x := range readings.X {
		if math.IsNaN(x) || readings.IsComposite(row) {
			continue
		}
		if near := slices.DeleteFunc(index.Inside(orb.Point{x, readings.Y[row]}, reach), v.IsComposite); len(near) > 0 {
			readings.X[row], readings.Y[row] = v.X[near[0]], v.Y[near[0]]
			shared[orb.Point{v.X[near[0]], v.Y[near[0]]}] = true
		}
	}
	return shared
}

// Split returns the samples to fit and those that are held out. Nothing in the first
// has seen the second: readings at their spots are left out, and decays are fitted again.
func (v *Analyte) Split(kept, heldOut []int) (fitted *Analyte, held engine.Samples) {
	fitted, held = v.Part(kept), v.Subset(heldOut)
	fitted.fitDecay()
	held.Covariates = fitted.Trend.Distances(held.Covariates, list.Pick(v.Rows, heldOut))
	spots := map[orb.Point]bool{}
	for k, x := range held.X {
		spots[orb.Point{x, held.Y[k]}] = true
	}
	fitted.Secondary = slices.Clone(v.Secondary)
	for k, s := range v.Secondary {
		fitted.Secondary[k].Samples = s.Subset(slices.DeleteFunc(list.Indices(s.Len()), func(i int) bool { return spots[orb.Point{s.X[i], s.Y[i]}] }))
	}
	return fitted, held
}

// fitDecay fits the terms of distances to the samples.
func (v *Analyte) fitDecay() {
	v.Trend = v.Trend.FitDecay(v.Samples, v.Rows, v.request.Untransformed)
	v.Covariates = v.Trend.Distances(v.Covariates, v.Rows)
}
