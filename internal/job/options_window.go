package job

import (
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
)

var (
	optWindow = &option.Option{
		Name: "window", Group: "Local models", Kind: option.Text, Placeholder: "SIZE", Advanced: true,
		Label: "Window", Help: "How many of the nearest samples give mwk and mwk-robust each local variogram: a number (35 or more) or a share (30%). Without it, cross-validation chooses.",
	}
	optGWVPower = &option.Option{
		Name: "gwv-power", Group: "Local models", Kind: option.Number, Placeholder: "Q", Advanced: true,
		Label: "Power of the variogram's weights", Help: "How fast a sample's weight in the variograms of mwk-gwv falls with distance: 0 gives one variogram for the site, 3 very local ones. Without it, cross-validation chooses.",
	}
	optRobust = &option.Option{
		Name: "robust", Group: "Local models", Kind: option.OneOf, Placeholder: "FORM", Advanced: true,
		Label: "Robust form", Help: "How mwk-robust treats skewed values and outliers. Every form trims real hot spots too.",
		Choices: []option.Choice{
			{Name: "global", Help: "One transform for the site, and trimming in every window; the default."},
			{Name: "local", Help: "Each window takes its own transform, and is trimmed."},
			{Name: "hybrid", Help: "As local in windows that hold an outlier, and as mwk on the untransformed values elsewhere."},
		},
	}
	optExact = &option.Option{
		Name: "exact", Group: "Local models", Kind: option.Switch, Advanced: true,
		Label: "Fit at every target", Help: "Make the mwk methods fit a variogram at every cell and point, and krige from its whole window. This is hundreds of times slower than their lattice of fits.",
	}
)

func (r *run) windowSettings() model.WindowSettings {
	return model.WindowSettings{Window: r.Text(optWindow), Power: r.Text(optGWVPower), Robust: r.Text(optRobust), Exact: r.Bool(optExact)}
}

// warnOfTrimming warns if a method that trims hot spots is to find them.
func (r *run) warnOfTrimming(method string) {
	if model.TrimsHotSpots(method) && r.Has(optThreshold) {
		r.warnf("method %s trims the highest samples, so it can call ground clean that is above --threshold: decide with another method, unless you know those samples to be wrong", method)
	}
}
