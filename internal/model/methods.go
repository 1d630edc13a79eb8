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
	// options are the statistical options that the method reads.
	options []string
	// noTrend is set for a method that takes no covariates.
	noTrend bool
	// noVariance is set for a method that states no uncertainty.
	noVariance bool
	// flexes is set for a method that works under the flexible transform.
	flexes bool
	// fit fits the method to f.samples, and sets the model's predictors.
	fit func(f *fitting) error
}

var (
	krigingOptions    = []string{"variogram", "fit", "neighbours"}
	regressionOptions = []string{"kernel", "bandwidth"}
)

var methods = []Method{
	{Name: "ked", Help: "kriging with the covariates as trend: the most accurate values", options: krigingOptions, flexes: true, fit: krige(nil)},
	{Name: "ck", Help: "constrained kriging: values that exceed a limit as often as the true ones", options: krigingOptions, flexes: true, fit: krige((*kriging.Model).Constrained)},
	{Name: "cmck", Help: "ck that also keeps the covariances between neighbouring parcels or cells", options: krigingOptions, flexes: true, fit: krige((*kriging.Model).CovarianceMatching)},
	{Name: "ok", Help: "ordinary kriging: no covariates", options: krigingOptions, noTrend: true, flexes: true, fit: krige(nil)},
	{Name: "sk", Help: "simple kriging: no covariates, and a known --mean", options: krigingOptions, noTrend: true, fit: krige(nil)},
	{Name: "uk", Help: "another name for ked", options: krigingOptions, flexes: true, fit: krige(nil)},
	{Name: "gls", Help: "the trend of ked alone", options: krigingOptions, fit: krige((*kriging.Model).Trend)},
	{Name: "hked", Help: "ked whose uncertainty changes across the site", options: append([]string{"hked"}, krigingOptions...), fit: krigeWithLocalVariance},
	{Name: "mlr", Help: "one linear regression on the covariates", fit: regress(gwr.Global)},
	{Name: "gwr", Help: "regression whose coefficients change across the site", options: regressionOptions, fit: regress(gwr.Local)},
	{Name: "hgwr", Help: "gwr whose uncertainty changes across the site too", options: regressionOptions, fit: regress(gwr.Heteroscedastic)},
	{Name: "mwk", Help: "moving-window kriging: a variogram from the samples around each place", options: windowOptions, fit: moveWindow(window.Classic)},
	{Name: "mwk-gwv", Help: "mwk with steadier variograms, from all samples weighted by distance", options: weightedOptions, fit: moveWindow(window.Weighted)},
	{Name: robustMethod, Help: "mwk that trims outliers, and with them real hot spots", options: robustOptions, fit: moveWindow(window.Robust)},
	interpolator(interpolate.InverseDistance, "inverse distance weighting", "power", "neighbours"),
	interpolator(interpolate.Average, "the moving average of the samples nearby", regressionOptions...),
	interpolator(interpolate.Kernel, "a moving average in which nearer samples count more", regressionOptions...),
	interpolator(interpolate.Nearest, "the value of the nearest sample"),
	interpolator(interpolate.Linear, "flat triangles between the samples"),
	interpolator(interpolate.Natural, "natural neighbours: a smooth surface through the samples"),
}

// standard is the method when none is named.
var standard = Method{Name: "ked", options: krigingOptions, flexes: true, fit: krigeByTarget}

// Methods lists what --method accepts.
func Methods() []Method { return slices.Clone(methods) }

func lookUp(name string) (*Method, error) {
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
