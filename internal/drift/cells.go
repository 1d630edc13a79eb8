package drift

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
)

// Cells describes the targets of the output rasters.
type Cells struct {
	Grid grid.Grid
	// CRS is the grid's, which need not be the working one.
	CRS gisio.CRS
	// Points selects the cells' centres in place of their whole area.
	Points bool
	// Mask may be nil. Cells outside it get [engine.Masked].
	Mask *grid.Mask
}

// outputGrid is what a reader keeps from one tile to the next.
type outputGrid struct {
	Cells
	toWorking *gisio.Transformer
	// reprojected is set if the grid is not in the working CRS.
	reprojected bool
	tile        grid.Tile
	inside      []bool
	// centres and corners are the tile's, row by row, in the grid's CRS.
	centres, corners []orb.Point
	x, y             []float64
}

// CheckCells returns an error if the trend cannot be evaluated on a grid.
func (t *Trend) CheckCells() error {
	for _, source := range t.sources {
		if !source.Raster {
			return engine.InputErrorf("%s %s is a field, which cells do not have: to make rasters give this covariate as a raster; "+
				"or predict only on --parcels or --at that have the field", source.Option(), source.Name)
		}
	}
	return nil
}

// Cells builds the targets of a tile, row by row. They do not depend on how the
// grid is cut into tiles. A cell has at most 36 pieces.
func (r *Reader) Cells(cells Cells, tile grid.Tile) (Batch, error) {
	if err := r.useGrid(cells); err != nil {
		return Batch{}, err
	}
	out := &r.output
	out.Cells, out.tile, out.centres, out.corners = cells, tile, out.centres[:0], out.corners[:0]
	r.start(tile.Len())
	out.inside = cells.Mask.Inside(tile, out.inside)
	masked := 0
	for i, inside := range out.inside {
		if !inside {
			r.batch.Status[i] = engine.Masked
			masked++
		}
	}
	if masked == tile.Len() {
		return r.finish()
	}
	r.placeCells()
	var averaged []*rasterReader
	for _, raster := range r.rasters {
		switch window, aligned := raster.cells.windowFor(cells.Grid, tile); {
		case aligned:
			if err := r.readAligned(raster, window); err != nil {
				return Batch{}, err
			}
		case cells.Points:
			raster.positions = raster.cells.locate(raster.positions[:0], out.tileCentres())
			for i, position := range raster.positions {
				r.mark(i, raster.set(r.batch.Targets[i].Covariates, raster.at(position)))
			}
		default:
			raster.positions = raster.cells.locate(raster.positions[:0], out.tileCorners())
			averaged = append(averaged, raster)
		}
	}
	if len(averaged) > 0 || !cells.Points && r.trend.hasLayers() {
		out.tileCorners()
		r.averageCells(averaged)
	}
	return r.finish()
}

// useGrid prepares the conversions from the grid's CRS, unless they are ready.
func (r *Reader) useGrid(cells Cells) (err error) {
	out := &r.output
	if out.toWorking != nil {
		if out.CRS.WKT() == cells.CRS.WKT() {
			return nil
		}
		out.toWorking.Close()
		out.toWorking = nil
	}
	if err := r.trend.CheckCells(); err != nil {
		return err
	}
	crs := cells.CRS
	if crs.IsZero() {
		crs = r.trend.crs
	}
	for _, raster := range r.rasters {
		if raster.cells != nil {
			raster.cells.transformer.Close()
		}
		if raster.cells, err = newFrame(crs, raster.raster); err != nil {
			return err
		}
	}
	out.reprojected = !sameCRS(crs, r.trend.crs)
	out.toWorking, err = gisio.NewTransformer(crs, r.trend.crs)
	return err
}

func (o *outputGrid) tileCentres() []orb.Point {
	if t := o.tile; len(o.centres) == 0 {
		for row := t.Row; row < t.Row+t.Rows; row++ {
			for col := t.Col; col < t.Col+t.Cols; col++ {
				o.centres = append(o.centres, o.Grid.Centre(col, row))
			}
		}
	}
	return o.centres
}

func (o *outputGrid) tileCorners() []orb.Point {
	if g, t := o.Grid, o.tile; len(o.corners) == 0 {
		for row := t.Row; row <= t.Row+t.Rows; row++ {
			for col := t.Col; col <= t.Col+t.Cols; col++ {
				o.corners = append(o.corners, orb.Point{g.Left + float64(col)*g.CellWidth, g.Top - float64(row)*g.CellHeight})
			}
		}
	}
	return o.corners
}

// cornersOf returns the indices of the top left, top right, bottom right and
// bottom left corner of the tile's cell i.
func (o *outputGrid) cornersOf(i int) [4]int {
	first, stride := i+i/o.tile.Cols, o.tile.Cols+1
	return [4]int{first, first + 1, first + stride + 1, first + stride}
}

// placeCells gives the tile's targets their supports in the working CRS.
func (r *Reader) placeCells() {
	out := &r.output
	centres := out.tileCentres()
	width, height := out.Grid.CellWidth, out.Grid.CellHeight
	if out.Points {
		width, height = 0, 0
	}
	if !out.reprojected {
		for i, c := range centres {
			r.place(i, engine.Cell(c[0], c[1], width, height))
		}
		return
	}
	out.x, out.y = out.x[:0], out.y[:0]
	for _, p := range centres {
		out.x, out.y = append(out.x, p[0]), append(out.y, p[1])
	}
	if !out.Points {
		for _, p := range out.tileCorners() {
			out.x, out.y = append(out.x, p[0]), append(out.y, p[1])
		}
	}
	out.toWorking.Transform(out.x, out.y)
	x, y := out.x[len(centres):], out.y[len(centres):]
	side := func(a, b int) float64 { return math.Hypot(x[a]-x[b], y[a]-y[b]) }
	for i := range centres {
		if c := out.cornersOf(i); !out.Points {
			// Predictors cache by size, so neighbouring cells should share theirs.
			width, height = threeDigits((side(c[0], c[1])+side(c[3], c[2]))/2), threeDigits((side(c[0], c[3])+side(c[1], c[2]))/2)
		}
		r.place(i, engine.Cell(out.x[i], out.y[i], width, height))
	}
}

func threeDigits(v float64) float64 { return rounded(v, 3) }

// rounded keeps so many significant digits of a positive number.
func rounded(v float64, digits int) float64 {
	if !(v > 0) {
		return 0
	}
	exponent := int(math.Floor(math.Log10(v))) + 1 - digits
	if exponent < 0 {
		return math.Round(v*math.Pow10(-exponent)) / math.Pow10(-exponent)
	}
	return math.Round(v/math.Pow10(exponent)) * math.Pow10(exponent)
}

// windowFor returns the raster's cells under a tile, if the grid's cells are
// the raster's own.
func (f *frame) windowFor(g grid.Grid, tile grid.Tile) (window grid.Tile, aligned bool) {
	if !f.straight {
		return grid.Tile{}, false
	}
	bound := g.Bound()
	first, last := f.file.position(bound.LeftTop()), f.file.position(bound.RightBottom())
	col, row := int(first[0]), int(first[1])
	aligned = first == orb.Point{float64(col), float64(row)} && last == orb.Point{float64(col + g.Cols), float64(row + g.Rows)}
	return grid.Tile{Col: tile.Col + col, Row: tile.Row + row, Cols: tile.Cols, Rows: tile.Rows}, aligned
}

func (r *Reader) readAligned(raster *rasterReader, window grid.Tile) (err error) {
	if r.values, err = raster.read(window, r.values); err != nil {
		return err
	}
	for i, v := range r.values {
		r.mark(i, raster.set(r.batch.Targets[i].Covariates, v))
	}
	return nil
}

// averageCells sets the means and the pieces from layers, and from rasters on other lattices.
func (r *Reader) averageCells(rasters []*rasterReader) {
	out, ring, working := &r.output, r.outline[0][0], r.working[0][0]
	for i := range r.batch.Targets {
		if r.batch.Status[i]&(engine.Masked|engine.NoGeometry) != 0 {
			continue
		}
		target, corners := &r.batch.Targets[i], out.cornersOf(i)
		for _, raster := range rasters {
			if raster.cells.straight {
				r.mark(i, raster.meanOnBox(target.Covariates, raster.positions[corners[0]], raster.positions[corners[2]]))
				continue
			}
			for k, corner := range corners {
				ring[k] = raster.positions[corner]
			}
			r.mark(i, raster.meanOnPolygons(target.Covariates, r.outline, &r.coverage))
		}
		if r.batch.Status[i]&Empty != 0 || target.Support.IsPoint() {
			continue
		}
		for k, corner := range corners {
			if ring[k], working[k] = out.corners[corner], out.corners[corner]; out.reprojected {
				working[k] = orb.Point{out.x[len(out.centres)+corner], out.y[len(out.centres)+corner]}
			}
		}
		r.addPieces(&block{target: target, outline: r.outline, working: r.working, reprojected: out.reprojected, area: out.Grid.CellWidth * out.Grid.CellHeight, cell: i}, rasters)
	}
}
