// Package variogram is the command that sets the sample variogram beside the models that fit it.
package variogram

import (
	"slices"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
)

var (
	optLag = &option.Option{
		Name: "lag", Group: "Sample variogram", Kind: option.Number, Placeholder: "DISTANCE", Above: new(0.0),
		Label: "Lag", Help: "The width of each bin of distances, in the unit of the samples' coordinates (metres for degrees and Web Mercator). Without it, a fifteenth of the cutoff.",
	}
	optCutoff = &option.Option{
		Name: "cutoff", Group: "Sample variogram", Kind: option.Number, Placeholder: "DISTANCE", Above: new(0.0),
		Label: "Cutoff", Help: "The greatest distance to look at. Without it, a third of the diagonal of the sampled area.",
	}
	optDirection = &option.Option{
		Name: "direction", Group: "Sample variogram", Kind: option.Number, Placeholder: "DEGREES", Repeats: true,
		Label: "Directions", Help: "A direction to give a variogram for, in degrees clockwise from north. Without it, variogram.csv takes all directions together.",
	}
	optAngleTolerance = &option.Option{
		Name: "angle-tolerance", Group: "Sample variogram", Kind: option.Number, Placeholder: "DEGREES", Advanced: true, Above: new(0.0),
		Label: "Angular tolerance", Help: "How far to either side of a direction a pair may lie. Without it, 90 over the number of directions.",
	}
	optTransformAsked = &option.Option{
		Name: command.OptTransform.Name, Group: command.OptTransform.Group, Kind: command.OptTransform.Kind, Placeholder: command.OptTransform.Placeholder, Default: string(model.None),
		Label: command.OptTransform.Label, Help: "The scale to look at the values on. Semivariances and sills are on that scale. Here auto chooses among none, log and boxcox.", Choices: command.OptTransform.Choices,
	}

	outVariogram      = output.File{Name: "variogram", Kind: "table", Path: "variogram.csv", Label: "Sample variogram", Help: "The semivariance, covariance and correlation in each bin of distances."}
	outVariogramFits  = output.File{Name: "variogram_fits", Kind: "table", Path: "variogram_fits.csv", Label: "Candidate models", Help: "Each model that was tried, in the form that --variogram reads."}
	outVariogramMap   = output.File{Name: "variogram_map", Kind: "table", Path: "variogram_map.csv", Label: "Variogram map", Help: "The semivariance by separation to the east and north."}
	outVariogramCloud = output.File{Name: "variogram_cloud", Kind: "table", Path: "variogram_cloud.csv", Label: "Variogram cloud", Help: "Up to 5,000 single pairs of samples."}
)

// Command declares it.
var Command = &command.Command{
	Name:    "variogram",
	Label:   "Variogram",
	Summary: "Show how samples grow unlike with distance, and the models that fit",
	Help: "Computes the sample variogram of the values, or of their residuals from a trend, by distance and\n" +
		"direction. It sets the candidate models side by side, each in the form that --variogram reads.",
	Examples: []command.Example{
		{Purpose: "Look at the logarithm of zinc", Arguments: "variogram samples.csv --value zinc --transform log --out vario"},
		{Purpose: "Look at what the river leaves unexplained, in bins of 100", Arguments: "variogram samples.csv --value zinc --covariate river.tif --lag 100 --cutoff 1500 --out vario"},
		{Purpose: "Compare two directions", Arguments: "variogram samples.csv --value zinc --direction 45 --direction 135 --out vario"},
	},
	Options: slices.Concat(command.SurveyOptions, command.DepthOptions, []*option.Option{optLag, optCutoff, optDirection, optAngleTolerance, optTransformAsked, command.OptVariogram, command.OptFit}, command.RunOptions),
	Outputs: slices.Concat([]output.File{outVariogram, outVariogramFits, outVariogramMap, outVariogramCloud}, command.ProfileOutputs, command.RecordOutputs),
	Plan:    plan,
}
