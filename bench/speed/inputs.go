package main

import (
	"errors"
	"os"
	"path/filepath"

	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

// prepare writes a workload's inputs and returns their folder.
func (b bench) prepare(w workload) (string, error) {
	dir, site := filepath.Join(b.dir, w.name), w.site()
	if b.prepared[w.name] {
		return dir, nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	err := site.WriteSamples(dir)
	if err != nil {
		return "", err
	}
	switch w.task {
	case krigeCells, regressCells:
		err = errors.Join(site.WriteCovariates(dir), site.WriteStrip(dir, w.firstPeerRow(), w.peerRows))
	case krigeParcels:
		err = errors.Join(site.WriteParcels(dir, "parcels", 0, w.side), site.WriteParcels(dir, "strip", w.firstPeerRow(), w.peerRows))
	case fitVariogram:
		err = square.ToGeoPackage(filepath.Join(dir, "samples.csv"), filepath.Join(dir, "points.gpkg"),
			"-oo", "X_POSSIBLE_NAMES=x", "-oo", "Y_POSSIBLE_NAMES=y", "-limit", "1")
	}
	b.prepared[w.name] = err == nil
	return dir, err
}
