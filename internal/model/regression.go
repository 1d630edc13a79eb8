package model

import "github.com/geokrige/geokrige-gis/engine/gwr"

type bandwidthSearch struct {
	Bandwidth      gwr.Bandwidth
	CrossValidated bool
	Warnings       []string
}

// regress returns the fit of a kind of regression.
func regress(method gwr.Method) func(*fitting) error {
	return func(f *fitting) error {
		if err := f.refuseZones(); err != nil {
			return err
		}
		opts := gwr.Options{Method: method, Threads: f.Threads}
		if method != gwr.Global {
			opts.Kernel, opts.Bandwidth = f.kernel, f.bandwidth
		}
		var m *gwr.Model
		found, err := remember(f, string(method), func() (found bandwidthSearch, err error) {
			if m, err = gwr.Fit(f.ctx, f.samples, opts); err == nil {
				found = bandwidthSearch{m.Bandwidth(), m.CrossValidated(), m.Warnings()}
			}
			return found, err
		})
		if opts.Bandwidth = found.Bandwidth; err == nil && m == nil {
			m, err = gwr.Fit(f.ctx, f.samples, opts)
		}
		if err != nil {
			return err
		}
		if found.CrossValidated {
			f.model.chose("bandwidth", m.Bandwidth().String(), "it predicts each sample best from the others, with the "+string(m.Kernel())+" kernel")
		}
		f.model.Warnings = append(f.model.Warnings, found.Warnings...)
		f.setCoefficients(m.Coefficients(), nil)
		return f.use(m)
	}
}
