// Package output declares the files of a result, and stages them.
package output

import (
	"encoding/json"
	"io"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/stage"
)

// File declares a file that a command may write. Which ones a run did write
// is in its run.json.
type File struct {
	Name string `json:"name"`
	// Kind is raster, line_layer, polygon_layer, point_layer, table, html or file.
	Kind string `json:"kind"`
	// Path is relative to the output folder. If Each names an option, there is
	// a file for each of its values, which takes the place of "{}".
	Path string `json:"file"`
	Each string `json:"each,omitempty"`
	// Styled outputs have a QGIS style beside them, with the suffix .qml.
	Styled bool   `json:"styled"`
	Label  string `json:"label"`
	Help   string `json:"help"`
}

// Named returns the file for one value of its option.
func (f File) Named(value string) string { return strings.Replace(f.Path, "{}", value, 1) }

// StyleOf names the style beside a layer's file.
func StyleOf(path string) string { return path[:strings.LastIndexByte(path, '.')] + ".qml" }

// The files that every command writes.
var (
	Report = File{Name: "report", Kind: "html", Path: "report.html", Label: "Report", Help: "One offline page with the answer, the maps and how they were made."}
	Job    = File{Name: "job", Kind: "file", Path: "job.toml", Label: "Job", Help: "The options of the run, for repeating it."}
	Record = File{Name: "run", Kind: "file", Path: stage.ManifestName, Label: "Run record", Help: "Inputs, automatic choices, model, warnings and timings."}
)

// The files of predictions.
var (
	Prediction = File{Name: "prediction", Kind: "raster", Path: "prediction.tif", Styled: true, Label: "Prediction", Help: "The predicted value of each cell."}
	Variance   = File{Name: "variance", Kind: "raster", Path: "variance.tif", Styled: true, Label: "Variance", Help: "The square of the prediction's standard error."}
	Exceedance = File{
		Name: "exceedance", Kind: "raster", Path: "exceedance_{}.tif", Each: "threshold", Styled: true,
		Label: "Probability of exceeding", Help: "The probability that the true value is above the threshold.",
	}
	Quantile = File{
		Name: "quantile", Kind: "raster", Path: "quantile_{}.tif", Each: "quantile", Styled: true,
		Label: "Quantile", Help: "The level that the true value stays below with the given probability.",
	}
	Status       = File{Name: "status", Kind: "raster", Path: "status.tif", Styled: true, Label: "Status", Help: "Why a cell is empty, fell back or is not shown to be clean, if any is."}
	Parcels      = File{Name: "parcels", Kind: "polygon_layer", Path: "parcels.gpkg", Styled: true, Label: "Parcels", Help: "The parcels with their predictions and classes."}
	ParcelsTable = File{Name: "parcels_table", Kind: "table", Path: "parcels.csv", Label: "Parcel table", Help: "The same, for a spreadsheet."}
	Points       = File{Name: "points", Kind: "point_layer", Path: "points.gpkg", Styled: true, Label: "Points", Help: "The points with their predictions and classes."}
	PointsTable  = File{Name: "points_table", Kind: "table", Path: "points.csv", Label: "Point table", Help: "The same, for a spreadsheet."}
	Diagnostic   = File{
		Name: "diagnostic", Kind: "raster", Path: "diagnostic_{}.tif", Each: "diagnostics", Styled: true,
		Label: "Diagnostic", Help: "A quantity that the method found at each cell, on the transformed scale.",
	}
	Dig = File{
		Name: "dig_most", Kind: "raster", Path: "dig_most_{}.tif", Each: "threshold", Styled: true,
		Label: "Most to dig", Help: "With --depths, the bottom of each cell's deepest layer that is not clean, in metres.",
	}
	DigOverall = File{Name: "dig_most_overall", Kind: "raster", Path: "dig_most.tif", Styled: true, Label: "Most to dig for all analytes", Help: "The deepest of those over several analytes."}
	Contours   = File{Name: "contours", Kind: "line_layer", Path: "contours.gpkg", Styled: true, Label: "Contours", Help: "Lines of equal prediction."}
	Zone       = File{
		Name: "zone", Kind: "polygon_layer", Path: "zone_{}.gpkg", Each: "threshold", Styled: true,
		Label: "Zone over the limit", Help: "Where the prediction is above the threshold, with each patch's area.",
	}
)

// WriteJSON writes a value for people to read too.
func WriteJSON(w io.Writer, value any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
