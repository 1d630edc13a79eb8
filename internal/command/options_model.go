package command

import (
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// The options of the model.
var (
	OptMethod = &option.Option{
		Name: "method", Group: "Method", Kind: option.OneOf, Placeholder: "NAME", Advanced: true,
		Label: "Method", Help: "How to predict. Without it, parcels get ck, and cells and points get ked.",
		Choices: methodChoices(),
	}
	OptTransform = &option.Option{
		Name: "transform", Group: "Method", Kind: option.OneOf, Placeholder: "NAME", Advanced: true,
		Label: "Transform", Help: "The scale to model the values on. Results are always in the samples' own units. Without it: auto, or none if --variogram has sills or --mean is given.",
		Choices: []option.Choice{
			{Name: "auto", Help: "flexible where the method and the samples allow, and otherwise the best of the other three."},
			{Name: "none", Help: "The values as they are."},
			{Name: "log", Help: "Logarithms, for many low values and a few very high ones."},
			{Name: "boxcox", Help: "A power between none and log, fitted to the samples."},
			{Name: string(model.Flexible), Help: "A curve that follows the samples' own distribution, for contaminated ground."},
		},
	}
	OptVariogram = &option.Option{
		Name: "variogram", Group: "Kriging", Kind: option.Text, Placeholder: "SPEC", Advanced: true,
		Label: "Variogram",
		Help:  `How quickly samples become unlike with distance. It is fitted unless given. "nugget+exp" fits that form alone; "nugget(0.05)+exp(0.15,200)" is used as it is.`,
	}
	OptFit = &option.Option{
		Name: "fit", Group: "Kriging", Kind: option.OneOf, Placeholder: "NAME", Advanced: true,
		Label: "Variogram fit", Help: "How to fit the variogram.",
		Choices: []option.Choice{
			{Name: "reml", Help: "Restricted maximum likelihood, the default."},
			{Name: "wls", Help: "Weighted least squares on the sample variogram."},
		},
	}
	OptMean = &option.Option{
		Name: "mean", Group: "Kriging", Kind: option.Number, Placeholder: "NUMBER", Advanced: true,
		Label: "Known mean", Help: "The known mean, for --method sk. With --transform log or boxcox it is on that scale.",
	}
	OptNonnegative = &option.Option{
		Name: "nonnegative", Group: "Kriging", Kind: option.Switch, Advanced: true,
		Label: "Keep predictions at or above zero", Help: "Raise negative predictions to zero also where --variogram is given or some samples are negative. Each is flagged, and gets the variance of that value.",
	}
	OptNeighbours = &option.Option{
		Name: "neighbours", Aliases: []string{"neighbors"}, Group: "Kriging", Kind: option.Text, Placeholder: "N|all|auto", Advanced: true,
		Label: "Neighbours", Help: "How many of the nearest samples each prediction uses; auto chooses by cross-validation. Without it: all of up to 2,000 samples, and the nearest 48 of more.",
	}
	OptKernel = &option.Option{
		Name: "kernel", Group: "Local models", Kind: option.OneOf, Placeholder: "NAME", Advanced: true,
		Label: "Kernel", Help: "How a sample's weight in gwr, hgwr, kernel and average falls with distance.",
		Choices: []option.Choice{
			{Name: "bisquare", Help: "Smoothly, to zero at the bandwidth; the usual default."},
			{Name: "tricube", Help: "Likewise, with a flatter top."},
			{Name: "gaussian", Help: "As a bell curve that never reaches zero."},
			{Name: "exponential", Help: "Steeply at first, never reaching zero."},
			{Name: "boxcar", Help: "Not at all up to the bandwidth, then to zero; the default of --method average."},
		},
	}
	OptBandwidth = &option.Option{
		Name: "bandwidth", Group: "Local models", Kind: option.Text, Placeholder: "SIZE", Advanced: true,
		Label: "Bandwidth", Help: "How far gwr, hgwr, kernel and average look: a distance (400), a number of samples (50nn) or a share of them (10%). Without it, cross-validation chooses.",
	}
)

// The options of local models.
var (
	OptPower = &option.Option{
		Name: "power", Group: "Local models", Kind: option.Number, Placeholder: "P", Advanced: true,
		Label: "Power of idw", Help: "How fast a sample's weight in idw falls with distance: a higher power follows the nearest samples more closely. Without it, 2.",
	}
	OptWindow = &option.Option{
		Name: "window", Group: "Local models", Kind: option.Text, Placeholder: "SIZE", Advanced: true,
		Label: "Window", Help: "How many of the nearest samples give mwk and mwk-robust each local variogram: a number (35 or more) or a share (30%). Without it, cross-validation chooses.",
	}
	OptGWVPower = &option.Option{
		Name: "gwv-power", Group: "Local models", Kind: option.Number, Placeholder: "Q", Advanced: true,
		Label: "Power of the variogram's weights", Help: "How fast a sample's weight in the variograms of mwk-gwv falls with distance: 0 gives one variogram for the site, 3 very local ones. Without it, cross-validation chooses.",
	}
	OptRobust = &option.Option{
		Name: "robust", Group: "Local models", Kind: option.OneOf, Placeholder: "FORM", Advanced: true,
		Label: "Robust form", Help: "How mwk-robust treats skewed values and outliers. Every form trims real hot spots too.",
		Choices: []option.Choice{
			{Name: "global", Help: "One transform for the site, and trimming in every window; the default."},
			{Name: "local", Help: "Each window takes its own transform, and is trimmed."},
			{Name: "hybrid", Help: "As local in windows that hold an outlier, and as mwk on the untransformed values elsewhere."},
		},
	}
	OptExact = &option.Option{
		Name: "exact", Group: "Local models", Kind: option.Switch, Advanced: true,
		Label: "Compute every target by itself", Help: "Compute every cell by itself. The default model otherwise fills smooth ground from a checked lattice, which is several times as fast. The mwk methods then fit a variogram at every cell and point, which is hundreds of times slower than their lattice of fits.",
	}
	OptHKED = &option.Option{
		Name: "hked", Group: "Local models", Kind: option.OneOf, Placeholder: "WAY", Advanced: true,
		Label: "Local variance of hked", Help: "How hked finds the local variance. Without it, cross-validation chooses.",
		Choices: []option.Choice{
			{Name: "lr", Help: "From the predicted value, by a curve."},
			{Name: "gwr", Help: "From the predicted value, by a line that changes across the site."},
			{Name: "mlr", Help: "From the predicted value, by one line."},
			{Name: "dv", Help: "Directly, from the errors at the samples around."},
		},
	}
	OptDiagnostics = &option.Option{
		Name: "diagnostics", Group: "Local models", Kind: option.Switch, Advanced: true,
		Label: "Write diagnostics", Help: "Also write what the method found at each place, such as local coefficients and variances, as maps or fields.",
	}
)

func methodChoices() []option.Choice {
	var choices []option.Choice
	for _, m := range model.Methods() {
		choices = append(choices, option.Choice{Name: m.Name, Help: m.Sentence()})
	}
	return choices
}
