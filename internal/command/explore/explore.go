// Package explore is the command that describes the samples and advises on mapping them.
package explore

import (
	"slices"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
)

var (
	optClasses = &option.Option{
		Name: "classes", Group: "Symbols", Kind: option.Text, Placeholder: "SCHEME|LIMITS", Default: "quantile",
		Label: "Classes",
		Help:  "How to colour the samples: quantile (equally many in each class), equal (equal widths), trimmed (equal, but for the lowest and highest tenth), sd (standard deviations about the mean), or your own limits, such as 140,200,720.",
	}
	optClassCount = &option.Option{
		Name: "class-count", Group: "Symbols", Kind: option.Integer, Placeholder: "N", Default: "5", Advanced: true, Above: new(1.0), Below: new(13.0),
		Label: "Number of classes", Help: "How many classes a scheme makes.",
	}
	optKernel    = explained(command.OptKernel, "How a sample's weight in the local statistics and the density falls with distance.")
	optBandwidth = explained(command.OptBandwidth, "How far the local statistics look: a distance (400), a number of samples (50nn) or a share of them (10%). Without it, 20 to 100 samples, by the size of the survey.")

	// inputs are passed on to the predict command that explore suggests.
	inputs = []*option.Option{
		command.OptSamples, command.OptValue, command.OptLayer, command.OptWhere, command.OptX, command.OptY, command.OptCRS, command.OptNonDetect, command.OptDetectionLimit, command.OptDuplicates,
		command.OptLocations, command.OptUnit, command.OptNegative, command.OptColumn, command.OptKeepFar, command.OptDepths, command.OptDepthUnit,
		command.OptLike, command.OptCell, command.OptExtent, command.OptMask,
	}
)

// explained returns the option with help that suits one command.
func explained(o *option.Option, help string) *option.Option {
	own := *o
	own.Help = help
	return &own
}

var (
	outSymbols      = output.File{Name: "symbols", Kind: "point_layer", Path: "symbols.gpkg", Styled: true, Label: "Samples", Help: "The samples as proportional symbols, with their weights, outlier scores and local statistics."}
	outSymbolsTable = output.File{Name: "symbols_table", Kind: "table", Path: "symbols.csv", Label: "Sample table", Help: "The rows of symbols.gpkg, for a spreadsheet."}
	outOutliers     = output.File{Name: "outliers", Kind: "point_layer", Path: "outliers.gpkg", Label: "Spatial outliers", Help: "The samples that are unlike their neighbours, if any are."}
	outVoronoi      = output.File{Name: "voronoi", Kind: "polygon_layer", Path: "voronoi.gpkg", Styled: true, Label: "Voronoi cells", Help: "The ground that is nearest to each sample."}
	outStatistics   = output.File{Name: "statistics", Kind: "table", Path: "statistics.csv", Label: "Statistics", Help: "The plain and the declustered summary."}
)

// Command declares it.
var Command = &command.Command{
	Name:    "explore",
	Label:   "Explore the samples",
	Summary: "Look at the samples before mapping them, and get advice",
	Help: "Shows how the values are distributed, where the samples cluster, which are unlike their neighbours,\n" +
		"and how level and spread change across the site. It ends with advice and a predict command to try.",
	Examples: []command.Example{
		{Purpose: "Look at zinc", Arguments: "explore samples.csv --value zinc --out look"},
		{Purpose: "Keep to the site's outline, and colour by your own limits", Arguments: "explore samples.csv --value zinc --mask site.shp --classes 140,200,720 --out look"},
	},
	Options: slices.Concat(inputs, []*option.Option{optClasses, optClassCount, optKernel, optBandwidth}, command.RunOptions),
	Outputs: slices.Concat(surfaceOutputs(), []output.File{outVoronoi, outSymbols, outOutliers, outSymbolsTable, outStatistics}, command.ProfileOutputs, command.RecordOutputs),
	Plan:    plan,
}
