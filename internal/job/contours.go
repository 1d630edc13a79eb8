package job

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/qml"
)

var (
	optContours = &option.Option{
		Name: "contours", Group: "Decisions", Kind: option.Text, Placeholder: "auto|LEVELS", Repeats: true,
		Label: "Contours", Help: "Draw contour lines of the predicted map, at round levels (auto) or at those given, with commas between them. Also outlines the zone over each limit.",
	}

	outContours = Output{Name: "contours", Kind: "line_layer", File: "contours.gpkg", Styled: true, Label: "Contours", Help: "Lines of equal prediction."}
	outZone     = Output{
		Name: "zone", Kind: "polygon_layer", File: "zone_{}.gpkg", Each: "threshold", Styled: true,
		Label: "Zone over the limit", Help: "Where the prediction is above the threshold, with each patch's area.",
	}
)

// mostLevels bounds the work, and is far more than a map can show.
const mostLevels = 200

// SpellOutContours turns a --contours that no value follows into --contours=auto.
func SpellOutContours(args []string) []string {
	args = slices.Clone(args)
	for i, arg := range args {
		if arg == "--" {
			break
		}
		if arg == optContours.String() && (i+1 == len(args) || strings.HasPrefix(args[i+1], "--") || isSamplesFile(args[i+1])) {
			args[i] += "=auto"
		}
	}
	return args
}

// isSamplesFile tells a file from levels, which never end in an extension of letters.
func isSamplesFile(arg string) bool {
	extension := strings.TrimPrefix(filepath.Ext(arg), ".")
	return extension != "" && !strings.ContainsFunc(extension, func(r rune) bool { return !unicode.IsLetter(r) })
}

// contourLevels returns the levels that were typed, and whether auto was.
func (r *run) contourLevels() (levels []float64, auto bool, err error) {
	for _, list := range r.Values[optContours] {
		for text := range strings.SplitSeq(list, ",") {
			text = strings.TrimSpace(text)
			switch value, ok := option.ParseNumber(text); {
			case ok:
				levels = append(levels, value)
			case strings.EqualFold(text, "auto"):
				auto = true
			default:
				return nil, false, engine.InputErrorf("%v is %q: give auto, or levels such as 100,200,500, with a dot for decimals", optContours, list)
			}
		}
	}
	if len(levels) > mostLevels {
		return nil, false, engine.InputErrorf("%v has %d levels: give at most %d", optContours, len(levels), mostLevels)
	}
	return levels, auto, nil
}

// planContours checks the option and reserves its files.
func (r *run) planContours(hasGrid bool) error {
	if !r.Has(optContours) {
		return nil
	}
	if _, _, err := r.contourLevels(); err != nil {
		return err
	}
	if !hasGrid {
		return engine.InputErrorf("%v traces a map, but only parcels or points are predicted: give a grid with %v or %v", optContours, optCell, optLike)
	}
	files := []string{outContours.File, styleOf(outContours.File)}
	for _, t := range r.levels(optThreshold) {
		files = append(files, outZone.named(t.text), styleOf(outZone.named(t.text)))
	}
	return r.out.Reserve(files...)
}

// roundLevels returns up to ten multiples of 1, 2 or 5 times a power of ten.
// They span all but the extreme values, as the map's colours do.
func roundLevels(s gisio.RasterStats) (levels []float64) {
	low, high := s.Low, s.High
	if !(low < high) {
		low, high = s.Min, s.Max
	}
	if !(low < high) || math.IsInf(high-low, 0) {
		return nil
	}
	least := (high - low) / 10
	step := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if factor*step > least {
			step *= factor
			break
		}
	}
	for k := math.Floor(low/step) + 1; k*step < high; k++ {
		value, _ := strconv.ParseFloat(fmt.Sprintf("%.12g", k*step), 64) // 0.3, not 0.30000000000000004
		levels = append(levels, value)
	}
	return levels
}

// tracing is the contouring of a finished prediction raster.
type tracing struct {
	*run
	raster *gisio.Raster
	crs    gisio.CRS
	// levels are those with a line, and lines and zones are in the working CRS.
	levels []float64
	lines  []orb.Geometry
	zones  [][]orb.Geometry
}

// traceContours writes the lines and zones of the staged prediction. It returns
// nil if none were asked for.
func (r *run) traceContours(crs gisio.CRS, stats gisio.RasterStats) (t *tracing, err error) {
	if !r.Has(optContours) {
		return nil, nil
	}
	path, err := r.out.Path(outPrediction.File)
	if err != nil {
		return nil, err
	}
	t = &tracing{run: r, crs: crs}
	if t.raster, err = gisio.OpenRaster(path); err != nil {
		return nil, err
	}
	defer t.raster.Close()
	if err := t.writeLines(stats); err != nil {
		return nil, err
	}
	for _, threshold := range r.levels(optThreshold) {
		if err := t.writeZone(threshold); err != nil {
			return nil, err
		}
	}
	return t, nil
}

func (t *tracing) writeLines(stats gisio.RasterStats) error {
	levels, auto, err := t.contourLevels()
	if err != nil {
		return err
	}
	if auto {
		levels = append(levels, roundLevels(stats)...)
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	traced, err := t.raster.Contours(levels)
	if err != nil {
		return err
	}
	var lines []orb.Geometry
	var column, missing []float64
	for k, level := range levels {
		if len(traced[k]) == 0 {
			missing = append(missing, level)
			continue
		}
		t.levels = append(t.levels, level)
		for _, line := range traced[k] {
			lines, column = append(lines, line), append(column, level)
		}
	}
	if len(missing) > 0 {
		t.warnf("there is no contour at %s, since the map, which runs from %.6g to %.6g, does not cross it", levelList(missing), stats.Min, stats.Max)
	}
	if len(lines) == 0 {
		t.say(outContours.Label, "none")
	} else {
		t.say(outContours.Label, "%s at %s", count(len(lines), "line"), levelList(t.levels))
	}
	if t.lines, err = t.inWorkingCRS(lines); err != nil {
		return err
	}
	return t.write(outContours.File, qml.Contour(), lines, gisio.RealField("level", column))
}

func levelList(levels []float64) string {
	return strings.Join(mapped(levels, func(v float64) string { return fmt.Sprintf("%.12g", v) }), ", ")
}

func (t *tracing) writeZone(threshold level) error {
	zone, err := t.raster.ZoneAbove(threshold.value)
	if err != nil {
		return err
	}
	patches := mapped(zone, func(p orb.Polygon) orb.Geometry { return orb.MultiPolygon{p} })
	working, err := t.inWorkingCRS(patches)
	if err != nil {
		return err
	}
	t.zones = append(t.zones, working)
	square := 1.0
	if _, metres := t.site.working.Unit(); metres > 0 {
		square = metres * metres
	}
	areas := mapped(working, func(g orb.Geometry) float64 { return square * planar.Area(g) })
	t.say("Zone", "the prediction is over %s on %s", threshold.text, t.zoneSize(working))
	return t.write(outZone.named(threshold.text), qml.Zone(), patches,
		gisio.RealField("threshold", slices.Repeat([]float64{threshold.value}, len(patches))), gisio.RealField("area", areas))
}

func (t *tracing) zoneSize(patches []orb.Geometry) string {
	if len(patches) == 0 {
		return "no part of the map"
	}
	return fmt.Sprintf("%s, in %s", t.areaText(planar.Area(orb.Collection(patches))), count(len(patches), "polygon"))
}

func (t *tracing) inWorkingCRS(geometries []orb.Geometry) ([]orb.Geometry, error) {
	if t.crs.Equal(t.site.working) {
		return geometries, nil
	}
	transformer, err := gisio.NewTransformer(t.crs, t.site.working)
	if err != nil {
		return nil, err
	}
	defer transformer.Close()
	return transformer.Geometries(geometries), nil
}

func (t *tracing) write(file string, style qml.Style, geometries []orb.Geometry, fields ...gisio.Field) error {
	path, err := t.out.Path(file)
	if err != nil {
		return err
	}
	layer := gisio.Layer{CRS: t.crs, Geometries: geometries, Fields: fields}
	if err := layer.WriteGeoPackage(path, strings.TrimSuffix(file, ".gpkg")); err != nil {
		return err
	}
	return t.out.WriteFile(styleOf(file), style)
}
