package validate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// league is the order of the methods.
type league struct {
	// entries run from the least CRPS to the greatest.
	entries []*entry
	// clearLead is set if the first's lead over the second is more than chance.
	clearLead bool
}

// leagueOf goes by the samples that every method predicts. Methods that share a
// distribution, as ked and ck do, go by their squared errors.
func leagueOf(entries []*entry) league {
	losses, squares := map[*entry]float64{}, map[*entry]float64{}
	for i := range entries[0].cases {
		if slices.ContainsFunc(entries, func(e *entry) bool { return e.cases[i].Prediction.IsEmpty() }) {
			continue
		}
		for _, e := range entries {
			miss := e.cases[i].Residual()
			losses[e] += e.losses[i]
			squares[e] += miss * miss
		}
	}
	sorted := slices.SortedStableFunc(slices.Values(entries), func(a, b *entry) int {
		// Comparing negated sums puts a NaN last.
		return cmp.Or(cmp.Compare(-losses[b], -losses[a]), cmp.Compare(squares[a], squares[b]))
	})
	return league{sorted, len(sorted) > 1 && clearlyBetter(sorted[0].losses, sorted[1].losses)}
}

// clearlyBetter asks whether the losses a are less than b by two standard errors, pair by pair.
func clearlyBetter(a, b []float64) bool {
	var gains []float64
	for i := range a {
		if gain := b[i] - a[i]; !math.IsNaN(gain) {
			gains = append(gains, gain)
		}
	}
	mean, spread := stat.MeanStdDev(gains, nil)
	return mean > 2*spread/math.Sqrt(float64(len(gains)))
}
