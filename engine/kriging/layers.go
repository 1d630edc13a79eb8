package kriging

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// mostLevels bounds the slices of depth that a layer is predicted in.
const mostLevels = 4

// layered is the scratch space for targets that have a thickness.
type layered struct {
	// deviations holds, for a slice of a layer, the mean products of the terms'
	// deviations within such slices.
	deviations map[[2]engine.Depth][]float64
	slices     []engine.Target
	kriged     []engine.Prediction
}

// Levels returns how many slices of depth a block is cut into, so that each is about as thick as a sample.
func (w *worker) Levels(block engine.Support) int {
	if block.IsPoint() {
		return 1
	}
	return w.data.Slices(block.Depth(), mostLevels)
}

// unseen returns the variance among usual samples at one spot, within one of the slices that make up a layer.
func (w *worker) unseen(slice, layer engine.Depth, fit *trend) float64 {
	if w.general == nil {
		return w.variogram.Nugget
	}
	variance, slices := w.variogram.Nugget+w.general.Usual(layer), max(1, int(math.Round(layer.Thickness()/max(slice.Thickness(), 1e-300))))
	for k := range slices {
		variance -= w.general.Column(layer.Slice(k, slices)) / float64(slices)
	}
	return max(0, variance) + w.profileWithinSlices(slice, layer, fit)
}

// profileWithin returns the variance of the mean's profile among usual samples down a layer.
func (w *worker) profileWithin(layer engine.Depth, fit *trend) float64 {
	return w.profileWithinSlices(layer, layer, fit)
}

func (w *worker) profileWithinSlices(slice, layer engine.Depth, fit *trend) (variance float64) {
	if w.general == nil || w.terms < 2 || w.data.Slices(slice, 2) == 1 {
		return 0
	}
	products := w.layered.deviations[[2]engine.Depth{slice, layer}]
	if products == nil {
		if len(w.layered.deviations) == 0 || len(w.layered.deviations) > 256 {
			w.layered.deviations = map[[2]engine.Depth][]float64{}
		}
		products = w.termDeviations(layer, int(math.Round(layer.Thickness()/slice.Thickness())))
		w.layered.deviations[[2]engine.Depth{slice, layer}] = products
	}
	fit.coefficients(w.beta)
	for j, b := range w.beta {
		variance += b * dot(w.beta, products[j*w.terms:])
	}
	return variance
}

func (w *worker) termDeviations(layer engine.Depth, slices int) []float64 {
	products, mean, row, none := make([]float64, w.terms*w.terms), make([]float64, w.terms), make([]float64, w.terms), make([]float64, w.data.Own)
	for s := range slices {
		slice := layer.Slice(s, slices)
		parts := w.data.Slices(slice, 16)
		w.row(mean, none, slice)
		for k := range parts {
			w.row(row, none, slice.Slice(k, parts))
			floats.Sub(row, mean)
			for j, v := range row {
				floats.AddScaled(products[j*w.terms:][:w.terms], v/float64(slices*parts), row)
			}
		}
	}
	return products
}

// Deepen sets within to each kriged target's Within as the samples show it down
// its layer, where the prediction's own is that of the variogram.
func (w *worker) Deepen(targets []engine.Target, kriged []engine.Prediction, within []float64) {
	l := &w.layered
	for i := range targets {
		within[i] = kriged[i].Within
	}
	for from, to := 0, 0; from < len(targets) && w.general != nil; from = to {
		first := targets[from].Support
		for to < len(targets) && targets[to].Support.Depth() == first.Depth() && targets[to].Support.IsPoint() == first.IsPoint() {
			to++
		}
		levels := w.Levels(first)
		if levels == 1 {
			continue
		}
		l.slices, l.kriged = append(l.slices[:0], targets[from:to]...), reuse.Resize(l.kriged, to-from)
		clear(within[from:to])
		for k := range levels {
			for i := range l.slices {
				l.slices[i].Support, l.slices[i].Neighbours = l.slices[i].Support.At(first.Depth().Slice(k, levels)), nil
			}
			w.Predict(l.slices, l.kriged)
			for i, p := range l.kriged {
				whole := &kriged[from+i].Distribution
				apart := p.Distribution.Mean - whole.Mean
				within[from+i] += (p.Within + p.Distribution.Variance - whole.Variance + apart*apart) / float64(levels)
			}
		}
		for i := from; i < to; i++ {
			if within[i] = max(0, within[i]); targets[i].Aliquots > 0 {
				within[i] = kriged[i].Within // a composite is one sample of the whole interval
			}
		}
	}
}
