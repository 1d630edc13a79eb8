package gisio

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
	"github.com/geokrige/geokrige-gis/grid"
)

// rasterDrivers are the formats that hold their own cells. VRT and its kin can
// name any other file or a URL.
var rasterDrivers = []string{"GTiff", "AAIGrid", "HFA", "EHdr", "SAGA", "GSAG", "GSBG", "GS7BG"}

const rasterFormats = "GeoTIFF, ESRI ASCII (.asc), ERDAS (.img), ESRI binary (.bil, .flt), SAGA (.sdat) or Surfer (.grd)"

// IsRasterName reports whether name ends as a raster file's name does.
func IsRasterName(name string) bool {
	return slices.Contains([]string{".tif", ".tiff", ".asc", ".img", ".bil", ".flt", ".sdat", ".grd", ".vrt"},
		strings.ToLower(filepath.Ext(name)))
}

// Raster is the first band of a raster file. It belongs to one goroutine; each
// can open the same file cheaply.
type Raster struct {
	path string
	file *gdal.Raster
}

// OpenRaster opens a local GeoTIFF, ESRI ASCII or binary, ERDAS Imagine, SAGA
// or Surfer grid. It refuses virtual rasters, /vsi paths and URLs.
func OpenRaster(path string) (*Raster, error) { return openRaster(path, rasterDrivers, rasterFormats) }

func openRaster(path string, drivers []string, formats string) (*Raster, error) {
	absolute, err := localRasterPath(path)
	if err != nil {
		return nil, err
	}
	info, err := os.Stat(absolute)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, engine.InputErrorf("%s: no such file: check the raster's name and folder", path)
	case err != nil:
		return nil, engine.InputErrorf("cannot open the raster: %w", err)
	case !info.Mode().IsRegular():
		return nil, engine.InputErrorf("%s is not a file: give a raster as %s", path, formats)
	}
	file, err := gdal.OpenRaster(absolute, drivers, rasterSidecars(absolute))
	if errors.Is(err, gdal.ErrUnavailable) {
		return nil, fmt.Errorf("%s: %w", path, err)
	} else if err != nil {
		if lacking := missing(drivers); len(lacking) > 0 {
			err = fmt.Errorf("%w; this GDAL lacks the driver for %s", err, strings.Join(lacking, ", "))
		}
		return nil, engine.InputErrorf("%s cannot be read as a raster (%w): save it as %s", path, err, formats)
	}
	r := &Raster{path, file}
	if t := r.Placement(); !(t.cellArea() > 0) || math.IsNaN(0*(t.cellArea()+t[0]+t[3])) {
		r.Close()
		return nil, engine.InputErrorf("%s does not say where its cells lie: georeference it, or put its world file beside it", path)
	}
	return r, nil
}

// localRasterPath returns an absolute path, which GDAL cannot take for a
// driver's prefix or a connection string.
func localRasterPath(path string) (string, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	if strings.HasPrefix(filepath.ToSlash(path), "/vsi") || strings.HasPrefix(absolute, "/vsi") || strings.Contains(path, "://") {
		return "", engine.InputErrorf("%s is not a local file: download or unpack the raster first", path)
	}
	return absolute, nil
}

// rasterSidecars lists the files that GDAL may use with the one at path. GDAL
// opens overviews and masks with any driver, so the former are left out, and
// the latter unless they are TIFF.
func rasterSidecars(path string) []string {
	folder, name := filepath.Split(path)
	stem := strings.ToLower(strings.TrimSuffix(name, filepath.Ext(name)))
	names := []string{name}
	entries, _ := os.ReadDir(folder) // a folder that cannot be listed shows no sidecars
	for _, entry := range entries {
		other := strings.ToLower(entry.Name())
		switch ext := filepath.Ext(other); {
		case entry.Name() == name || !strings.HasPrefix(other, stem+"."):
		case ext == ".ovr" || ext == ".aux" || ext == ".rrd":
		case ext == ".msk" && (strings.Contains(path, "<") || !isTIFF(folder+entry.Name())):
		default:
			names = append(names, entry.Name())
		}
	}
	return names
}

func isTIFF(path string) bool {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return false
	}
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	var magic [4]byte
	_, err = io.ReadFull(f, magic[:])
	return err == nil && slices.Contains([]string{"II*\x00", "MM\x00*", "II+\x00", "MM\x00+"}, string(magic[:]))
}

// Close releases the file.
func (r *Raster) Close() { r.file.Close() }

// Whole returns the tile of all cells, in the file's own order.
func (r *Raster) Whole() grid.Tile { return grid.Tile{Cols: r.file.Cols, Rows: r.file.Rows} }

// Placement returns where the cells lie.
func (r *Raster) Placement() Placement { return r.file.GeoTransform }

// CRS returns the raster's CRS, which is zero if it has none.
func (r *Raster) CRS() (CRS, error) {
	crs, err := ParseCRS(r.file.WKT())
	if err != nil {
		return CRS{}, fmt.Errorf("%s: %w", r.path, err)
	}
	return crs, nil
}

// Warnings returns what a user who takes values from the raster should know.
// It may read the raster through, to look for an undeclared -9999.
func (r *Raster) Warnings() (warnings []string) {
	if r.file.Bands > 1 {
		warnings = append(warnings, fmt.Sprintf("%s has %d bands: only the first is used; if another is meant, save it alone", r.path, r.file.Bands))
	}
	if !r.file.MayHoldSentinel {
		return warnings
	}
	const remedy = "declare it with gdal_edit -a_nodata -9999"
	switch searched := r.seekSentinel(); {
	case r.file.MetSentinel:
		warnings = append(warnings, fmt.Sprintf("%s has cells of -9999, which it does not declare as nodata; they were taken as nodata: %s", r.path, remedy))
	case !searched:
		warnings = append(warnings, fmt.Sprintf("%s was not searched for cells of -9999; any that it has were taken as nodata; declare its nodata value to be sure", r.path))
	}
	return warnings
}

// seekSentinel reads until it meets -9999. It reports false for a damaged
// raster, and for one so large that a site needs only a corner of it.
func (r *Raster) seekSentinel() (searched bool) {
	const maxCells, stripCells = 25_000_000, 1 << 18
	whole := r.Whole()
	if whole.Len() > maxCells {
		return false
	}
	var buffer []float64
	for row, rows := 0, max(1, stripCells/whole.Cols); row < whole.Rows && !r.file.MetSentinel; row += rows {
		var err error
		if buffer, err = r.Read(grid.Tile{Row: row, Cols: whole.Cols, Rows: min(rows, whole.Rows-row)}, buffer); err != nil {
			return false
		}
	}
	return true
}

// Bound returns the smallest box that holds the raster.
func (r *Raster) Bound() orb.Bound {
	p, cols, rows := r.Placement(), float64(r.file.Cols), float64(r.file.Rows)
	return orb.MultiPoint{p.Point(0, 0), p.Point(cols, 0), p.Point(0, rows), p.Point(cols, rows)}.Bound()
}

// Grid returns the north-up grid of the raster's cells. For a rotated raster
// it returns one that covers it, with square cells of the same area.
func (r *Raster) Grid() (g grid.Grid, err error) {
	p, bound := r.Placement(), r.Bound()
	if p.IsRotated() {
		cell := math.Sqrt(p.cellArea())
		g, err = grid.New(bound, cell, cell)
	} else {
		g = grid.Grid{Left: bound.Left(), Top: bound.Top(), CellWidth: math.Abs(p[1]), CellHeight: math.Abs(p[5]), Cols: r.file.Cols, Rows: r.file.Rows}
		err = g.Check()
	}
	if err != nil {
		return grid.Grid{}, fmt.Errorf("%s: %w", r.path, err)
	}
	return g, nil
}

// Read returns the values on a window, in the file's own order of rows and
// columns, with scale and offset applied. Cells that are nodata, -9999, masked,
// transparent, infinite or outside the raster are NaN. It reuses buffer, which may be nil.
func (r *Raster) Read(window grid.Tile, buffer []float64) ([]float64, error) {
	values := slices.Grow(buffer[:0], window.Len())[:window.Len()]
	part := window.Intersect(r.Whole())
	if part.Len() > 0 {
		if err := r.file.Read(part.Col, part.Row, part.Cols, part.Rows, values); err != nil {
			return nil, engine.InputErrorf("%s is damaged or cut short (%w): copy or export it again", r.path, err)
		}
	}
	if part == window {
		return values, nil
	}
	// Spread the part over the window, backwards so that nothing is overwritten unread.
	for row := window.Rows - 1; row >= 0; row-- {
		for col := window.Cols - 1; col >= 0; col-- {
			v := math.NaN()
			if c, r := window.Col+col-part.Col, window.Row+row-part.Row; c >= 0 && c < part.Cols && r >= 0 && r < part.Rows {
				v = values[r*part.Cols+c]
			}
			values[row*window.Cols+col] = v
		}
	}
	return values, nil
}

// Placement is GDAL's geotransform: the outer corner of a raster's first cell
// is column 0, row 0, and x = p[0] + col·p[1] + row·p[2], y = p[3] + col·p[4] + row·p[5].
type Placement [6]float64

// Point returns the place at a column and row.
func (p Placement) Point(col, row float64) orb.Point {
	return orb.Point{p[0] + col*p[1] + row*p[2], p[3] + col*p[4] + row*p[5]}
}

// Position is the inverse of [Placement.Point].
func (p Placement) Position(point orb.Point) (col, row float64) {
	x, y := point[0]-p[0], point[1]-p[3]
	det := p[1]*p[5] - p[2]*p[4]
	return (x*p[5] - y*p[2]) / det, (y*p[1] - x*p[4]) / det
}

// IsRotated reports whether rows and columns are askew to the axes.
func (p Placement) IsRotated() bool { return p[2] != 0 || p[4] != 0 }

// cellArea returns the area of one cell.
func (p Placement) cellArea() float64 { return math.Abs(p[1]*p[5] - p[2]*p[4]) }
