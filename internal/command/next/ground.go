package next

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// weighedCells bounds the cells that stand for a grid in the choice of samples.
const weighedCells = 10000

// ground is the land to be classified.
type ground struct {
	noun  string
	trend *drift.Trend
	// Either parcels or cells is set.
	parcels *target.Features
	cells   *target.Grid
	// squares are the groups of cells for which their middle one stands.
	squares []grid.Tile
	// outline is the grid's, and mask is nil for none. Both are in the working CRS.
	outline orb.MultiPolygon
	mask    []region
}

func newGround(a *survey.Analyte, settings target.GridSettings, log *note.Log) (g ground, err error) {
	site := a.Site
	g = ground{noun: "parcel", trend: a.Trend}
	if g.mask, err = maskOf(site); err != nil {
		return g, err
	}
	if site.Parcels != nil {
		if settings.Like || settings.Cell > 0 || settings.Extent != nil {
			log.Notef("%v, %v and %v are not used, since the samples are placed for the parcels", command.OptLike, command.OptCell, command.OptExtent)
		}
		g.parcels, err = target.NewFeatures(a, site.Parcels, log)
		return g, err
	}
	g.noun = "cell"
	if g.cells, err = target.ChooseGrid(site, settings, log); err != nil {
		return g, err
	}
	if g.squares, err = squaresOf(g.cells, site.Mask, log); err != nil {
		return g, err
	}
	outline, err := geo.Convert([]orb.Geometry{orb.MultiPolygon{g.cells.Grid.Bound().ToPolygon()}}, g.cells.CRS, site.CRS)
	if err != nil {
		return g, engine.InputErrorf("the grid: %w", err)
	}
	g.outline, _ = outline[0].(orb.MultiPolygon)
	return g, nil
}

// maskOf returns a region for each polygon. It is nil only without a mask.
func maskOf(site *survey.Site) ([]region, error) {
	if site.Mask == nil {
		return nil, nil
	}
	geometries, err := site.Mask.In(site.CRS)
	mask := []region{}
	for _, geometry := range geometries {
		polygons, _ := geometry.(orb.MultiPolygon)
		for _, polygon := range polygons {
			mask = append(mask, region{polygons: orb.MultiPolygon{polygon}, bound: polygon.Bound()})
		}
	}
	return mask, err
}

// squaresOf cuts the part of the grid that the mask reaches into squares.
func squaresOf(g *target.Grid, mask *survey.Source, log *note.Log) ([]grid.Tile, error) {
	cells, window := g.Grid, g.Grid.Whole()
	if mask != nil {
		b, err := geo.Project(mask.Bound, mask.CRS, g.CRS)
		if err != nil {
			return nil, err
		}
		b = geo.TurnedTo(cells.Bound(), b, g.CRS)
		window = window.Intersect(grid.Tile{
			Col: int(math.Floor((b.Left() - cells.Left) / cells.CellWidth)), Cols: 2 + int((b.Right()-b.Left())/cells.CellWidth),
			Row: int(math.Floor((cells.Top - b.Top()) / cells.CellHeight)), Rows: 2 + int((b.Top()-b.Bottom())/cells.CellHeight),
		})
	}
	side := max(1, int(math.Ceil(math.Sqrt(float64(window.Len())/weighedCells))))
	if side > 1 {
		log.Choose("cells weighed", fmt.Sprintf("the middle one of every %d x %d", side, side), "more would slow the search")
	}
	return slices.Collect(window.Split(side)), nil
}

// parcelName returns the first field of a parcel, or else its place in the file.
func (g ground) parcelName(row int) string {
	layer := g.parcels.Layer
	if i := slices.IndexFunc(layer.Fields, func(f gisio.Field) bool { return !strings.EqualFold(f.Name, "wkt") }); i >= 0 {
		return cmp.Or(layer.Fields[i].Text(row), layer.Label(row))
	}
	return layer.Label(row)
}
