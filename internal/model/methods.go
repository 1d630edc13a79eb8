package model

import (
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/interpolate"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/window"
)

// Method is an entry of the method table.
type Method struct {
	Name, Help string
	// NoVariance is set for a method that states no uncertainty.
	NoVariance bool
	// InHull is set if it has values only between the samples.
	InHull bool
	// Trims is set if it pulls extreme samples towards their neighbours, and so
	// understates what is above a limit.
	Trims bool
	// ReadsNeighbours is set if it needs [engine.Target.Neighbours].
	ReadsNeighbours bool
	// KnownMean is set if it takes [Options.Mean].
	KnownMean bool
	// TakesDepth is set if it works on samples with depths, on composites, and with secondary variables.
	TakesDepth bool

	// options are the statistical options that the method reads.
	options []string
	// noTrend is set for a method that takes no covariates.
	noTrend bool
	// plain is set if the value is that of the model's [Field], and ownSill if the
	// method rescales the field's variance.
	plain, ownSill bool
	// flexes is set for a method that works under the flexible transform.
	flexes bool
	// sharedError is set if the method's workers cannot see inside a block, as
	// transform.SeesInside puts it. A result under a transform then says so.
	sharedError bool
	// fit fits the method to f.samples, and sets the model's predictors.
	fit func(f *fitting) error
}

var (
	krigingOptions    = []string{"variogram", "fit", "neighbours"}
	regressionOptions = []string{"kernel", "bandwidth"}
)

const kedHelp = "kriging with the covariates as trend: the most accurate values"

var constrained = Method{Name: "ck", Help: "constrained kriging: values that exceed a limit as often as the true ones", TakesDepth: true, options: krigingOptions, flexes: true, fit: krige((*kriging.Model).Constrained)}

var methods = []Method{
	{Name: "ked", Help: kedHelp, TakesDepth: true, options: krigingOptions, flexes: true, plain: true, fit: krige(nil)},
	constrained,
	{Name: "cmck", Help: "ck that also keeps the covariances between neighbouring parcels or cells", ReadsNeighbours: true, options: krigingOptions, flexes: true, fit: krige((*kriging.Model).CovarianceMatching)},
	{Name: "ok", Help: "ordinary kriging: no covariates", TakesDepth: true, options: krigingOptions, noTrend: true, flexes: true, plain: true, fit: krige(nil)},
	{Name: "sk", Help: "simple kriging: no covariates, and a known --mean", TakesDepth: true, KnownMean: true, options: krigingOptions, noTrend: true, plain: true, fit: krige(nil)},
	{Name: "uk", Help: "another name for ked", TakesDepth: true, options: krigingOptions, flexes: true, plain: true, fit: krige(nil)},
	{Name: "gls", Help: "the trend of ked alone", options: krigingOptions, fit: krige((*kriging.Model).Trend)},
	{Name: "hked", Help: "ked whose uncertainty changes across the site", options: append([]string{"hked"}, krigingOptions...), ownSill: true, fit: krigeWithLocalVariance},
	{Name: "mlr", Help: "one linear regression on the covariates", sharedError: true, fit: regress(gwr.Global)},
	{Name: "gwr", Help: "regression whose coefficients change across the site", options: regressionOptions, sharedError: true, fit: regress(gwr.Local)},
	{Name: "hgwr", Help: "gwr whose uncertainty changes across the site too", options: regressionOptions, sharedError: true, fit: regress(gwr.Heteroscedastic)},
	{Name: "mwk", Help: "moving-window kriging: a variogram from the samples around each place", options: windowOptions, fit: moveWindow(window.Classic)},
	{Name: "mwk-gwv", Help: "mwk with steadier variograms, from all samples weighted by distance", options: weightedOptions, fit: moveWindow(window.Weighted)},
	{Name: "mwk-robust", Trims: true, Help: "mwk that trims outliers, and with them real hot spots", options: robustOptions, fit: moveWindow(window.Robust)},
	interpolator(interpolate.InverseDistance, "inverse distance weighting", "power", "neighbours"),
	interpolator(interpolate.Average, "the moving average of the samples nearby", regressionOptions...),
	interpolator(interpolate.Kernel, "a moving average in which nearer samples count more", regressionOptions...),
	interpolator(interpolate.Nearest, "the value of the nearest sample"),
	inHull(interpolator(interpolate.Linear, "flat triangles between the samples")),
	inHull(interpolator(interpolate.Natural, "natural neighbours: a smooth surface through the samples")),
}

// standard is the method when none is named.
var standard = Method{Name: "ked", Help: kedHelp, TakesDepth: true, options: krigingOptions, flexes: true, plain: true, fit: krigeByTarget}

// Methods lists what --method accepts.
func Methods() []Method { return slices.Clone(methods) }

// Sentence returns the help as a sentence, or "" for a method that is not in the table.
func (m *Method) Sentence() string {
	if m.Help == "" {
		return ""
	}
	return strings.ToUpper(m.Help[:1]) + m.Help[1:] + "."
}

func (m *Method) reads(option string) bool { return slices.Contains(m.options, option) }

// LookUp returns the entry of a method. "" names the one that is used unasked.
func LookUp(name string) (*Method, error) {
	if name == "" {
		return &standard, nil
	}
	var names []string
	for i := range methods {
		if methods[i].Name == name {
			return &methods[i], nil
		}
		names = append(names, methods[i].Name)
	}
	return nil, engine.InputErrorf("--method is %q: use one of %s", name, strings.Join(names, ", "))
}
