package target

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// ContourLevels are those to draw lines at. Auto adds round ones.
type ContourLevels struct {
	Given []float64
	Auto  bool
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

// tracer contours a finished prediction raster.
type tracer struct {
	Destination
	result.Contours
	raster       *gisio.Raster
	crs, working gisio.CRS
}

// traceContours writes the lines and zones of the staged prediction. It returns
// nil if none were asked for.
func (t *Targets) traceContours(stats gisio.RasterStats, to Destination) (*result.Contours, error) {
	if t.settings.Contours == nil {
		return nil, nil
	}
	path, err := to.Out.Path(output.Prediction.Path)
	if err != nil {
		return nil, err
	}
	c := &tracer{Destination: to, crs: t.Cells.CRS, working: t.analyte.Site.CRS}
	if c.raster, err = gisio.OpenRaster(path); err != nil {
		return nil, err
	}
	defer c.raster.Close()
	if err := c.writeLines(*t.settings.Contours, stats); err != nil {
		return nil, err
	}
	for _, threshold := range t.settings.Question.Thresholds {
		if err := c.writeZone(threshold); err != nil {
			return nil, err
		}
	}
	return &c.Contours, nil
}

func (c *tracer) writeLines(asked ContourLevels, stats gisio.RasterStats) error {
	levels := slices.Clone(asked.Given)
	if asked.Auto {
		levels = append(levels, roundLevels(stats)...)
	}
	slices.Sort(levels)
	levels = slices.Compact(levels)
	traced, err := c.raster.Contours(levels)
	if err != nil {
		return err
	}
	var lines []orb.Geometry
	var column, missing []float64
	for k, height := range levels {
		if len(traced[k]) == 0 {
			missing = append(missing, height)
			continue
		}
		c.Levels = append(c.Levels, height)
		for _, line := range traced[k] {
			lines, column = append(lines, line), append(column, height)
		}
	}
	if len(missing) > 0 {
		c.Log.Notef("there is no contour at %s, since the map, which runs from %.6g to %.6g, does not cross it", note.Numbers(missing), stats.Min, stats.Max)
	}
	if c.Lines, err = geo.Convert(lines, c.crs, c.working); err != nil {
		return err
	}
	return c.Out.WriteLayer(output.Contours.Path, &gisio.Layer{CRS: c.crs, Geometries: lines, Fields: []gisio.Field{gisio.RealField("level", column)}}, qml.Contour())
}

func (c *tracer) writeZone(threshold level.Level) error {
	zone, err := c.raster.ZoneAbove(threshold.Value)
	if err != nil {
		return err
	}
	patches := list.Map(zone, func(p orb.Polygon) orb.Geometry { return orb.MultiPolygon{p} })
	working, err := geo.Convert(patches, c.crs, c.working)
	if err != nil {
		return err
	}
	c.Zones, c.ZoneAreas = append(c.Zones, working), append(c.ZoneAreas, planar.Area(orb.Collection(working)))
	square, _ := geo.Units{CRS: c.working}.SquareMetres()
	return c.Out.WriteLayer(output.Zone.Named(threshold.Text), &gisio.Layer{CRS: c.crs, Geometries: patches, Fields: []gisio.Field{
		gisio.RealField("threshold", slices.Repeat([]float64{threshold.Value}, len(patches))),
		gisio.RealField("area", list.Map(working, func(g orb.Geometry) float64 { return square * planar.Area(g) })),
	}}, qml.Zone())
}
