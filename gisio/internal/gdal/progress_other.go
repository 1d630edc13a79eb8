//go:build !windows

package gdal

import "github.com/geokrige/geokrige-gis/internal/dynlib"

func newProgressCallback() uintptr { return dynlib.Callback(reportProgress) }
