package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

// prepare writes a workload's inputs into dir.
func (w workload) prepare(dir string) error {
	site := w.site()
	writeSamples := site.WriteSamples
	if w.everyday {
		writeSamples = site.WriteEveryday
	}
	if err := errors.Join(os.MkdirAll(dir, 0o777), writeSamples(dir)); err != nil {
		return err
	}
	switch {
	case w.task == krigeParcels:
		return site.WriteParcels(dir, "parcels", 0, w.side)
	case w.task == fitVariogram:
		return square.ToGeoPackage(filepath.Join(dir, "samples.csv"), filepath.Join(dir, "points.gpkg"),
			"-oo", "X_POSSIBLE_NAMES=x", "-oo", "Y_POSSIBLE_NAMES=y", "-limit", "1")
	case w.everyday:
		return site.WriteTemplate(filepath.Join(dir, "grid.tif"))
	default:
		return site.WriteCovariates(dir)
	}
}

// writeStrip lists some rows of the targets in dir/strip.csv.
func (w workload) writeStrip(dir string, firstRow, rows int) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if w.task == krigeParcels {
		return w.site().WriteParcels(dir, "strip", firstRow, rows)
	}
	return w.site().WriteStrip(dir, firstRow, rows)
}
