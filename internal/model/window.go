package model

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/window"
)

// WindowOptions holds the options of moving-window kriging as typed.
type WindowOptions struct {
	Window, Power, Robust string
	Exact                 bool
}

// windowSettings is WindowOptions, parsed.
type windowSettings struct {
	// A window is given as a count of samples, as a share of them, or not at all.
	count int
	share float64
	power *float64
	// local is set if windows are to take their own transforms, and hybrid if only those with an outlier are.
	local, hybrid, exact bool
	typed                WindowOptions
}

var (
	windowOptions   = []string{"window", "exact"}
	weightedOptions = []string{"gwv-power", "exact"}
	robustOptions   = []string{"window", "robust", "exact"}
)

func (s WindowOptions) parse() (p windowSettings, err error) {
	p = windowSettings{local: s.Robust == "local" || s.Robust == "hybrid", hybrid: s.Robust == "hybrid", exact: s.Exact, typed: s}
	if text := strings.ToLower(strings.TrimSpace(s.Window)); text != "" {
		if percent, isShare := strings.CutSuffix(text, "%"); isShare {
			p.share, err = strconv.ParseFloat(strings.TrimSpace(percent), 64)
			p.share /= 100
		} else {
			p.count, err = strconv.Atoi(strings.TrimSuffix(text, "nn"))
		}
		if err != nil || p.count < window.LeastSize && !(p.share > 0 && p.share <= 1) {
			return p, engine.InputErrorf("--window is %q: give a number of samples, %d or more, or a share of them up to 100%%, such as 30%%", s.Window, window.LeastSize)
		}
	}
	if s.Power != "" {
		q, err := strconv.ParseFloat(strings.TrimSpace(s.Power), 64)
		if err != nil || !(q >= 0 && q <= 10) {
			return p, engine.InputErrorf("--gwv-power is %q: give a number from 0 to 10; 0.5 to 3 is usual", s.Power)
		}
		p.power = &q
	}
	return p, oneOf("robust", s.Robust, "global", "local", "hybrid")
}

// transformsLocally reports whether each window chooses its own Box-Cox power,
// in place of one transform for the site. Non-detects are estimated on one
// scale, which the windows then keep.
func (f *fitting) transformsLocally() bool {
	return f.Method.Trims && f.window.local &&
		f.Transform != None && f.Transform != Log &&
		!hasNonDetects(f.samples) && slices.Min(f.samples.Z) >= 0 && slices.Max(f.samples.Z) > 0
}

// moveWindow returns the fit of a kind of moving-window kriging.
func moveWindow(method window.Method) func(*fitting) error {
	return func(f *fitting) error {
		if err := f.refuseZones(); err != nil {
			return err
		}
		opts := window.Options{Method: method, Exact: f.window.exact, Threads: f.Threads}
		if method == window.Weighted {
			opts.Power = f.window.power
		} else {
			opts.Size = f.windowSize()
		}
		if method == window.Robust {
			f.makeRobust(&opts)
		} else if err := f.findAxes(&opts); err != nil {
			return err
		}
		opts.SillLimit = f.variogramOptions().SillLimit
		m, warnings, err := f.fitWindows(opts)
		if err != nil {
			return err
		}
		const why = "it ranks best on accuracy, honest intervals and errors that follow the standard error, when each sample is left out"
		if method == window.Weighted && opts.Power == nil {
			f.model.chose("gwv-power", fmt.Sprint(m.Power()), why)
		} else if method != window.Weighted && opts.Size == 0 {
			f.model.chose("window", fmt.Sprint(m.Size()), why)
		}
		if v, global := m.Variogram(); global && !opts.LocalTransform {
			f.model.Variogram = v.String()
		} else if opts.Ratio != 0 {
			f.model.chose("anisotropy", fmt.Sprintf("azimuth %.0f°, ratio %.2g", opts.Azimuth, opts.Ratio),
				"the site's variogram has it, and each local one takes it where the nearest samples bear it out")
		}
		f.model.Warnings = append(f.model.Warnings, warnings...)
		f.setCoefficients(m.Coefficients(), nil)
		return f.use(m)
	}
}

// findAxes gives the options the site's anisotropy, if it has any. The robust
// methods go without, since outliers would sway the likelihood that finds it.
func (f *fitting) findAxes(opts *window.Options) error {
	if err := opts.Check(f.samples); err != nil || opts.Size >= f.samples.Len() || opts.Power != nil && *opts.Power == 0 {
		return err
	}
	v, given := f.givenVariogram()
	if !given {
		fit, err := f.siteVariogram()
		if err != nil && !errors.Is(err, engine.ErrInput) { // local fits need none for the site
			return err
		}
		v = fit.Model
	}
	if len(v.Terms) > 0 && v.Terms[0].Ratio != 1 {
		opts.Azimuth, opts.Ratio = math.Mod(v.Terms[0].Azimuth, 180), v.Terms[0].Ratio
	}
	return nil
}

type windowSearch struct {
	Size     int
	Power    float64
	Warnings []string
}

func (f *fitting) fitWindows(opts window.Options) (m *window.Model, warnings []string, err error) {
	found, err := remember(f, f.Method.Name, func() (found windowSearch, err error) {
		if m, err = window.Fit(f.ctx, f.samples, opts); err == nil {
			found = windowSearch{m.Size(), m.Power(), m.Warnings()}
		}
		return found, err
	})
	if err == nil && m == nil {
		if opts.Method == window.Weighted {
			opts.Power = &found.Power
		} else {
			opts.Size = found.Size
		}
		m, err = window.Fit(f.ctx, f.samples, opts)
	}
	return m, found.Warnings, err
}

func (f *fitting) windowSize() int {
	n := f.samples.Len()
	size := cmp.Or(f.window.count, int(math.Ceil(f.window.share*float64(n)-1e-9)))
	switch {
	case f.window.share > 0 && size < window.LeastSize && n >= window.LeastSize:
		f.model.note("--window %s is %d samples, too few for a variogram: %d were used", f.window.typed.Window, size, window.LeastSize)
		return window.LeastSize
	case size > n:
		f.model.note("--window %s is more than the %d samples, so all were used", f.window.typed.Window, n)
	}
	return size
}

func (f *fitting) makeRobust(opts *window.Options) {
	if f.window.hybrid {
		opts.Method = window.Hybrid
	}
	switch opts.LocalTransform = f.transformsLocally(); {
	case opts.LocalTransform:
		f.model.choseTransform("local", "each window that is trimmed takes its own Box-Cox power, by likelihood")
		if opts.Shift = shiftFor(f.samples.Z); opts.Shift > 0 {
			f.model.note("some values are 0, so %v was added to all before the local transforms, and taken off the results", opts.Shift)
		}
	case f.window.local && f.Transform != None && f.Transform != Log:
		f.model.note("--robust %s keeps one transform for the whole site, since some values are negative or non-detects", f.window.typed.Robust)
	}
}
