package job

import (
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/option"
)

var (
	outPrediction = Output{Name: "prediction", Kind: "raster", File: "prediction.tif", Styled: true, Label: "Prediction", Help: "The predicted value of each cell."}
	outVariance   = Output{Name: "variance", Kind: "raster", File: "variance.tif", Styled: true, Label: "Variance", Help: "The square of the prediction's standard error."}
	outExceedance = Output{
		Name: "exceedance", Kind: "raster", File: "exceedance_{}.tif", Each: "threshold", Styled: true,
		Label: "Probability of exceeding", Help: "The probability that the true value is above the threshold.",
	}
	outQuantile = Output{
		Name: "quantile", Kind: "raster", File: "quantile_{}.tif", Each: "quantile", Styled: true,
		Label: "Quantile", Help: "The level that the true value stays below with the given probability.",
	}
	outStatus       = Output{Name: "status", Kind: "raster", File: "status.tif", Styled: true, Label: "Status", Help: "Why a cell is empty, fell back or is not shown to be clean, if any is."}
	outParcels      = Output{Name: "parcels", Kind: "polygon_layer", File: "parcels.gpkg", Styled: true, Label: "Parcels", Help: "The parcels with their predictions and classes."}
	outParcelsTable = Output{Name: "parcels_table", Kind: "table", File: "parcels.csv", Label: "Parcel table", Help: "The same, for a spreadsheet."}
	outPoints       = Output{Name: "points", Kind: "point_layer", File: "points.gpkg", Styled: true, Label: "Points", Help: "The points with their predictions and classes."}
	outPointsTable  = Output{Name: "points_table", Kind: "table", File: "points.csv", Label: "Point table", Help: "The same, for a spreadsheet."}
)

var predictCommand = &Command{
	Name:    "predict",
	Label:   "Predict maps and parcels",
	Summary: "Map a measured value, and decide which parcels exceed a limit",
	Help: "Predicts a measured value on a grid, on parcels or at points, with its uncertainty and the\n" +
		"probability that a limit is exceeded. The statistics are chosen from the samples and printed.",
	Examples: []Example{
		{"Map zinc, and the probability that it is above 500", "predict samples.csv --value zinc --threshold 500 --out zinc"},
		{"Decide which parcels are above 500 on average", "predict samples.gpkg --value zinc --parcels parcels.shp --threshold 500 --out zinc"},
		{"Let the distance to the river and the soil type explain part of it", "predict samples.csv --value zinc --covariate river.tif --factor soil.tif --out zinc"},
		{"Map two metals, each against its own limit", "predict samples.csv --value zinc --value lead --threshold zinc=500 --threshold lead=200 --out metals"},
		{"Map the topsoil on 10 m cells, from longitudes and latitudes", `predict lab.csv --value Pb --where "depth <= 0.3" --crs EPSG:4326 --cell 10 --out lead`},
	},
	Options: slices.Concat(surveyOptions, targetOptions, modelOptions, decisionOptions, []*option.Option{optContours}, RunOptions),
	Outputs: append([]Output{
		outPrediction, outVariance, outExceedance, outQuantile, outDiagnostic, outStatus, outContours, outZone, outParcels, outParcelsTable, outPoints, outPointsTable,
	}, recordOutputs...),
	run: (*run).predict,
}

// styleOf names the style beside a layer's file.
func styleOf(file string) string { return file[:strings.LastIndexByte(file, '.')] + ".qml" }

func (r *run) predict() error {
	if err := r.modelSettings().Check(); err != nil {
		return err
	}
	if err := r.checkVarianceOptions(); err != nil {
		return err
	}
	if err := r.checkGridOptions(); err != nil {
		return err
	}
	endReading := r.begin("read", 0, 0.05)
	survey, targets, err := r.readSamplesAndTargets()
	if err != nil {
		return err
	}
	endReading()

	if err := r.divide(); err != nil || r.division.role == planning {
		return err
	}
	fitted, err := r.fit(survey)
	if err != nil || r.division.role == fitting {
		return err
	}
	for i, target := range targets {
		if err := target.predict(r, fitted, 1/float64(len(targets)-i)); err != nil {
			return err
		}
	}
	r.explainClasses()
	return nil
}
