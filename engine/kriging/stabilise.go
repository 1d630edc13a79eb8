package kriging

import (
	"errors"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

const (
	// leastPivot is the smallest share of the sill that a sample's variance,
	// given the others, may have. Below it half the digits are lost.
	leastPivot = 1e-8
	// A model that needs a nugget and still cannot have made the values (its
	// misfit is above wildMisfit) overshoots them wildly. It gets more nugget,
	// up to the share dampingNugget of the sill.
	wildMisfit    = 100
	dampingNugget = 1e-3

	summarySamples = 1000
	probes         = 64
)

// factorise builds the system of all samples, and adds the smallest power of
// ten of the sill to the nugget that makes the equations stable.
func (m *Model) factorise() error {
	sets := m.probeSets()
	sill, trial := m.variogram.Sill(), new(system)
	if m.covariance != nil {
		trial.set = m.covariance.NewEvaluator(m.data, m.accuracy).NewSet()
	}
	for extra := 0.0; extra < 1; extra = max(10*extra, leastPivot) {
		nugget, misfit, stable := m.variogram.Nugget+extra*sill, 0.0, true
		for _, members := range sets {
			if stable = trial.build(m, members, nugget); !stable {
				break
			}
			trial.invert()
			if stable = slices.Max(trial.precisions())*sill*leastPivot <= 1; !stable {
				break
			}
			misfit += trial.misfit() / float64(len(sets))
		}
		if !stable || extra > 0 && extra < dampingNugget/2 && misfit > wildMisfit {
			continue
		}
		m.variogram.Nugget, m.extra, m.whole, trial.set = nugget, extra*sill, trial, nil
		if extra > 0 {
			m.warnings = append(m.warnings, fmt.Sprintf(
				"the variogram is too smooth for samples this close together: a stabilising nugget of %.3g was added; give it a nugget, or a rougher form such as exp", extra*sill))
		} else if misfit > 10 && len(trial.members) >= 10 {
			m.warnings = append(m.warnings, fmt.Sprintf(
				"the values vary %.3g times as much as the variogram says, so variances and probabilities are too confident: check its sills and their unit, or let it be fitted", misfit))
		}
		return nil
	}
	return errors.New("the kriging equations are singular with any nugget")
}

// probeSets returns the sets of samples whose systems must be stable: for local
// kriging some typical neighbourhoods, and last the set that stands for all.
func (m *Model) probeSets() [][]int {
	n := len(m.x)
	if m.neighbours == 0 {
		return [][]int{spaced(n, n)}
	}
	var sets [][]int
	var nearest []neighbour.Neighbour
	for _, i := range spaced(n, min(n, probes, 1+4096/m.neighbours)) {
		nearest = m.tree.Nearest(m.x[i], m.y[i], m.neighbours, nearest)
		sets = append(sets, indicesOf(nil, nearest))
	}
	return append(sets, m.summarySet())
}

// spaced returns count evenly spaced indices below n.
func spaced(n, count int) []int {
	indices := make([]int, count)
	for k := range indices {
		indices[k] = k * n / count
	}
	return indices
}

func indicesOf(dst []int, neighbours []neighbour.Neighbour) []int {
	for _, n := range neighbours {
		dst = append(dst, n.Index)
	}
	return dst
}
