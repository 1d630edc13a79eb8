package command

import "github.com/geokrige/geokrige-gis/internal/option"

// The options of the samples.
var (
	OptSamples = &option.Option{
		Name: "samples", Group: "Samples", Kind: option.PointLayer, Placeholder: "SAMPLES", Positional: true, Required: true,
		Label: "Samples", Help: "The point layer or table that holds the measurements.",
	}
	OptValue = &option.Option{
		Name: "value", Group: "Samples", Kind: option.Field, Parent: "samples", Placeholder: "FIELD", Repeats: true,
		Label: "Measured value", Help: "The field to map, such as a concentration, or an analyte of a table with a row for each result, by name, symbol or CAS number. With several, each gets its own subfolder.",
	}
	OptLayer = &option.Option{
		Name: "layer", Group: "Samples", Kind: option.Text, Placeholder: "NAME", Advanced: true,
		Label: "Layer name", Help: "The layer or worksheet to read, where the samples' file has several.",
	}
	OptWhere = &option.Option{
		Name: "where", Group: "Samples", Kind: option.Text, Placeholder: "CONDITION", Advanced: true,
		Label: "Use only rows where", Help: `Use only the rows that meet an SQL condition, such as "depth <= 0.3".`,
	}
	OptX = &option.Option{
		Name: "x", Group: "Samples", Kind: option.Field, Parent: "samples", Placeholder: "FIELD", Advanced: true,
		Label: "X column", Help: "The table's column of eastings or longitudes. Usual names are found without it.",
	}
	OptY = &option.Option{
		Name: "y", Group: "Samples", Kind: option.Field, Parent: "samples", Placeholder: "FIELD", Advanced: true,
		Label: "Y column", Help: "The table's column of northings or latitudes.",
	}
	OptCRS = &option.Option{
		Name: "crs", Group: "Samples", Kind: option.CRS, Placeholder: "CRS", Advanced: true,
		Label: "CRS of the samples", Help: "The coordinate system that the samples are in, such as EPSG:28992, where their file gives none or a wrong one. Say none for a site's own grid that is mistaken for degrees.",
	}
	OptErrorVariance = &option.Option{
		Name: "error-variance", Group: "Samples", Kind: option.NumberOrField, Parent: "samples", Placeholder: "N|FIELD", Advanced: true,
		Repeats: true, PerAnalyte: option.Replaces,
		Label: "Measurement error variance",
		Help:  "The square of the measurements' standard error, in the value's units squared: one number, or a field with one for each sample. Uncertain samples count for less.",
	}
	OptNonDetect = &option.Option{
		Name: "nondetect", Group: "Samples", Kind: option.OneOf, Placeholder: "RULE", Default: "model", Advanced: true,
		Label: "Non-detects", Help: "What to do with results below the detection limit, such as <0.25, or over the measuring range, such as >750.",
		Choices: []option.Choice{
			{Name: "model", Help: "Use only that each lies beyond its limit, and estimate it from the samples around."},
			{Name: "half", Help: "Use half the limit, or for a result over range the limit itself."},
			{Name: "limit", Help: "Use the limit itself, which errs on the high side for a non-detect and on the low side for a result over range."},
		},
	}
	OptDetectionLimit = &option.Option{
		Name: "detection-limit", Group: "Samples", Kind: option.Number, Placeholder: "LIMIT", Advanced: true, Above: new(0.0),
		Repeats: true, PerAnalyte: option.Replaces,
		Label: "Detection limit", Help: "The limit of non-detects that state none, such as ND. Without it, the smallest detected value.",
	}
	OptDuplicates = &option.Option{
		Name: "duplicates", Group: "Samples", Kind: option.OneOf, Placeholder: "RULE", Default: "mean", Advanced: true,
		Label: "Samples at one spot", Help: "What to do with several samples at one spot.",
		Choices: []option.Choice{
			{Name: "mean", Help: "Use their average."},
			{Name: "max", Help: "Use the highest."},
			{Name: "refuse", Help: "Stop and name them."},
		},
	}
)

// The options of the trend.
var (
	OptCovariate = &option.Option{
		Name: "covariate", Group: "Trend", Kind: option.RasterOrField, Parent: "samples", Placeholder: "RASTER|FIELD", Repeats: true,
		Label: "Covariates",
		Help:  "A quantity that is known everywhere and helps to explain the value, such as the distance to a river: a raster, or a field of both the samples and the parcels or points.",
	}
	OptFactor = &option.Option{
		Name: "factor", Group: "Trend", Kind: option.RasterOrField, Parent: "samples", Placeholder: "RASTER|FIELD", Repeats: true, Advanced: true,
		Label: "Class covariates", Help: `A covariate whose values are classes, such as soil type or land use. Polygons with a field of classes are given as "FILE|field=NAME".`,
	}
	OptTrend = &option.Option{
		Name: "trend", Group: "Trend", Kind: option.OneOf, Placeholder: "DEGREE", Advanced: true,
		Label: "Trend across the site", Help: "Allow for a gradual change across the whole site.",
		Choices: []option.Choice{{Name: "1", Help: "An even slope."}, {Name: "2", Help: "A dome, bowl or saddle."}},
	}
)

// The options of the targets.
var (
	OptLike = &option.Option{
		Name: "like", Group: "Targets", Kind: option.Raster, Placeholder: "RASTER", Advanced: true,
		Label: "Grid like this raster", Help: "Give the maps this raster's cells and coordinate system. Without this or --cell, the first covariate raster sets them.",
	}
	OptCell = &option.Option{
		Name: "cell", Group: "Targets", Kind: option.Number, Placeholder: "SIZE", Above: new(0.0),
		Label: "Cell size",
		Help:  "The size of the maps' cells, in the unit of the samples' coordinates (metres for degrees and Web Mercator). Without any grid, parcels or points, a round size gives about 500 cells a side.",
	}
	OptExtent = &option.Option{
		Name: "extent", Group: "Targets", Kind: option.Extent, Placeholder: "W,S,E,N", Advanced: true,
		Label: "Extent", Help: "The area to map, as XMIN,YMIN,XMAX,YMAX in the samples' coordinates. Without it the maps cover the mask, or else the samples and parcels.",
	}
	OptMask = &option.Option{
		Name: "mask", Group: "Targets", Kind: option.PolygonLayer, Placeholder: "POLYGONS", Advanced: true,
		Label: "Mask", Help: "Map only the cells whose centre is inside these polygons.",
	}
	OptSupport = &option.Option{
		Name: "support", Group: "Targets", Kind: option.OneOf, Placeholder: "KIND", Default: "block", Advanced: true,
		Label: "What a cell stands for", Help: "What the value of a map's cell stands for.",
		Choices: []option.Choice{
			{Name: "block", Help: "The average over the cell."},
			{Name: "point", Help: "A single sample at its centre, which is less certain."},
		},
	}
	OptFormat = &option.Option{
		Name: "format", Group: "Targets", Kind: option.OneOf, Placeholder: "KIND", Default: "gtiff", Advanced: true,
		Label: "Format of the maps", Help: "How the maps are stored. Their values are the same.",
		Choices: []option.Choice{
			{Name: "gtiff", Help: "GeoTIFF."},
			{Name: "cog", Help: "Cloud Optimized GeoTIFF, for serving over the web."},
		},
	}
	OptParcels = &option.Option{
		Name: "parcels", Group: "Targets", Kind: option.PolygonLayer, Placeholder: "POLYGONS",
		Label: "Parcels", Help: "Predict the average of each of these polygons. Maps are then made only if --like, --cell, --extent or a covariate raster gives a grid.",
	}
	OptAt = &option.Option{
		Name: "at", Group: "Targets", Kind: option.PointLayer, Placeholder: "POINTS", Advanced: true,
		Label: "Points to predict at", Help: "Predict at each of these points. Maps are then made as with --parcels.",
	}
)

// The options of the decisions.
var (
	OptThreshold = &option.Option{
		Name: "threshold", Group: "Decisions", Kind: option.Number, Placeholder: "T", Repeats: true, PerAnalyte: option.Adds,
		Label: "Limit", Help: "A limit, in the value's units. Gives the probability that it is exceeded, and a class for each parcel and point.",
	}
	OptQuantile = &option.Option{
		Name: "quantile", Group: "Decisions", Kind: option.Number, Placeholder: "Q", Repeats: true, Advanced: true, Above: new(0.0), Below: new(1.0),
		Label: "Quantiles", Help: "Also give the level that the true value stays below with this probability, such as 0.9.",
	}
	OptContours = &option.Option{
		Name: "contours", Group: "Decisions", Kind: option.Text, Placeholder: "auto|LEVELS", Repeats: true,
		Label: "Contours", Help: "Draw contour lines of the predicted map, at round levels (auto) or at those given, with commas between them. Also outlines the zone over each limit.",
	}
	OptConfidence = &option.Option{
		Name: "confidence", Group: "Decisions", Kind: option.Number, Placeholder: "P", Default: "0.95", Advanced: true, Above: new(0.5), Below: new(1.0),
		Label: "Confidence", Help: "How sure a class must be. A parcel is clean or exceeds only with at least this probability, and is uncertain otherwise.",
	}
)

// The options of the run.
var (
	OptOut = &option.Option{
		Name: "out", Group: "Run", Kind: option.Folder, Placeholder: "DIR", Required: true,
		Label: "Output folder", Help: "The folder for the results. It is made if need be.",
	}
	OptOverwrite = &option.Option{
		Name: "overwrite", Group: "Run", Kind: option.Switch, Advanced: true, Transient: true,
		Label: "Replace an earlier result", Help: "Replace an earlier result in the folder. Other files there are left alone.",
	}
	OptThreads = &option.Option{
		Name: "threads", Group: "Run", Kind: option.Integer, Placeholder: "N", Advanced: true, Transient: true, Above: new(0.0), Below: new(4097.0),
		Label: "Threads", Help: "How many processor cores to use; all without it. The results are the same.",
	}
	OptTile = &option.Option{
		Name: "tile", Group: "Run", Kind: option.Integer, Placeholder: "N", Default: "64", Advanced: true, Above: new(0.0), Below: new(1025.0),
		Label: "Tile size", Help: "The side, in cells, of the squares that a map is computed in. It changes speed and memory only.",
	}
	OptSeed = &option.Option{
		Name: "seed", Group: "Run", Kind: option.Integer, Placeholder: "N", Default: "1", Advanced: true, Above: new(-1.0),
		Label: "Random seed", Help: "The seed of any random draws. The same seed gives the same results.",
	}
	OptProgress = &option.Option{
		Name: "progress", Group: "Run", Kind: option.OneOf, Placeholder: "KIND", Default: "bar", Advanced: true, Transient: true,
		Label: "Progress", Help: "How to show progress, on standard error.",
		Choices: []option.Choice{
			{Name: "bar", Help: "A bar with the time left, on a terminal only."},
			{Name: "json", Help: "One JSON object a line, also for notes, warnings and errors."},
			{Name: "none", Help: "Warnings and errors only."},
		},
	}
	OptNoReport = &option.Option{
		Name: "no-report", Group: "Run", Kind: option.Switch, Advanced: true,
		Label: "Skip the report", Help: "Write no report.html.",
	}
	OptTitle = &option.Option{
		Name: "title", Group: "Run", Kind: option.Text, Placeholder: "TEXT",
		Label: "Title of the report", Help: "The name of the site, for the head of the report.",
	}
	OptBackdrop = &option.Option{
		Name: "backdrop", Group: "Run", Kind: option.Raster, Placeholder: "RASTER", Advanced: true,
		Label: "Backdrop of the report's maps", Help: "A site plan or aerial picture to put under the report's maps: a GeoTIFF, or a PNG or JPEG with a world file.",
	}
)

// The sets of options that go with each stage of the pipeline.
var (
	SurveyOptions = []*option.Option{
		OptSamples, OptValue, OptLayer, OptWhere, OptX, OptY, OptCRS, OptErrorVariance, OptNonDetect, OptDetectionLimit, OptDuplicates,
		OptLocations, OptUnit, OptNegative, OptColumn, OptKeepFar, OptCovariate, OptFactor, OptDistanceTo, OptTrend,
	}
	TargetOptions   = []*option.Option{OptLike, OptCell, OptExtent, OptMask, OptSupport, OptFormat, OptParcels, OptAt}
	ModelOptions    = []*option.Option{OptMethod, OptTransform, OptVariogram, OptFit, OptMean, OptNeighbours, OptNonnegative, OptKernel, OptBandwidth, OptPower, OptWindow, OptGWVPower, OptRobust, OptExact, OptHKED, OptDiagnostics}
	DecisionOptions = []*option.Option{OptThreshold, OptQuantile, OptConfidence}

	// RunOptions are taken by every command, and override a job file's.
	RunOptions = []*option.Option{OptOut, OptOverwrite, OptThreads, OptTile, OptSeed, OptProgress, OptNoReport, OptTitle, OptBackdrop}
	// ReportOptions are those of them that change only the report.
	ReportOptions = []*option.Option{OptNoReport, OptTitle, OptBackdrop}
)
