// Package gisio reads samples, parcels and covariates from files, and writes
// rasters and layers, each with its coordinate reference system.
//
// Errors that the user can mend match [engine.ErrInput]. Whatever a reader
// decides for itself comes back as a warning, in a plain sentence. Only local
// files are read. GDAL is loaded on first use: see [LoadGDAL].
package gisio

import "github.com/geokrige/geokrige-gis/gisio/internal/gdal"

// GDALVersion returns the release of the GDAL library in use, such as "3.6.2",
// or "" if there is none.
func GDALVersion() string { return gdal.Version() }

// LoadGDAL finds and loads GDAL, as the first call that needs it would. Its
// error, which each such call returns too, says what to install or set.
func LoadGDAL() error { return gdal.Load() }
