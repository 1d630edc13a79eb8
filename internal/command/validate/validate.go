// Package validate is the command that scores methods against samples that were held out.
package validate

import (
	"slices"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
)

var (
	optMethods = &option.Option{
		Name: command.OptMethod.Name, Group: command.OptMethod.Group, Kind: option.Text, Placeholder: "A,B", Default: "ked", Repeats: true,
		Label: "Methods", Help: "The methods to compare, with commas between them.", Choices: command.OptMethod.Choices,
	}
	optFolds = &option.Option{
		Name: "folds", Group: "Validation", Kind: option.Integer, Placeholder: "N", Above: new(1.0),
		Label: "Folds", Help: "Hold out each of this many random groups of samples, and fit everything again without it. Without this, one sample is left out at a time, or with --depths one borehole.",
	}
	optBlocks = &option.Option{
		Name: "blocks", Group: "Validation", Kind: option.Switch,
		Label: "Hold out whole areas", Help: "Make the folds areas of the site, 10 unless --folds is given. This tests predictions far from any sample.",
	}
	optTest = &option.Option{
		Name: "test", Group: "Validation", Kind: option.PointLayer, Placeholder: "POINTS",
		Label: "Test samples", Help: "Score against these other samples, which have the same fields and take no part in the fit.",
	}

	outMetrics    = output.File{Name: "metrics", Kind: "table", Path: "metrics.csv", Label: "Scores", Help: "The scores of each method."}
	outThresholds = output.File{Name: "thresholds", Kind: "table", Path: "thresholds.csv", Label: "Scores by limit", Help: "How well each method finds the values above each threshold."}
	outLayers     = output.File{Name: "layer_metrics", Kind: "table", Path: "layer_metrics.csv", Label: "Scores by layer", Help: "With --depths, the scores on the samples from each layer."}
	outHeldOut    = output.File{
		Name: output.Points.Name, Kind: output.Points.Kind, Path: output.Points.Path, Styled: true,
		Label: "Held-out samples", Help: "Each sample with its prediction and error, once for each method.",
	}
)

// Command declares it.
var Command = &command.Command{
	Name:    "validate",
	Label:   "Validate and compare methods",
	Summary: "Check predictions against samples that were held out",
	Help: "Predicts samples as if they had not been taken, and scores how close the predictions come and\n" +
		"whether their stated uncertainty is honest. Several methods can be compared side by side.",
	Examples: []command.Example{
		{Purpose: "Check the default method, leaving out one sample at a time", Arguments: "validate samples.csv --value zinc --threshold 500 --out check"},
		{Purpose: "Compare three methods, fitted again in each of 10 folds", Arguments: "validate samples.csv --value zinc --covariate river.tif --method ked,ok,hgwr --folds 10 --out check"},
		{Purpose: "Check against a second round of sampling", Arguments: "validate samples.csv --value zinc --test round2.gpkg --out check"},
	},
	Options: slices.Concat(
		command.SurveyOptions, command.DepthOptions, command.EvidenceOptions, []*option.Option{optFolds, optBlocks, optTest, optMethods},
		slices.DeleteFunc(slices.Clone(command.ModelOptions), func(o *option.Option) bool { return o == command.OptMethod }),
		command.DecisionOptions, command.RunOptions),
	Outputs: append([]output.File{outMetrics, outThresholds, outLayers, outHeldOut, output.PointsTable}, command.RecordOutputs...),
	Plan:    plan,
}
