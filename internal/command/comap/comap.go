// Package comap is the command that maps where two fields of a point layer are high or low together.
package comap

import (
	"slices"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
)

var (
	optPoints = &option.Option{
		Name: command.OptSamples.Name, Group: command.OptSamples.Group, Kind: option.PointLayer, Placeholder: "LAYER", Positional: true, Required: true,
		Label: "Points", Help: "Any point layer or table, such as samples or the points.gpkg of validate.",
	}
	optFields = &option.Option{
		Name: "fields", Group: "Comap", Kind: option.Field, Parent: command.OptSamples.Name, Placeholder: "A,B", Required: true, Repeats: true,
		Label: "Two fields", Help: "The two fields of numbers to divide the points by. The first sets the column of a point's map, and the second its row.",
	}
	optRanges = &option.Option{
		Name: "ranges", Group: "Comap", Kind: option.Integer, Placeholder: "N", Default: "3", Above: new(1.0), Below: new(7.0),
		Label: "Ranges", Help: "How many ranges to cut each field into. 3 gives nine maps.",
	}
	optOverlap = &option.Option{
		Name: "overlap", Group: "Comap", Kind: option.Number, Placeholder: "SHARE", Default: "0.5", Advanced: true, Below: new(1.0),
		Label: "Overlap", Help: "The share of its points that a range has in common with the next, from 0 to below 1.",
	}
	optDraw = &option.Option{
		Name: "draw", Group: "Comap", Kind: option.OneOf, Placeholder: "KIND", Default: "points",
		Label: "Draw", Help: "What each map shows.",
		Choices: []option.Choice{{Name: "points", Help: "A dot for each point."}, {Name: "density", Help: "How closely the points lie, which is clearer for many."}},
	}
	optOutline = &option.Option{
		Name: "outline", Group: "Comap", Kind: option.PolygonLayer, Placeholder: "POLYGONS",
		Label: "Outline", Help: "Polygons to draw on every map, such as the site's boundary.",
	}

	outMembers = output.File{Name: "comap", Kind: "point_layer", Path: "comap.gpkg", Label: "Points by panel", Help: "Each point once for every panel that it is in."}
	outPanels  = output.File{Name: "comap_panels", Kind: "table", Path: "comap_panels.csv", Label: "Panels", Help: "The ranges and the number of points of each panel."}
)

// Command declares it.
var Command = &command.Command{
	Name:    "comap",
	Label:   "Comap",
	Summary: "Show where two fields of a point layer are high or low together",
	Help: "Cuts two fields into overlapping ranges of equal count, and draws a small map of the points for each\n" +
		"pair of ranges. It works on samples, and on the errors and diagnostics that validate writes.",
	Examples: []command.Example{
		{Purpose: "See where zinc and lead are high together", Arguments: "comap samples.csv --fields zinc,lead --out comap"},
		{Purpose: "See where the intervals of a validation are both honest and narrow", Arguments: "comap check/points.gpkg --fields local_width,local_g --draw density --outline parcels.shp --out comap"},
	},
	Options: slices.Concat([]*option.Option{optPoints, command.OptLayer, command.OptWhere, command.OptX, command.OptY, command.OptCRS, optFields, optRanges, optOverlap, optDraw, optOutline}, command.RunOptions),
	Outputs: append([]output.File{outMembers, outPanels}, command.RecordOutputs...),
	Plan:    plan,
}
