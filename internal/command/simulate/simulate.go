// Package simulate is the command that estimates the area, volume and cost over a limit.
package simulate

import (
	"slices"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
)

const (
	gridRealisations, featureRealisations = 200, 1000
	storedRasters, maxStoredRasters       = 3, 100
	// maxStoredValues keeps a table of realisations under about 2 GB.
	maxStoredValues = 200_000_000
)

var (
	optRealisations = &option.Option{
		Name: "realisations", Aliases: []string{"realizations"}, Group: "Simulation", Kind: option.Integer, Placeholder: "N", Above: new(1.0), Below: new(10_001.0),
		Label: "Realisations", Help: "How many equally likely versions of the site to draw. Without it: 200 if there is a grid, and 1,000 otherwise.",
	}
	optStore = &option.Option{
		Name: "store", Group: "Simulation", Kind: option.Integer, Placeholder: "N", Advanced: true, Above: new(-1.0),
		Label: "Realisations to store", Help: "How many of the realisations to write. Without it: all for parcels and points, and 3 maps. The statistics always use all.",
	}
	optDepth = &option.Option{
		Name: "depth", Group: "Simulation", Kind: option.Number, Placeholder: "METRES", Above: new(0.0),
		Label: "Depth to dig (m)", Help: "The depth of soil to remove where a limit is exceeded, in metres whatever the coordinates' unit. Gives the volume.",
	}
	optUnitCost = &option.Option{
		Name: "unit-cost", Group: "Simulation", Kind: option.Number, Placeholder: "COST", Above: new(0.0),
		Label: "Cost per cubic metre", Help: "The cost of removing one cubic metre, in any currency. With --depth or --depths it gives the total cost.",
	}
)

var (
	outRealisation = output.File{
		Name: "realisation", Kind: "raster", Path: "realisation_1.tif", Styled: true,
		Label: "Realisation", Help: "One possible map of the site. Others follow as realisation_2.tif and so on.",
	}
	outParcelRealisations = output.File{Name: "parcel_realisations", Kind: "table", Path: "parcel_realisations.csv", Label: "Parcel realisations", Help: "A row for each parcel, a column for each realisation."}
	outPointRealisations  = output.File{Name: "point_realisations", Kind: "table", Path: "point_realisations.csv", Label: "Point realisations", Help: "The same for points."}
	outTotals             = output.File{Name: "totals", Kind: "table", Path: "totals.csv", Label: "Totals", Help: "The area, volume and cost over each limit: mean, median and 90% interval."}
	outTotalRealisations  = output.File{Name: "total_realisations", Kind: "table", Path: "total_realisations.csv", Label: "Totals by realisation", Help: "The area over each limit in each realisation, and with --depths the volumes."}
)

// Command declares it.
var Command = &command.Command{
	Name:    "simulate",
	Label:   "Simulate area, volume and cost",
	Summary: "Estimate the total area, volume and cost over a limit, with an interval",
	Help: "Draws many equally likely versions of the site that all agree with the samples, and measures the\n" +
		"area over each limit in every one. Their spread says how far the total, and its cost, may be off.",
	Examples: []command.Example{
		{Purpose: "Budget for digging out half a metre of every parcel above 500", Arguments: "simulate samples.csv --value zinc --parcels parcels.shp --threshold 500 --depth 0.5 --unit-cost 80 --out budget"},
		{Purpose: "Budget from boreholes, with the depth left to the samples", Arguments: "simulate boreholes.csv --value lead --depths 0,0.3,1,2 --parcels parcels.shp --threshold 200 --unit-cost 80 --out budget"},
		{Purpose: "Find the area of 10 m cells above 500, and keep ten possible maps", Arguments: "simulate samples.csv --value zinc --cell 10 --mask site.shp --threshold 500 --store 10 --out area"},
	},
	Options: slices.Concat(command.SurveyOptions, command.DepthOptions, command.EvidenceOptions, command.TargetOptions, []*option.Option{optRealisations, optStore, optDepth, optUnitCost},
		[]*option.Option{command.OptTransform, command.OptVariogram, command.OptFit, command.OptNeighbours}, command.DecisionOptions, []*option.Option{command.OptContours}, command.RunOptions),
	Outputs: append([]output.File{
		outTotals, outTotalRealisations, output.Prediction, output.Variance, output.Exceedance, output.Quantile, outRealisation, output.Status, output.Contours, output.Zone,
		output.Parcels, output.ParcelsTable, outParcelRealisations, output.Points, output.PointsTable, outPointRealisations, output.Dig,
	}, command.RecordOutputs...),
	Plan: plan,
}
