package model

import (
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/interpolate"
)

// Inverse distance weights all of up to idwAll samples, and the idwNearest of
// more, as kriging does.
const idwAll, idwNearest = 2000, 48

// interpolator returns the table's entry for a method without a variance.
func interpolator(method interpolate.Method, help string, options ...string) Method {
	return Method{
		Name: string(method), Help: help + "; no uncertainty", options: options, noTrend: true, NoVariance: true,
		fit: func(f *fitting) error { return f.interpolate(method) },
	}
}

func inHull(m Method) Method {
	m.InHull = true
	return m
}

func parseDistancePower(text string) (float64, error) {
	if text == "" {
		return 0, nil
	}
	power, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || !(power > 0 && power <= interpolate.MaxPower) {
		return 0, engine.InputErrorf("--power is %q: give a number above 0 and up to %d; 1 to 3 is usual", text, interpolate.MaxPower)
	}
	return power, nil
}

// doWithoutModel settles what the other methods leave to their model of the values.
func (f *fitting) doWithoutModel() {
	if f.Transform == "" || f.Transform == Auto {
		f.Transform = None
	}
	if f.samples.ErrorVariance != nil {
		f.model.warn("method %s makes no use of error variances: ked does", f.Method.Name)
	}
	if hasNonDetects(f.samples) {
		f.samples.Z = slices.Clone(f.samples.Z)
		for i := range f.samples.Z {
			if isNonDetect(f.samples, i) {
				f.samples.Z[i] /= 2
			}
		}
		below, above := countCensored(f.samples)
		if below > 0 {
			f.model.note("method %s cannot model non-detects, so they are given half their detection limit", f.Method.Name)
		}
		if above > 0 {
			f.model.warn("method %s cannot model values above a limit, so they are given that limit, which is too low: have them measured again, or use ked", f.Method.Name)
		}
	}
	f.samples.Censored, f.samples.Above = nil, nil
}

func (f *fitting) interpolate(method interpolate.Method) error {
	opts := interpolate.Options{Method: method, Power: f.distancePower, Neighbours: f.neighbours, Bandwidth: f.bandwidth, Threads: f.Threads}
	if f.kernelGiven {
		opts.Kernel = f.kernel
	}
	if method == interpolate.InverseDistance && f.neighbours == 0 {
		if f.autoNeighbours {
			f.model.note("method idw does not choose its neighbours by cross-validation, so --neighbours auto is the same as leaving it out")
		}
		if f.samples.Len() > idwAll {
			opts.Neighbours = idwNearest
			f.model.chose("neighbours", strconv.Itoa(idwNearest), "there are over 2,000 samples; --neighbours all weights them all, which is slower and gives a flatter map")
		}
	}
	if f.model.Transform != None {
		opts.Back = f.model.scale().Value
		f.model.warn("method %s has no variance with which to undo a transform without bias, so its values understate the mean: leave --transform out, or use ked", f.Method.Name)
	}
	m, err := interpolate.Fit(f.ctx, f.samples, opts)
	if err != nil {
		return err
	}
	if used := m.Options(); f.Method.reads("bandwidth") && f.bandwidth.String() == "auto" {
		f.model.chose("bandwidth", used.Bandwidth.String(), "it predicts each sample best from the others, with the "+string(used.Kernel)+" kernel")
	}
	f.model.cells = newFitted(f.Method, m)
	f.model.parcels = f.model.cells
	return nil
}
