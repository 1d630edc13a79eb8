package gisio

import (
	"math"

	"github.com/geokrige/geokrige-gis/grid"
)

// The longest sides, in cells, of files that get no overviews. Readers of a
// Cloud Optimized GeoTIFF expect them sooner.
const (
	largestPlainGeoTIFF = 4096
	largestPlainCOG     = 512
)

// overviewCount says how often a raster is halved: until it fits in one block,
// or a block has shrunk to one cell.
func (s RasterSpec) overviewCount() (count int) {
	side := max(s.Grid.Cols, s.Grid.Rows)
	if side <= largestPlainCOG || side <= largestPlainGeoTIFF && !s.COG {
		return 0
	}
	for rasterBlockSize<<count < side && 1<<count < rasterBlockSize {
		count++
	}
	return count
}

// shrunk returns the cells that t becomes when halved level times. It starts on
// the corner of a block.
func shrunk(t grid.Tile, level int) grid.Tile {
	return grid.Tile{Col: t.Col >> level, Row: t.Row >> level, Cols: (t.Cols-1)>>level + 1, Rows: (t.Rows-1)>>level + 1}
}

// blockPyramid halves one block again and again, so that overviews are made
// without reading the file back. It carries sums and counts, since beside
// nodata a mean of means is not the mean.
type blockPyramid struct {
	// nearest takes the top left cell in place of the mean.
	nearest    bool
	cols, rows int
	// Each has cols x rows entries.
	sums, counts [rasterBlockSize * rasterBlockSize / 4]float64
	values       [rasterBlockSize * rasterBlockSize / 4]float32
}

// halveBlock returns the first overview of a block's top left cols x rows cells.
func (p *blockPyramid) halveBlock(block *rasterBlock, cols, rows int) []float32 {
	p.cols, p.rows = (cols+1)/2, (rows+1)/2
	clear(p.sums[:])
	clear(p.counts[:])
	for row := range rows {
		for col, v := range block.values[row*rasterBlockSize:][:cols] {
			if !math.IsNaN(float64(v)) && p.takes(col, row) {
				at := row/2*p.cols + col/2
				p.sums[at] += float64(v)
				p.counts[at]++
			}
		}
	}
	return p.means()
}

// halve returns the next overview. It works in place, since no cell is stored
// past the first of those it is made from.
func (p *blockPyramid) halve() []float32 {
	cols, rows := p.cols, p.rows
	p.cols, p.rows = (cols+1)/2, (rows+1)/2
	for row := range rows {
		for col := range cols {
			from, to := row*cols+col, row/2*p.cols+col/2
			if (col|row)&1 == 0 {
				p.sums[to], p.counts[to] = p.sums[from], p.counts[from]
			} else if !p.nearest {
				p.sums[to] += p.sums[from]
				p.counts[to] += p.counts[from]
			}
		}
	}
	return p.means()
}

func (p *blockPyramid) takes(col, row int) bool { return !p.nearest || (col|row)&1 == 0 }

// means gives 0/0, which is NaN, where there are no values.
func (p *blockPyramid) means() []float32 {
	values := p.values[:p.cols*p.rows]
	for i := range values {
		values[i] = float32(p.sums[i] / p.counts[i])
	}
	return values
}
