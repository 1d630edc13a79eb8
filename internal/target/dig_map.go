package target

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// digTile is the side of the squares that staged maps are read back in.
const digTile = 256

// stagedMaps reads the same tile of several maps.
type stagedMaps struct {
	rasters []*gisio.Raster
	values  [][]float64
}

func (m *stagedMaps) open(path string) error {
	raster, err := gisio.OpenRaster(path)
	if err == nil {
		m.rasters, m.values = append(m.rasters, raster), append(m.values, nil)
	}
	return err
}

func (m *stagedMaps) read(tile grid.Tile) (err error) {
	for k := 0; k < len(m.rasters) && err == nil; k++ {
		m.values[k], err = m.rasters[k].Read(tile, m.values[k])
	}
	return err
}

func (m *stagedMaps) close() {
	for _, raster := range m.rasters {
		raster.Close()
	}
}

// layerClasses classes a layer's cells from its staged maps, as its digest did.
type layerClasses struct {
	// stagedMaps are the prediction, the exceedance and any status.
	stagedMaps
	bottom    float64
	thumbnail *geo.Thumbnail
}

func (l *layerClasses) addTo(digs []verdict.Dig, tile grid.Tile, rule verdict.Rule, k int) error {
	if err := l.read(tile); err != nil {
		return err
	}
	shades := make([]float32, len(digs))
	for i := range digs {
		unproven := len(l.values) > 2 && l.values[2][i] > 0 && engine.Status(l.values[2][i])&engine.Unproven != 0
		class := rule.Class(k, l.values[1][i], l.values[0][i], unproven)
		digs[i].Add(l.bottom, class)
		shades[i] = float32(verdict.Rank(class))
	}
	l.thumbnail.Add(tile, shades)
	return nil
}

// digCells stages the map of the most to dig against the k-th limit.
func (t *Targets) digCells(ctx context.Context, r *result.Result, k int, to Destination) (*result.DigCells, error) {
	a, rule := t.analyte, t.settings.Question.Rule(t.analyte.Site.Units())
	layers := make([]layerClasses, len(r.Layers))
	for i, layer := range r.Layers {
		l, names := &layers[i], []string{output.Prediction.Path, output.Exceedance.Named(rule.Limits[k].Text)}
		defer l.close()
		if l.bottom = layer.Layer.Bottom; layer.Cells.Tally.Statuses() != nil {
			names = append(names, output.Status.Path)
		}
		for _, name := range names {
			if err := to.Out.Sub(layer.Layer.Folder).Stage(name, l.open); err != nil {
				return nil, err
			}
		}
		if t.settings.Digest && k == 0 {
			l.thumbnail = geo.NewThumbnail(t.Cells.Grid)
		}
	}
	m := DigMap{Cells: t.Cells, Site: a.Site, Settings: t.settings, To: to}
	found, err := m.write(ctx, rule.Limits[k], a.Name+" over "+a.WithUnit(rule.Limits[k].Text), func(tile grid.Tile) ([]float64, error) {
		digs := make([]verdict.Dig, tile.Len())
		for i := range layers {
			if err := layers[i].addTo(digs, tile, rule, k); err != nil {
				return nil, err
			}
		}
		return list.Map(digs, verdict.Dig.Most), nil
	})
	for i := 0; err == nil && i < len(layers) && layers[i].thumbnail != nil; i++ {
		r.Layers[i].Layer.Classes, err = m.warp(layers[i].thumbnail)
	}
	return found, err
}

// DigMap writes maps of the most to dig.
type DigMap struct {
	Cells    *Grid
	Site     *survey.Site
	Settings Settings
	To       Destination
}

// Deepest stages the deepest of several analytes' maps, and of what the others ask of each cell.
// An analyte without a value where another has one is not clean there.
func (m DigMap) Deepest(ctx context.Context, limit level.Level, paths []string, others func(engine.Support) float64) (*result.DigCells, error) {
	var maps stagedMaps
	defer maps.close()
	for _, path := range paths {
		if err := maps.open(path); err != nil {
			return nil, err
		}
	}
	bottom := depth.Whole(m.Settings.Layers).Bottom
	return m.write(ctx, limit, "any analyte over its limit", func(tile grid.Tile) ([]float64, error) {
		if err := maps.read(tile); err != nil {
			return nil, err
		}
		deepest := slices.Repeat([]float64{math.NaN()}, tile.Len())
		for i := range deepest {
			known, most := 0, 0.0
			for _, values := range maps.values {
				if !math.IsNaN(values[i]) {
					known, most = known+1, max(most, values[i])
				}
			}
			if known == len(paths) {
				deepest[i] = most
			} else if known > 0 {
				deepest[i] = bottom
			}
		}
		return deepest, m.deepen(deepest, tile, others)
	})
}

// deepen asks of each cell's centre, in the working CRS, unless there is nobody to ask.
func (m DigMap) deepen(depths []float64, tile grid.Tile, others func(engine.Support) float64) error {
	if others == nil {
		return nil
	}
	g, centres := m.Cells.Grid, make([]orb.Geometry, len(depths))
	for i := range centres {
		centres[i] = g.Centre(tile.Col+i%tile.Cols, tile.Row+i/tile.Cols)
	}
	centres, err := geo.Convert(centres, m.Cells.CRS, m.Site.CRS)
	for i, centre := range centres {
		if p, placed := centre.(orb.Point); placed && !math.IsNaN(depths[i]) {
			depths[i] = max(depths[i], others(engine.Point(p[0], p[1])))
		}
	}
	return err
}

func (m DigMap) write(ctx context.Context, limit level.Level, against string, depthsOf func(grid.Tile) ([]float64, error)) (found *result.DigCells, err error) {
	g, bottoms := m.Cells.Grid, bottomsOf(m.Settings.Layers)
	files := m.To.Out.NewRasters(g, m.Cells.CRS, m.Settings.COG)
	defer files.Abandon()
	style := func(gisio.RasterStats) qml.Style { return qml.DigCells(bottoms) }
	if err := files.Add(output.Band{Path: digPath(limit), Description: "the most to dig for " + against + ", in m", Style: style}); err != nil {
		return nil, err
	}
	areas, err := geo.CellAreas(g, m.Cells.CRS, m.Site.CRS)
	if err != nil {
		return nil, err
	}
	var thumbnail *geo.Thumbnail
	if found = new(result.DigCells); m.Settings.Digest {
		thumbnail = geo.NewThumbnail(g)
	}
	for tile := range output.Tiles(g, digTile) {
		depths, err := depthsOf(tile)
		if err != nil {
			return nil, err
		}
		values := list.Map(depths, func(d float64) float32 { return float32(d) })
		for i, d := range values {
			found.Add(areas[tile.Row+i/tile.Cols], depths[i], d == float32(bottoms[len(bottoms)-1]))
		}
		thumbnail.Add(tile, values)
		if err := cmp.Or(files.Write(tile, 0, values), ctx.Err()); err != nil {
			return nil, err
		}
	}
	if _, err := files.Close(ctx, m.Settings.Threads, m.To.Meter); err != nil {
		return nil, err
	}
	if found.Path, err = m.To.Out.Path(digPath(limit)); err == nil && thumbnail != nil {
		found.Picture, err = m.warp(thumbnail)
	}
	return found, err
}

func (m DigMap) warp(t *geo.Thumbnail) (geo.Picture, error) {
	pictures, err := geo.Warp([]geo.Picture{t.Picture}, m.Cells.CRS, m.Site.CRS)
	if err != nil {
		return geo.Picture{}, err
	}
	return pictures[0], nil
}
