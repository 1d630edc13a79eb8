package gisio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
	"github.com/geokrige/geokrige-gis/gisio/internal/table"
)

// Limits on a layer or table, well above real use. A file past one is refused.
const (
	MaxRows           = 10_000_000
	MaxFields         = 2_000
	MaxValues         = 100_000_000 // rows times fields
	MaxVertices       = 50_000_000  // in a layer
	MaxTextBytes      = 1 << 30     // of a file of text, such as CSV, GeoJSON or GML
	MaxArchiveBytes   = 2 << 30     // of a .zip or .xlsx file, unpacked
	MaxArchiveEntries = 10_000
)

// maxDocumentBytes bounds KML, .xls and .ods, unpacked, which GDAL holds in memory many times over.
const maxDocumentBytes = 256 << 20

func unreadable(err error) error {
	return fmt.Errorf("cannot read it (%w): check the permissions, and close it in other programs", err)
}

func tooLarge(err error) error { return fmt.Errorf("%w: clip it to the site, or simplify it", err) }

// scanFile hands a file to use piece by piece, so that one past a limit is
// refused without being held in memory.
func scanFile(path string, use func(piece []byte) error) error {
	file, err := os.Open(path)
	if err != nil {
		return unreadable(err)
	}
	defer file.Close() //nolint:errcheck // only read
	buffer := make([]byte, 1<<20)
	for {
		n, err := file.Read(buffer)
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return unreadable(err)
		}
		if err := use(buffer[:n]); err != nil {
			return err
		}
	}
}

func (r *layerReader) checkTextSize(path string) error {
	return scanFile(path, table.NewGauge(r.tableOptions()).Add)
}

// checkGeoJSONSize counts features, and arrays that open with a number. GDAL
// would parse the whole file before it told either count.
func checkGeoJSONSize(path string) error {
	features, vertices, opened := 0, 0, false
	return scanFile(path, func(piece []byte) error {
		features += bytes.Count(piece, []byte(`Feature"`))
		for _, c := range piece {
			if c <= ' ' {
				continue
			}
			if opened && (c == '-' || '0' <= c && c <= '9') {
				vertices++
			}
			opened = c == '['
		}
		if err := datasetLimits.Check(features, 0, vertices); err != nil {
			return tooLarge(err)
		}
		return nil
	})
}

var datasetLimits = gdal.LayerLimits{Rows: MaxRows, Cells: MaxValues, Vertices: MaxVertices}

// mayExceedVertices reports whether a binary file has room for too many.
func mayExceedVertices(path string) bool {
	const vertexBytes = 16
	info, err := os.Stat(path)
	return err == nil && info.Size() > vertexBytes*MaxVertices
}
