package kriging

import (
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

const (
	steadyProbes = 500
	// Local slopes stand unless they raise the variance by this factor on
	// average, or by worstInflation anywhere.
	meanInflation, worstInflation = 1.1, 4
)

// SteadyTrend reports whether neighbourhoods lean on the whole site's slopes.
func (m *Model) SteadyTrend() bool { return m.steadied }

// steady gives every neighbourhood the site's knowledge of the slopes, as a
// prior, if samples show that neighbourhoods cannot fix them by themselves.
func (m *Model) steady() {
	// The site's Gram matrix with the intercept eliminated leaves the local
	// intercept free.
	columns, gram := m.terms+1, m.whole.gram
	prior := make([]float64, len(gram))
	for j := 1; j < columns; j++ {
		for k := 1; k < columns; k++ {
			prior[j*columns+k] = gram[j*columns+k] - gram[j]*gram[k]/gram[0]
		}
	}
	probe := func() []engine.Prediction {
		w, samples := m.NewWorker().(*worker), spaced(len(m.x), min(len(m.x), steadyProbes))
		out := make([]engine.Prediction, len(samples))
		for k, i := range samples {
			w.leaveOutOfNeighbours(i, &out[k])
		}
		return out
	}
	local, own := probe(), m.slopes
	m.slopes, m.steadied = prior, true
	var mean float64
	for k, steadied := range probe() {
		inflation := local[k].Variance / steadied.Variance
		if inflation > worstInflation || local[k].Status&^steadied.Status&engine.TermDropped != 0 {
			return
		}
		mean += inflation / float64(len(local))
	}
	if !(mean > meanInflation) {
		m.slopes, m.steadied = own, false
	}
}

// summarySet returns evenly picked samples, and those with the highest and the
// lowest values of each covariate, so that rare classes are among them.
func (m *Model) summarySet() []int {
	const extremes = 10
	set := spaced(len(m.x), min(len(m.x), summarySamples))
	if m.data.Primary < len(m.x) {
		set = append(set, spaced(m.data.Primary, min(m.data.Primary, summarySamples/2))...)
	}
	for j := 1; j < m.terms && len(m.x) > summarySamples; j++ {
		for _, sign := range []float64{-1, 1} {
			var top []int
			for i := range m.x {
				at := len(top)
				for at > 0 && sign*m.record(i)[j] > sign*m.record(top[at-1])[j] {
					at--
				}
				if at < extremes {
					top = slices.Insert(top, at, i)[:min(len(top)+1, extremes)]
				}
			}
			set = append(set, top...)
		}
	}
	slices.Sort(set)
	return slices.Compact(set)
}
