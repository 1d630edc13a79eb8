package model

import "github.com/geokrige/geokrige-gis/engine/gwr"

// regress returns the fit of a kind of regression.
func regress(method gwr.Method) func(*fitting) error {
	return func(f *fitting) error {
		opts := gwr.Options{Method: method, Threads: f.Threads}
		if method != gwr.Global {
			opts.Kernel, opts.Bandwidth = f.kernel, f.bandwidth
		}
		m, err := gwr.Fit(f.ctx, f.samples, opts)
		if err != nil {
			return err
		}
		if m.CrossValidated() {
			f.chose("bandwidth", m.Bandwidth().String(), "it predicts each sample best from the others, with the "+string(m.Kernel())+" kernel")
		}
		f.model.Warnings = append(f.model.Warnings, m.Warnings()...)
		f.setCoefficients(m.Coefficients(), nil)
		f.use(m)
		return nil
	}
}
