package gisio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
	"github.com/geokrige/geokrige-gis/grid"
)

// RasterSpec describes a GeoTIFF of one band.
type RasterSpec struct {
	Grid grid.Grid
	CRS  CRS
	// Description names the band.
	Description string
	// Codes selects UInt16 cells, for whole numbers from 0 to 65534, with 65535
	// as nodata. Otherwise cells are Float32, with NaN as nodata.
	Codes bool
	// COG asks for a Cloud Optimized GeoTIFF. It is copied at the end from a
	// draft beside it, so for a while it takes twice the room.
	COG bool
}

// RasterWriter streams tiles into a tiled, compressed GeoTIFF. It holds each of
// the file's 256 x 256 blocks only until it is full, and stores it once: tiles
// that come row by row need about one row of blocks in memory, and none if
// their size is a multiple of 256. The same calls give the same bytes.
//
// A raster of more than 4096 cells a side, or a COG of more than 512, gets
// overviews: the mean of the cells that have a value, or for codes the top left
// cell. They hold about one more row of blocks in memory.
type RasterWriter struct {
	path    string
	spec    RasterSpec
	file    *gdal.GeoTIFF
	noData  float32
	target  string        // path, made absolute
	pyramid *blockPyramid // nil without overviews
	pending map[blockPlace]*rasterBlock
	spare   []*rasterBlock
	stored  int // cells
	tally   rasterTally
	err     error
}

const rasterBlockSize = gdal.BlockSize

// blockPlace is a block's cells in an overview, or at level 0 in the raster itself.
type blockPlace struct {
	level int
	cells grid.Tile
}

type rasterBlock struct {
	values [rasterBlockSize * rasterBlockSize]float32
	filled int
}

// CreateRaster starts a GeoTIFF at path. The caller writes every cell once and
// calls Close. After an error, removing the file is up to the caller.
// The few projections that GeoTIFF has no keys for go into path + ".aux.xml".
func CreateRaster(path string, spec RasterSpec) (*RasterWriter, error) {
	g := spec.Grid
	if err := g.Check(); err != nil {
		return nil, err
	}
	absolute, err := localRasterPath(path)
	if err != nil {
		return nil, err
	}
	w := &RasterWriter{path: path, target: absolute, spec: spec, noData: float32(math.NaN()), pending: map[blockPlace]*rasterBlock{}}
	if spec.Codes {
		w.noData = math.MaxUint16
	}
	if spec.overviewCount() > 0 {
		w.pyramid = &blockPyramid{nearest: spec.Codes}
	}
	if spec.COG {
		absolute = w.draft()
	}
	w.file, err = gdal.CreateGeoTIFF(absolute, gdal.GeoTIFFLayout{
		Cols: g.Cols, Rows: g.Rows, GeoTransform: [6]float64{g.Left, g.CellWidth, 0, g.Top, 0, -g.CellHeight},
		WKT: spec.CRS.WKT(), Description: spec.Description, NoData: float64(w.noData), UInt16: spec.Codes,
		Overviews: spec.overviewCount(),
	})
	if err != nil {
		_ = w.removeDraft() // the first error is the cause
		return nil, w.fail(err)
	}
	return w, nil
}

func (w *RasterWriter) draft() string { return w.target + ".draft" }

func (w *RasterWriter) removeDraft() error {
	if !w.spec.COG {
		return nil
	}
	_ = os.Remove(w.draft() + ".aux.xml") // there is seldom one
	return os.Remove(w.draft())
}

// fail records the first error, which every later call returns.
func (w *RasterWriter) fail(err error) error {
	if w.err == nil && err != nil {
		w.err = fmt.Errorf("cannot write %s: %w", w.path, err)
	}
	return w.err
}

func rasterDiskError(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%w: check that the disk is not full", err)
}

// Write takes the values of a tile of any size, with NaN for nodata.
func (w *RasterWriter) Write(t grid.Tile, values []float32) error {
	switch {
	case w.err != nil:
		return w.err
	case w.file == nil:
		return w.fail(errors.New("it is closed"))
	case t.Intersect(w.spec.Grid.Whole()) != t || len(values) != t.Len():
		return w.fail(fmt.Errorf("%d values on tile %+v do not fit the grid", len(values), t))
	}
	return w.fail(w.collect(0, t, values))
}

// collect copies values into a level's blocks, and stores those that are full.
func (w *RasterWriter) collect(level int, t grid.Tile, values []float32) error {
	const size = rasterBlockSize
	whole := shrunk(w.spec.Grid.Whole(), level)
	for row := t.Row / size * size; row < t.Row+t.Rows; row += size {
		for col := t.Col / size * size; col < t.Col+t.Cols; col += size {
			cells := grid.Tile{Col: col, Row: row, Cols: size, Rows: size}.Intersect(whole)
			place := blockPlace{level, cells}
			block, part := w.block(place), cells.Intersect(t)
			for r := part.Row; r < part.Row+part.Rows; r++ {
				copy(block.values[(r-row)*size+part.Col-col:], values[(r-t.Row)*t.Cols+part.Col-t.Col:][:part.Cols])
			}
			if block.filled += part.Len(); block.filled < cells.Len() {
				continue
			}
			if err := w.store(place, block); err != nil {
				return err
			}
		}
	}
	return nil
}

// block returns the buffer that collects the given cells.
func (w *RasterWriter) block(place blockPlace) *rasterBlock {
	block := w.pending[place]
	if block != nil {
		return block
	}
	if n := len(w.spare); n > 0 {
		block, w.spare = w.spare[n-1], w.spare[:n-1]
		*block = rasterBlock{}
	} else {
		block = new(rasterBlock)
	}
	w.pending[place] = block
	return block
}

func (w *RasterWriter) store(place blockPlace, block *rasterBlock) error {
	cells := place.cells
	if place.level == 0 {
		for row := range cells.Rows {
			w.tally.add(block.values[row*rasterBlockSize:][:cells.Cols])
		}
		w.stored += cells.Len()
		if err := w.addToOverviews(cells, block); err != nil {
			return err
		}
	}
	for row := range cells.Rows {
		values := block.values[row*rasterBlockSize:][:cells.Cols]
		for i, v := range values {
			if math.IsNaN(float64(v)) {
				values[i] = w.noData
			} else if w.spec.Codes && (v >= w.noData || v != float32(uint16(v))) {
				return fmt.Errorf("%v is not a whole number from 0 to 65534", v)
			}
		}
	}
	delete(w.pending, place)
	w.spare = append(w.spare, block)
	return rasterDiskError(w.file.WriteBlock(place.level, cells.Col/rasterBlockSize, cells.Row/rasterBlockSize, &block.values))
}

func (w *RasterWriter) addToOverviews(cells grid.Tile, block *rasterBlock) error {
	if w.pyramid == nil {
		return nil
	}
	err := w.collect(1, shrunk(cells, 1), w.pyramid.halveBlock(block, cells.Cols, cells.Rows))
	for level := 2; level <= w.spec.overviewCount() && err == nil; level++ {
		err = w.collect(level, shrunk(cells, level), w.pyramid.halve())
	}
	return err
}

// Close stores the statistics and finishes the file. It returns an error if any
// write failed or any cell is missing. It is quick on an abandoned file, and
// may be called again.
func (w *RasterWriter) Close() error { return w.CloseContext(context.Background(), nil) }

// CloseContext is Close for a COG, whose copy takes time: it stops when ctx is
// done, and tells progress, unless that is nil, what share has been copied.
func (w *RasterWriter) CloseContext(ctx context.Context, progress func(share float64)) error {
	if w.file == nil {
		return w.err
	}
	var err error
	if cells := w.spec.Grid.Len(); w.stored != cells || len(w.pending) > 0 {
		err = fmt.Errorf("%d of its %d cells were written", w.stored, cells)
	} else if s := w.Stats(); s.Count > 0 {
		err = w.file.SetStatistics(s.Min, s.Max, s.Mean, s.StdDev, 100*float64(s.Count)/float64(cells))
	}
	err = cmp.Or(w.err, err, rasterDiskError(w.file.Close()))
	w.file, w.pending, w.spare, w.pyramid = nil, nil, nil, nil
	if err == nil && w.spec.COG {
		err = w.copyDraft(ctx, progress)
	}
	return w.fail(cmp.Or(err, w.removeDraft()))
}

func (w *RasterWriter) copyDraft(ctx context.Context, progress func(share float64)) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	err := gdal.CopyAsCOG(w.draft(), w.target, func(share float64) bool {
		if progress != nil {
			progress(share)
		}
		return ctx.Err() == nil
	})
	return cmp.Or(ctx.Err(), rasterDiskError(err))
}

// Stats describes the cells, once all are written.
func (w *RasterWriter) Stats() RasterStats { return w.tally.stats() }
