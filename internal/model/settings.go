// Package model is the table of prediction methods. It turns the user's
// statistical options into fitted predictors, making and recording every
// choice that was left open.
package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/hked"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Options holds the statistical options as typed. "" leaves a choice to the program.
type Options struct {
	Method, Transform          string
	Variogram, Fit, Neighbours string
	Kernel, Bandwidth          string
	WindowOptions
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
}

// Transform is a scale to model the values on. "" leaves it to the program.
type Transform string

// The transforms. A fitted model never has Auto.
const (
	Auto   Transform = "auto"
	None   Transform = "none"
	Log    Transform = "log"
	BoxCox Transform = "boxcox"
	// Flexible is drawn together with the variogram.
	Flexible Transform = "flexible"
)

// Settings are options that were parsed, and are right whatever the samples.
type Settings struct {
	Method      *Method
	Transform   Transform
	Nonnegative bool
	Mean        *float64
	Seed        uint64
	Threads     int
	// Compared is set if other methods are fitted to the same samples, and may use what this one cannot.
	Compared bool
	// Memory, if not nil, keeps the fit.
	Memory Memory

	spec       variogram.Spec
	wls        bool
	neighbours int // 0 for the default, and allNeighbours for "all"
	// autoNeighbours leaves the neighbours to cross-validation.
	autoNeighbours bool
	distancePower  float64
	kernel         gwr.Kernel
	kernelGiven    bool
	bandwidth      gwr.Bandwidth
	window         windowSettings
	hked           hked.Way
	// exact rules out the short cuts that give up digits.
	exact bool
	// unused names the options that were given but mean nothing to the method.
	unused []string
	// named keeps the choice of a transform to none, log and boxcox.
	named bool
	// fallbacks is set by [Fit], and shared by every kriging model behind that fit.
	fallbacks *kriging.Fallbacks
}

const allNeighbours = math.MaxInt

// ByLeastSquares reports whether variograms are fitted to the sample variogram.
func (s Settings) ByLeastSquares() bool { return s.wls }

// Parse returns an error for options that are wrong whatever the samples.
func (o Options) Parse() (s Settings, err error) {
	s = Settings{Transform: Transform(o.Transform), Nonnegative: o.Nonnegative, Mean: o.Mean, Seed: o.Seed, Threads: o.Threads, hked: hked.Way(o.HKED), exact: o.Exact}
	if s.Method, err = LookUp(o.Method); err != nil {
		return s, err
	}
	if err = cmp.Or(oneOf("transform", o.Transform, "auto", "flexible", "none", "log", "boxcox"), oneOf("fit", o.Fit, "reml", "wls")); err != nil {
		return s, err
	}
	if o.Variogram != "" {
		if s.spec, err = variogram.Parse(o.Variogram); err != nil {
			return s, fmt.Errorf("--variogram: %w", err)
		}
	}
	if !s.Method.reads("variogram") {
		s.spec = variogram.Spec{} // or it would sway the transform, the non-detects and the axes
	}
	s.wls = o.Fit == "wls" && s.Method.reads("fit")
	if err = oneOf("hked", o.HKED, "lr", "gwr", "mlr", "dv"); err != nil {
		return s, err
	}
	s.autoNeighbours = strings.EqualFold(strings.TrimSpace(o.Neighbours), "auto")
	if s.neighbours, err = parseNeighbours(o.Neighbours); err != nil {
		return s, err
	}
	if s.distancePower, err = parseDistancePower(o.DistancePower); err != nil {
		return s, err
	}
	s.kernelGiven = o.Kernel != ""
	if s.kernel, err = gwr.ParseKernel(o.Kernel); err != nil {
		return s, fmt.Errorf("--kernel: %w", err)
	}
	if s.bandwidth, err = gwr.ParseBandwidth(o.Bandwidth); err != nil {
		return s, fmt.Errorf("--bandwidth: %w", err)
	}
	if s.window, err = o.parse(); err != nil {
		return s, err
	}
	if o.Mean != nil && !s.Method.KnownMean {
		return s, engine.InputErrorf("--mean is the known mean of simple kriging: add --method sk, or leave --mean out")
	}
	s.unused = o.unusedBy(s)
	return s, s.checkFlexible()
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

func (o Options) unusedBy(s Settings) (names []string) {
	for _, one := range []struct {
		name  string
		given bool
	}{
		{"variogram", o.Variogram != ""}, {"fit", o.Fit == "wls"}, {"neighbours", o.Neighbours != ""},
		{"window", o.Window != ""}, {"gwv-power", o.Power != ""}, {"robust", o.Robust != ""}, {"exact", o.Exact && !s.Method.flexes},
		{"kernel", s.kernel != gwr.Bisquare}, {"bandwidth", o.Bandwidth != ""}, {"hked", o.HKED != ""}, {"power", o.DistancePower != ""},
	} {
		if one.given && !s.Method.reads(one.name) {
			names = append(names, "--"+one.name)
		}
	}
	return names
}
