package drift

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// rasterFile is what all goroutines know of a raster. A position on it is a
// column and a row, with fractions, from its first corner.
type rasterFile struct {
	path      string
	crs       gisio.CRS
	placement gisio.Placement
	whole     grid.Tile
	bound     orb.Bound
	// meridian is the site's longitude as a raster in degrees counts it, which
	// may be from 0 to 360. It is NaN for other rasters.
	meridian float64
}

func describeRaster(path string, spec Spec) (*rasterFile, []string, error) {
	raster, err := gisio.OpenRaster(path)
	if err != nil {
		return nil, nil, err
	}
	defer raster.Close()
	crs, err := raster.CRS()
	if err != nil {
		return nil, nil, err
	}
	warnings := raster.Warnings()
	if crs.IsZero() {
		if crs = cmp.Or(spec.AssumedCRS, spec.CRS); !crs.IsZero() {
			warnings = append(warnings, fmt.Sprintf("%s has no CRS: it is taken to be in %s; if that is wrong, give it its own", path, crs))
		}
	}
	return &rasterFile{path, crs, raster.Placement(), raster.Whole(), raster.Bound(), math.NaN()}, warnings, nil
}

// onEdge is the distance, in cells, within which a position is on a cell's
// edge. Rounding moves coordinates near 1e7 by less, even on centimetre cells.
const onEdge = 1e-6

func snap(v float64) float64 {
	if edge := math.RoundToEven(v); math.Abs(v-edge) < onEdge {
		return edge
	}
	return v
}

// position locates a point that is given in the raster's CRS.
func (f *rasterFile) position(p orb.Point) orb.Point {
	if !math.IsNaN(f.meridian) {
		// Turning towards the site, not onto the raster, tears no block apart at the raster's edge.
		p[0] += 360 * math.Round((f.meridian-p[0])/360)
	}
	col, row := f.placement.Position(p)
	return orb.Point{snap(col), snap(row)}
}

// cellAt returns the cell that holds a position. As in GDAL, an edge belongs
// to the cell with the higher index.
func (f *rasterFile) cellAt(position orb.Point) (col, row int, ok bool) {
	if !(position[0] >= 0 && position[0] < float64(f.whole.Cols) && position[1] >= 0 && position[1] < float64(f.whole.Rows)) {
		return 0, 0, false
	}
	return int(position[0]), int(position[1]), true
}

// sample returns the values at points that are given in crs.
func (f *rasterFile) sample(crs gisio.CRS, points []orb.Point) ([]float64, error) {
	r, err := openRaster(&termSource{raster: f}, crs)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if f.crs.IsGeographic() {
		f.findMeridian(r.working.transformer, points)
	}
	return r.scattered(points)
}

// findMeridian takes the median longitude of the points, on the raster's turn of the globe.
func (f *rasterFile) findMeridian(toRaster *gisio.Transformer, points []orb.Point) {
	x, y := make([]float64, len(points)), make([]float64, len(points))
	for i, p := range points {
		x[i], y[i] = p[0], p[1]
	}
	toRaster.Transform(x, y)
	if x = slices.DeleteFunc(x, math.IsNaN); len(x) == 0 {
		return
	}
	slices.Sort(x)
	median := x[len(x)/2]
	if turns := math.Round((f.bound.Center()[0] - median) / 360); turns != 0 || f.bound.Right() > 180 {
		f.meridian = median + 360*turns
	}
}

// frame converts points of one CRS to positions on a raster.
type frame struct {
	file        *rasterFile
	transformer *gisio.Transformer
	// same is set if the raster is in that CRS, and straight if it is also not rotated.
	same, straight bool
	x, y           []float64
}

func newFrame(from gisio.CRS, file *rasterFile) (*frame, error) {
	transformer, err := gisio.NewTransformer(from, file.crs)
	if err != nil {
		return nil, note.Blame(file.path, fmt.Errorf("%s: %w", file.path, err))
	}
	same := sameCRS(from, file.crs)
	return &frame{file: file, transformer: transformer, same: same, straight: same && !file.placement.IsRotated()}, nil
}

func sameCRS(a, b gisio.CRS) bool { return a.IsZero() || b.IsZero() || a.Equal(b) }

// locate appends the position of each point to positions.
func (f *frame) locate(positions, points []orb.Point) []orb.Point {
	f.x, f.y = f.x[:0], f.y[:0]
	for _, p := range points {
		f.x, f.y = append(f.x, p[0]), append(f.y, p[1])
	}
	f.transformer.Transform(f.x, f.y)
	for i, x := range f.x {
		positions = append(positions, f.file.position(orb.Point{x, f.y[i]}))
	}
	return positions
}

// The cells of a raster are cached in square chunks, at a slot that is fixed by
// their place: any window of 1024 x 1024 cells fits, in 8 MB.
const (
	chunkSide = 64
	cacheSide = 16
)

type chunk struct {
	col, row int
	values   []float64
}

// rasterReader is one goroutine's handle on a raster source.
type rasterReader struct {
	*termSource
	handle *gisio.Raster
	// working converts from the working CRS, and cells from the output grid's.
	working, cells *frame
	cache          [cacheSide * cacheSide]chunk
	// err is the first failure to fill the cache.
	err error

	// positions are those of the current tile's corners or centres.
	positions []orb.Point
	mean      blockMean
}

func openRaster(source *termSource, working gisio.CRS) (*rasterReader, error) {
	frame, err := newFrame(working, source.raster)
	if err != nil {
		return nil, err
	}
	handle, err := gisio.OpenRaster(source.raster.path)
	if err != nil {
		frame.transformer.Close()
		return nil, note.Blame(source.raster.path, err)
	}
	return &rasterReader{termSource: source, handle: handle, working: frame}, nil
}

func (r *rasterReader) close() {
	r.handle.Close()
	r.working.transformer.Close()
	if r.cells != nil {
		r.cells.transformer.Close()
	}
}

// read returns the numbers or levels on a window.
func (r *rasterReader) read(window grid.Tile, buffer []float64) ([]float64, error) {
	values, err := r.handle.Read(window, buffer)
	r.encode(values)
	if err != nil {
		return values, note.Blame(r.raster.path, err)
	}
	return values, nil
}

// cell returns the number or level of a cell of the raster.
func (r *rasterReader) cell(col, row int) float64 {
	left, top := col&^(chunkSide-1), row&^(chunkSide-1)
	c := &r.cache[row/chunkSide%cacheSide*cacheSide+col/chunkSide%cacheSide]
	if c.values == nil || c.col != left || c.row != top {
		if r.err != nil {
			return math.NaN()
		}
		c.col, c.row = left, top
		if c.values, r.err = r.read(grid.Tile{Col: left, Row: top, Cols: chunkSide, Rows: chunkSide}, c.values); r.err != nil {
			return math.NaN()
		}
	}
	return c.values[(row-top)*chunkSide+col-left]
}

// at returns the number or level at a position.
func (r *rasterReader) at(position orb.Point) float64 {
	col, row, ok := r.raster.cellAt(position)
	if !ok {
		return math.NaN()
	}
	return r.cell(col, row)
}

// scattered returns the numbers or levels at points in the working CRS. It
// reads single cells, or a square where they crowd, in an order that unpacks
// each block of the file once.
func (r *rasterReader) scattered(points []orb.Point) ([]float64, error) {
	type request struct{ index, col, row int }
	var requests []request
	values := make([]float64, len(points))
	for i, position := range r.working.locate(nil, points) {
		values[i] = math.NaN()
		if col, row, ok := r.raster.cellAt(position); ok {
			requests = append(requests, request{i, col, row})
		}
	}
	// A call into GDAL costs as much as some dozens of cells of a window.
	const side, crowd = 256, 1024
	bySquare := func(a, b request) int { return cmp.Or(a.row/side-b.row/side, a.col/side-b.col/side) }
	slices.SortFunc(requests, func(a, b request) int { return cmp.Or(a.row/side-b.row/side, a.col-b.col) })
	var square []float64
	for len(requests) > 0 {
		count := 1
		for count < len(requests) && bySquare(requests[0], requests[count]) == 0 {
			count++
		}
		window := grid.Tile{Col: requests[0].col / side * side, Row: requests[0].row / side * side, Cols: side, Rows: side}
		var err error
		whole := count >= crowd && !r.Classes // the other cells may hold unknown classes
		if whole {
			square, err = r.read(window, square)
		}
		for _, q := range requests[:count] {
			if err == nil && whole {
				values[q.index] = square[(q.row-window.Row)*side+q.col-window.Col]
			} else if err == nil {
				_, err = r.read(grid.Tile{Col: q.col, Row: q.row, Cols: 1, Rows: 1}, values[q.index:])
			}
		}
		if err != nil {
			return nil, err
		}
		requests = requests[count:]
	}
	return values, nil
}
