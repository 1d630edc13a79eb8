package main

import (
	"fmt"
	"path/filepath"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

// runSAGA times whole processes. One on two cells, which only reads and factors, is its set-up.
func (bench) runSAGA(a assignment) (trial, error) {
	w, dir, own, rows := a.workload, a.dir, a.own, a.rows
	_, err := process.Run("ogr2ogr", "-overwrite", "-a_srs", square.CRS, "-oo", "AUTODETECT_TYPE=YES", "-oo", "X_POSSIBLE_NAMES=x",
		"-oo", "Y_POSSIBLE_NAMES=y", filepath.Join(own, "samples.shp"), filepath.Join(dir, "samples.csv"))
	if err != nil {
		return trial{}, err
	}
	setUp, err := process.Run("saga_cmd", w.sagaArguments(dir, own, 2, 1)...)
	if err != nil {
		return trial{}, err
	}
	both, err := process.Run("saga_cmd", w.sagaArguments(dir, own, w.side, rows)...)
	if err != nil {
		return trial{}, err
	}
	// SAGA's variance is Σλγ without the Lagrange terms, so only its predictions are compared.
	predictions, err := w.readRows(filepath.Join(own, "prediction.tif"), 0, rows)
	strip := process.Cost{Seconds: both.Seconds - setUp.Seconds, CPUSeconds: both.CPUSeconds - setUp.CPUSeconds}
	return trial{setUp, strip, both.PeakMB, map[string][]float64{"pred": predictions}}, err
}

// sagaArguments asks for universal kriging on the top left of the strip.
func (w workload) sagaArguments(dir, own string, cols, rows int) []string {
	west, north := w.site().Centre(0, w.firstPeerRow())
	east, south := w.site().Centre(cols-1, w.firstPeerRow()+rows-1)
	options := fmt.Sprintf("statistics_kriging 2 -FIELD=value -RESAMPLING=0 -TQUALITY=1 -TARGET_USER_FITS=0 -TARGET_USER_SIZE=%f "+
		"-TARGET_USER_XMIN=%f -TARGET_USER_XMAX=%f -TARGET_USER_YMIN=%f -TARGET_USER_YMAX=%f -VAR_MODEL=%g+%g*(1-exp(-x/%g))",
		w.site().CellSize(), west, east, south, north, square.Nugget, square.Sill, square.Scale)
	if w.neighbours > 0 {
		options += fmt.Sprintf(" -SEARCH_POINTS_ALL=0 -SEARCH_POINTS_MAX=%d", w.neighbours)
	}
	return append(strings.Fields(options), "-POINTS="+filepath.Join(own, "samples.shp"),
		"-PREDICTORS="+filepath.Join(dir, "cov1.tif")+";"+filepath.Join(dir, "cov2.tif"),
		"-PREDICTION="+filepath.Join(own, "prediction.tif"), "-VARIANCE="+filepath.Join(own, "variance.tif"))
}
