package job

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
)

var (
	optSymbolClasses = &option.Option{
		Name: "classes", Group: "Symbols", Kind: option.Text, Placeholder: "SCHEME|LIMITS", Default: "quantile",
		Label: "Classes",
		Help:  "How to colour the samples: quantile (equally many in each class), equal (equal widths), trimmed (equal, but for the lowest and highest tenth), sd (standard deviations about the mean), or your own limits, such as 140,200,720.",
	}
	optSymbolClassCount = &option.Option{
		Name: "class-count", Group: "Symbols", Kind: option.Integer, Placeholder: "N", Default: "5", Advanced: true, Above: new(1.0), Below: new(13.0),
		Label: "Number of classes", Help: "How many classes a scheme makes.",
	}
	optExploreKernel    = explained(optKernel, "How a sample's weight in the local statistics and the density falls with distance.")
	optExploreBandwidth = explained(optBandwidth, "How far the local statistics look: a distance (400), a number of samples (50nn) or a share of them (10%). Without it, 20 to 100 samples, by the size of the survey.")

	// exploreInputs are passed on to the predict command that explore suggests.
	exploreInputs = []*option.Option{
		optSamples, optValue, optLayer, optWhere, optX, optY, optCRS, optNonDetect, optDetectionLimit, optDuplicates, optLike, optCell, optExtent, optMask,
	}
)

// explained returns the option with help that suits one command.
func explained(o *option.Option, help string) *option.Option {
	own := *o
	own.Help = help
	return &own
}

var (
	outSymbols      = Output{Name: "symbols", Kind: "point_layer", File: "symbols.gpkg", Styled: true, Label: "Samples", Help: "The samples as proportional symbols, with their weights, outlier scores and local statistics."}
	outSymbolsTable = Output{Name: "symbols_table", Kind: "table", File: "symbols.csv", Label: "Sample table", Help: "The rows of symbols.gpkg, for a spreadsheet."}
	outOutliers     = Output{Name: "outliers", Kind: "point_layer", File: "outliers.gpkg", Label: "Spatial outliers", Help: "The samples that are unlike their neighbours, if any are."}
	outVoronoi      = Output{Name: "voronoi", Kind: "polygon_layer", File: "voronoi.gpkg", Styled: true, Label: "Voronoi cells", Help: "The ground that is nearest to each sample."}
	outStatistics   = Output{Name: "statistics", Kind: "table", File: "statistics.csv", Label: "Statistics", Help: "The plain and the declustered summary."}
)

var exploreCommand = &Command{
	Name:    "explore",
	Label:   "Explore the samples",
	Summary: "Look at the samples before mapping them, and get advice",
	Help: "Shows how the values are distributed, where the samples cluster, which are unlike their neighbours,\n" +
		"and how level and spread change across the site. It ends with advice and a predict command to try.",
	Examples: []Example{
		{"Look at zinc", "explore samples.csv --value zinc --out look"},
		{"Keep to the site's outline, and colour by your own limits", "explore samples.csv --value zinc --mask site.shp --classes 140,200,720 --out look"},
	},
	Options: slices.Concat(exploreInputs, []*option.Option{optSymbolClasses, optSymbolClassCount, optExploreKernel, optExploreBandwidth}, RunOptions),
	Outputs: slices.Concat(surfaceOutputs(), []Output{outVoronoi, outSymbols, outOutliers, outSymbolsTable, outStatistics}, recordOutputs),
	run:     (*run).explore,
}

// exploration is what is found out about one survey. Its slices go by sample.
type exploration struct {
	*run
	// values has a number for every non-detect, and scaled is values transformed.
	values, scaled engine.Samples
	chosen         *model.Model
	breaks         []float64
	hasNegatives   bool

	outline orb.MultiPolygon
	cells   []orb.Geometry
	areas   []float64

	plain, declustered explore.Summary
	// contrast is on the transformed scale, and NaN if the samples are too few.
	contrast explore.Contrast
	// outliers lists samples, the most striking first.
	outliers []int

	// hectare is in the working CRS.
	hectare  float64
	kernel   gwr.Kernel
	weighted *explore.Weighted
	// local and scaledLocal are the weighted statistics at the samples;
	// the second, which no file holds, only at those that a chart draws.
	local, scaledLocal []explore.Local
}

func (r *run) explore() error {
	scheme, given, classesErr := parseSymbolClasses(r.Text(optSymbolClasses))
	kernel, kernelErr := gwr.ParseKernel(r.Text(optExploreKernel))
	bandwidth, err := gwr.ParseBandwidth(r.Text(optExploreBandwidth))
	if err != nil {
		return fmt.Errorf("%v: %w", optExploreBandwidth, err)
	}
	if err := cmp.Or(classesErr, kernelErr, r.checkGridOptions()); err != nil {
		return err
	}
	endReading := r.begin("read", 0, 0.05)
	site, survey, err := r.readSamples()
	if err != nil {
		return err
	}
	if survey.Len() < 2 {
		return engine.InputErrorf("%s has samples at only one spot, so there is nothing to explore: check the coordinates, and any %v", site.samples.path, optWhere)
	}
	cells, err := r.chooseGrid(site)
	if err != nil {
		return err
	}
	endReading()

	e := &exploration{run: r, kernel: kernel, breaks: given}
	if err := e.examine(bandwidth); err != nil {
		return err
	}
	if given == nil {
		e.breaks = scheme.Breaks(e.values.Z, r.Int(optSymbolClassCount))
	}
	if err := e.writeLayers(); err != nil {
		return err
	}
	surfaces, err := e.writeSurfaces(*cells)
	if err != nil {
		return err
	}
	e.present(surfaces, cells.CRS)
	return nil
}

// parseSymbolClasses returns a scheme, or else the limits that were given.
func parseSymbolClasses(text string) (explore.Scheme, []float64, error) {
	switch scheme := explore.Scheme(strings.ToLower(strings.TrimSpace(text))); scheme {
	case explore.EqualClasses, explore.TrimmedClasses, explore.QuantileClasses, explore.DeviationClasses:
		return scheme, nil, nil
	}
	var limits []float64
	for word := range strings.SplitSeq(text, ",") {
		limit, ok := option.ParseNumber(strings.TrimSpace(word))
		if !ok || limits != nil && limit <= limits[len(limits)-1] || len(limits) == 11 {
			return "", nil, engine.InputErrorf("%v is %q: use quantile, equal, trimmed or sd, or give up to 11 rising limits, such as 140,200,720", optSymbolClasses, text)
		}
		limits = append(limits, limit)
	}
	return "", limits, nil
}

func (e *exploration) sampleLabel(i int) string { return e.site.samples.layer.Label(e.survey.rows[i]) }

// bySample returns a number for each sample.
func (e *exploration) bySample(of func(i int) float64) []float64 {
	column := make([]float64, e.values.Len())
	for i := range column {
		column[i] = of(i)
	}
	return column
}

// classOf counts from 0.
func (e *exploration) classOf(i int) float64 {
	class, _ := slices.BinarySearch(e.breaks, e.values.Z[i])
	return float64(class)
}
