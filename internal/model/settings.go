// Package model is the table of prediction methods. It turns the user's
// statistical options into fitted predictors, making and recording every
// choice that was left open.
package model

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Settings holds the statistical options as typed. "" leaves a choice to the
// program.
type Settings struct {
	Method, Transform          string
	Variogram, Fit, Neighbours string
	Kernel, Bandwidth          string
	WindowSettings
	// DistancePower is the power of idw.
	DistancePower string
	// HKED is the way to the local variance of hked.
	HKED string
	// Nonnegative raises negative predictions to zero.
	Nonnegative bool
	// Mean is simple kriging's known mean, on the transformed scale.
	Mean    *float64
	Seed    uint64
	Threads int
	// Memory, if not nil, keeps the fit under keys that start with MemoryPrefix.
	Memory       Memory
	MemoryPrefix string
	// MemoryIsWhole is set if another process has finished the fit in Memory.
	MemoryIsWhole bool
}

// plan is Settings, parsed.
type plan struct {
	Settings
	method     *Method
	spec       variogram.Spec
	wls        bool
	neighbours int // 0 for the default, and allNeighbours for "all"
	// autoNeighbours leaves the neighbours to cross-validation.
	autoNeighbours bool
	distancePower  float64
	kernel         gwr.Kernel
	bandwidth      gwr.Bandwidth
	window         windowPlan
	// named keeps the choice of a transform to none, log and boxcox.
	named bool
}

const allNeighbours = math.MaxInt

// Check returns an error for options that are wrong whatever the samples.
func (s Settings) Check() error {
	_, err := s.parse()
	return err
}

func (s Settings) parse() (p plan, err error) {
	p.Settings = s
	if p.method, err = lookUp(s.Method); err != nil {
		return p, err
	}
	if err = oneOf("transform", s.Transform, "auto", Flexible, "none", "log", "boxcox"); err != nil {
		return p, err
	}
	if err = oneOf("fit", s.Fit, "reml", "wls"); err != nil {
		return p, err
	}
	if s.Variogram != "" {
		if p.spec, err = variogram.Parse(s.Variogram); err != nil {
			return p, fmt.Errorf("--variogram: %w", err)
		}
	}
	if !slices.Contains(p.method.options, "variogram") {
		p.spec = variogram.Spec{} // or it would sway the transform, the non-detects and the axes
	}
	p.wls = s.Fit == "wls" && slices.Contains(p.method.options, "fit")
	if err = oneOf("hked", s.HKED, "lr", "gwr", "mlr", "dv"); err != nil {
		return p, err
	}
	p.autoNeighbours = strings.EqualFold(strings.TrimSpace(s.Neighbours), "auto")
	if p.neighbours, err = parseNeighbours(s.Neighbours); err != nil {
		return p, err
	}
	if p.distancePower, err = parseDistancePower(s.DistancePower); err != nil {
		return p, err
	}
	if p.kernel, err = gwr.ParseKernel(s.Kernel); err != nil {
		return p, fmt.Errorf("--kernel: %w", err)
	}
	if p.bandwidth, err = gwr.ParseBandwidth(s.Bandwidth); err != nil {
		return p, fmt.Errorf("--bandwidth: %w", err)
	}
	if p.window, err = s.WindowSettings.parse(); err != nil {
		return p, err
	}
	if s.Mean != nil && p.method.Name != "sk" {
		return p, engine.InputErrorf("--mean is the known mean of simple kriging: add --method sk, or leave --mean out")
	}
	return p, p.checkFlexible()
}

func oneOf(option, text string, choices ...string) error {
	if text == "" || slices.Contains(choices, text) {
		return nil
	}
	return engine.InputErrorf("--%s is %q: use one of %s", option, text, strings.Join(choices, ", "))
}

func parseNeighbours(text string) (int, error) {
	switch text = strings.ToLower(strings.TrimSpace(text)); text {
	case "", "auto":
		return 0, nil
	case "all":
		return allNeighbours, nil
	}
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return 0, engine.InputErrorf("--neighbours is %q: give a whole number of samples, such as 48, or \"all\" or \"auto\"", text)
	}
	return n, nil
}

// unused names the options that were given but mean nothing to the method.
func (p plan) unused() (names []string) {
	for _, o := range []struct {
		name  string
		given bool
	}{
		{"variogram", p.Variogram != ""}, {"fit", p.Fit == "wls"}, {"neighbours", p.Neighbours != ""},
		{"window", p.Window != ""}, {"gwv-power", p.Power != ""}, {"robust", p.Robust != ""}, {"exact", p.Exact},
		{"kernel", p.kernel != gwr.Bisquare}, {"bandwidth", p.Bandwidth != ""}, {"hked", p.HKED != ""}, {"power", p.DistancePower != ""},
	} {
		if o.given && !slices.Contains(p.method.options, o.name) {
			names = append(names, "--"+o.name)
		}
	}
	return names
}
