package gdal

import (
	"math"

	"github.com/geokrige/geokrige-gis/internal/dynlib"
)

// Go's callbacks on Windows take no float. GDAL therefore calls a few
// instructions at progressEntry, which move the float's bits to where a first
// integer would be and jump on to progressTarget.
var progressEntry, progressTarget uintptr

func newProgressCallback() uintptr {
	progressTarget = dynlib.Callback(func(done uint64, message, data handle) uintptr {
		return reportProgress(math.Float64frombits(done), message, data)
	})
	return progressEntry
}
