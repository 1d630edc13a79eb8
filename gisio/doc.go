// Package gisio reads samples, parcels and covariates from files, and writes
// rasters and layers, each with its coordinate reference system.
//
// Errors that the user can mend match [engine.ErrInput]. Whatever a reader
// decides for itself comes back as a warning, in a plain sentence. Only local
// files are read. GDAL is loaded on first use: see [LoadGDAL].
package gisio
