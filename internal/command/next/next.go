// Package next is the command that chooses where to sample next.
package next

import (
	"slices"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
)

var (
	optCount = &option.Option{
		Name: "count", Group: "New samples", Kind: option.Integer, Placeholder: "N", Required: true, Above: new(0.0), Below: new(501.0),
		Label: "Number of new samples", Help: "How many places to propose, the most useful first.",
	}
	optSpacing = &option.Option{
		Name: "spacing", Group: "New samples", Kind: option.Number, Placeholder: "DISTANCE", Above: new(0.0),
		Label: "Least spacing", Help: "The least distance from a new sample to any other, new or old, in the unit of the samples' coordinates (metres for degrees and Web Mercator).",
	}

	outNext      = output.File{Name: "next_samples", Kind: "point_layer", Path: "next_samples.gpkg", Styled: true, Label: "New samples", Help: "The places to sample, in order, with what each is expected to gain."}
	outNextTable = output.File{Name: "next_samples_table", Kind: "table", Path: "next_samples.csv", Label: "New sample table", Help: "The same, for a spreadsheet."}
	outNextGPX   = output.File{Name: "next_samples_gpx", Kind: "file", Path: "next_samples.gpx", Label: "Waypoints", Help: "The same, for a GPS receiver, if the samples have a CRS."}
)

// optDepths is taken only to say why it cannot be.
var optDepths = &option.Option{
	Name: command.OptDepths.Name, Group: command.OptDepths.Group, Kind: option.Text, Commas: true, Hidden: true,
	Label: command.OptDepths.Label, Help: "Refused: new samples are placed on one layer at a time.",
}

// Command declares it.
var Command = &command.Command{
	Name:    "next-samples",
	Label:   "Choose where to sample next",
	Summary: "Find the places where new samples most cut the risk of wrong decisions",
	Help: "Proposes new samples, one after another, each where it most cuts the area of parcels (or else cells)\n" +
		"that is expected on the wrong side of --threshold. They lie inside the parcels or the grid, and inside --mask.",
	Examples: []command.Example{
		{Purpose: "Place 20 samples to settle which parcels are above 500", Arguments: "next-samples samples.csv --value zinc --parcels parcels.shp --threshold 500 --count 20 --out next"},
		{Purpose: "Keep them 25 m apart, on land that can be reached", Arguments: "next-samples samples.csv --value zinc --parcels parcels.shp --threshold 500 --count 20 --spacing 25 --mask access.shp --out next"},
	},
	Options: slices.Concat(command.SurveyOptions, []*option.Option{
		command.OptLike, command.OptCell, command.OptExtent, command.OptMask, command.OptParcels,
		command.OptTransform, command.OptVariogram, command.OptFit, command.OptNeighbours, command.OptThreshold, optCount, optSpacing, optDepths,
	}, command.RunOptions),
	Outputs: append([]output.File{outNext, outNextTable, outNextGPX}, command.RecordOutputs...),
	Plan:    plan,
}
