package job

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// firstExceedance is the index of that band, after the prediction and the variance.
const firstExceedance = 2

// rasterDigest is what the report keeps of the maps while their tiles stream past.
type rasterDigest struct {
	thumbnails []*report.Thumbnail
	thresholds []level
	rule       verdict.Rule
	// cellArea is that of a cell in each row, in the working CRS.
	cellArea []float64
	// counts has the cells of each threshold, row and class, and then the
	// uncertain ones from which clean is withheld.
	counts [][][4]int
}

// newDigest returns nil if there is to be no report.
func (m *rasters) newDigest(r *run) (d *rasterDigest, err error) {
	if !r.reporting() {
		return nil, nil
	}
	d = &rasterDigest{thresholds: r.chanceThresholds(), rule: m.rule}
	for range min(len(m.bands), firstExceedance+len(d.thresholds)) {
		d.thumbnails = append(d.thumbnails, report.NewThumbnail(m.cells.Grid))
	}
	for range d.thresholds {
		d.counts = append(d.counts, make([][4]int, m.cells.Grid.Rows))
	}
	d.cellArea, err = cellAreas(m.cells.Grid, m.cells.CRS, r.site.working)
	return d, err
}

// cellAreas returns the area of a cell in each row. A grid that is not in the
// working CRS is in degrees or a cylindrical projection, where a row's cells are equal.
func cellAreas(g grid.Grid, crs, working gisio.CRS) ([]float64, error) {
	areas := slices.Repeat([]float64{g.CellWidth * g.CellHeight}, g.Rows)
	if crs.Equal(working) {
		return areas, nil
	}
	transformer, err := gisio.NewTransformer(crs, working)
	if err != nil {
		return nil, err
	}
	defer transformer.Close()
	cells := make([]orb.Geometry, g.Rows)
	for row := range cells {
		c := g.Centre(g.Cols/2, row)
		cell := orb.Bound{Min: orb.Point{c[0] - g.CellWidth/2, c[1] - g.CellHeight/2}, Max: orb.Point{c[0] + g.CellWidth/2, c[1] + g.CellHeight/2}}
		cells[row] = orb.MultiPolygon{cell.ToPolygon()}
	}
	for row, cell := range transformer.Geometries(cells) {
		areas[row] = planar.Area(cell)
	}
	return areas, nil
}

func (d *rasterDigest) add(tile grid.Tile, values *tileValues) {
	if d == nil {
		return
	}
	for k, thumbnail := range d.thumbnails {
		thumbnail.Add(tile, values.bands[k])
	}
	for k, counts := range d.counts {
		for row := range tile.Rows {
			n := &counts[tile.Row+row]
			for i := row * tile.Cols; i < (row+1)*tile.Cols; i++ {
				p, unproven := float64(values.bands[firstExceedance+k][i]), engine.Status(values.status[i])&engine.Unproven != 0
				switch d.rule.Class(k, p, float64(values.bands[0][i]), unproven) {
				case verdict.Clean:
					n[0]++
				case verdict.Uncertain:
					if n[1]++; d.rule.ByChance(p) == verdict.Clean {
						n[3]++
					}
				case verdict.Exceeds:
					n[2]++
				}
			}
		}
	}
}

func (d *rasterDigest) verdict(r *run, k int) string {
	var areas [4]float64
	for row, counts := range d.counts[k] {
		for class, n := range counts {
			if n > 0 {
				areas[class] += float64(n) * d.cellArea[row]
			}
		}
	}
	text := fmt.Sprintf("Cell by cell against the limit of %s, the area over is %s, uncertain %s and clean %s.",
		d.thresholds[k].text, r.areaText(areas[2]), r.areaText(areas[1]), r.areaText(areas[0]))
	if areas[3] > 0 {
		text += fmt.Sprintf(" The uncertain area includes %s that the samples do not show to be clean, although its chance of exceeding is low.", r.areaText(areas[3]))
	}
	return text
}

// present adds the maps to the report.
func (m *rasters) present(r *run, d *rasterDigest) error {
	if d == nil {
		return nil
	}
	stats := m.bands[0].writer.Stats()
	sentences := []string{}
	for k := range d.thresholds {
		sentences = append(sentences, d.verdict(r, k))
	}
	sentences = append(sentences, fmt.Sprintf("Predicted %s runs from %s to %s over the map's %s.",
		r.record.Value, report.Number(stats.Min), report.Number(stats.Max), count(stats.Count, "cell")))
	for i, text := range sentences {
		// Where there are parcels, the decision is made on them.
		if r.site.parcels == nil && i < max(1, len(d.thresholds)) {
			r.answer(report.Lead(text))
		} else {
			r.answer(report.Paragraph(text))
		}
	}
	layers, err := r.thumbnailLayers(m.cells.CRS, d.thumbnails...)
	if err != nil {
		return err
	}
	caption := ""
	if step := d.thumbnails[0].Step; step > 1 {
		caption = fmt.Sprintf("One cell in %d × %[1]d is drawn; the GeoTIFF has all.", step)
	}
	show := func(title string, layer report.Layer, colours *report.Colouring) {
		layer.Colours = colours
		r.findings.maps = append(r.findings.maps, r.siteMap(title, caption, layer))
	}
	for k, t := range d.thresholds {
		show("Chance of exceeding "+t.text, layers[firstExceedance+k], report.Between("probability", report.ProbabilityRamp, 0, 1))
	}
	show("Prediction", layers[0], report.Stretched(r.valueLabel(), report.ValueRamp, layers[0].Values))
	m.contours.present(layers[0])
	if !r.hasVariance() {
		return nil
	}
	for i, variance := range layers[1].Values {
		layers[1].Values[i] = math.Sqrt(variance)
	}
	show("Standard error of the prediction", layers[1], report.Stretched(r.valueLabel(), report.VarianceRamp, layers[1].Values))
	return nil
}

// thumbnailLayers returns thumbnails of one grid in crs as layers in the working CRS.
func (r *run) thumbnailLayers(crs gisio.CRS, thumbnails ...*report.Thumbnail) ([]report.Layer, error) {
	layers := make([]report.Layer, len(thumbnails))
	for k, t := range thumbnails {
		layers[k] = report.Layer{Grid: t.Grid, Values: t.Values}
	}
	if crs.Equal(r.site.working) {
		return layers, nil
	}
	from := thumbnails[0].Grid
	bound, err := projectBound(from.Bound(), crs, r.site.working)
	if err != nil {
		return nil, err
	}
	const cellsAcross = 700
	to, err := grid.Around(bound, diagonal(bound)/cellsAcross)
	if err != nil {
		return nil, err
	}
	transformer, err := gisio.NewTransformer(r.site.working, crs)
	if err != nil {
		return nil, err
	}
	defer transformer.Close()
	x, y := make([]float64, to.Len()), make([]float64, to.Len())
	for i := range x {
		centre := to.Centre(i%to.Cols, i/to.Cols)
		x[i], y[i] = centre[0], centre[1]
	}
	transformer.Transform(x, y)
	for k := range layers {
		layers[k] = report.Layer{Grid: to, Values: slices.Repeat([]float64{math.NaN()}, to.Len())}
	}
	for i := range x {
		p := turnedTo(from.Bound(), orb.Point{x[i], y[i]}.Bound(), crs).Min
		col, row := (p[0]-from.Left)/from.CellWidth, (from.Top-p[1])/from.CellHeight
		if col >= 0 && col < float64(from.Cols) && row >= 0 && row < float64(from.Rows) {
			for k, t := range thumbnails {
				layers[k].Values[i] = t.Values[int(row)*from.Cols+int(col)]
			}
		}
	}
	return layers, nil
}
