package job

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/gisio"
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

func (e *exploration) examine(bandwidth gwr.Bandwidth) error {
	defer e.begin("explore", 0, 0.4)()
	v := e.survey
	e.values = engine.Samples{X: v.X, Y: v.Y, Z: slices.Clone(v.Z)}
	for i, censored := range v.Censored {
		if censored {
			e.values.Z[i] /= 2
		}
	}
	e.hasNegatives = slices.Min(v.Z) < 0
	if v.Censored != nil {
		e.warnf("only the choice of a transform models the non-detects: the statistics and maps count each as half its detection limit")
	}
	if err := e.chooseScale(); err != nil {
		return err
	}
	if err := e.weighLocally(bandwidth); err != nil {
		return err
	}
	if err := e.decluster(); err != nil {
		return err
	}
	return e.findOutliers()
}

// chooseScale applies the transform that predict would choose.
func (e *exploration) chooseScale() (err error) {
	if e.chosen, err = model.ChooseTransform(e.ctx, e.survey.Samples, e.modelSettings()); err != nil {
		return err
	}
	e.record.Transform, e.record.Lambda, e.record.Shift = e.chosen.Transform, e.chosen.Lambda, e.chosen.Shift
	for _, c := range e.chosen.Choices {
		e.choose(c.What, c.Value, c.Why)
	}
	if e.scaled = e.values; e.chosen.Transform == "none" {
		return nil
	}
	// Zeros stand at half the least other value, where a logarithm exists.
	floor := slices.Min(slices.DeleteFunc(slices.Clone(e.values.Z), func(z float64) bool { return z <= 0 })) / 2
	e.scaled.Z = make([]float64, e.values.Len())
	for i, z := range e.values.Z {
		e.scaled.Z[i] = e.scale().Score(max(z, floor))
	}
	return nil
}

func (e *exploration) scale() transform.BoxCox {
	return transform.BoxCox{Lambda: e.chosen.Lambda, Shift: e.chosen.Shift}
}

func (e *exploration) weighLocally(bandwidth gwr.Bandwidth) (err error) {
	if e.weighted, err = explore.NewWeighted(e.values, e.kernel, bandwidth); err != nil {
		return fmt.Errorf("%v: %w", optExploreBandwidth, err)
	}
	if bandwidth == (gwr.Bandwidth{}) {
		e.choose("bandwidth", e.weighted.Bandwidth().String(), "twice the root of the number of samples, kept from 20 to 100")
	} else if bandwidth.Neighbours > e.values.Len() {
		e.warnf("%v %v is more than there are samples, so all %d are used", optExploreBandwidth, bandwidth, e.values.Len())
	}
	e.local = e.weighted.At(e.values.X, e.values.Y)
	if e.scaledLocal = e.local; e.chosen.Transform == "none" {
		return nil
	}
	scaled, err := explore.NewWeighted(e.scaled, e.kernel, bandwidth)
	if err == nil {
		e.scaledLocal = scaled.At(fewEnough(e.values.X), fewEnough(e.values.Y))
	}
	return err
}

// decluster weights each sample by the area of its Voronoi cell.
func (e *exploration) decluster() (err error) {
	if e.outline, err = e.siteOutline(); err != nil {
		return err
	}
	box := e.outline.Bound()
	rings, err := explore.Voronoi(e.ctx, e.values.X, e.values.Y, box.Pad(diagonal(box)/100), e.threads())
	if err != nil {
		return err
	}
	if e.cells, err = gisio.ClipRings(e.ctx, rings, e.outline); err != nil {
		return err
	}
	e.areas = make([]float64, len(e.cells))
	var outside []string
	for i, cell := range e.cells {
		if cell == nil {
			outside = append(outside, e.sampleLabel(i))
		} else {
			e.areas[i] = planar.Area(cell)
		}
	}
	if outside != nil {
		e.warnf("the declustered statistics give no weight to %s, since other samples are nearer to all of the site: %s", count(len(outside), "sample"), firstFew(outside))
	}
	e.plain, e.declustered = explore.Summarise(e.values.Z, nil), explore.Summarise(e.values.Z, e.areas)
	return nil
}

func (e *exploration) siteOutline() (outline orb.MultiPolygon, err error) {
	if e.site.mask == nil {
		e.choose("outline", "the samples' convex hull, grown by half their spacing", "no --mask gives the site's own")
		return orb.MultiPolygon{{explore.Outline(e.values.X, e.values.Y)}}, nil
	}
	geometries, err := e.site.mask.geometriesIn(e.site.working)
	for _, g := range geometries {
		polygons, _ := g.(orb.MultiPolygon)
		outline = append(outline, polygons...)
	}
	return outline, err
}

func (e *exploration) findOutliers() (err error) {
	if n := e.values.Len(); n <= explore.ContrastNeighbours {
		unknown := slices.Repeat([]float64{math.NaN()}, n)
		e.contrast = explore.Contrast{Around: unknown, Score: unknown}
		return nil
	}
	if e.contrast, err = explore.Contrasts(e.ctx, e.scaled, e.threads()); err != nil {
		return err
	}
	scores := e.contrast.Score
	for i, score := range scores {
		// A high detection limit does not show a high value.
		if score < -e.contrast.Limit || score > e.contrast.Limit && !e.survey.nonDetect[i] {
			e.outliers = append(e.outliers, i)
		}
	}
	slices.SortStableFunc(e.outliers, func(a, b int) int { return cmp.Compare(math.Abs(scores[b]), math.Abs(scores[a])) })
	return nil
}

// around returns the median of a sample's neighbours, in the samples' unit.
func (e *exploration) around(i int) float64 {
	if median := e.contrast.Around[i]; e.chosen.Transform == "none" || math.IsNaN(median) {
		return median
	}
	return e.scale().Value(e.contrast.Around[i])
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
