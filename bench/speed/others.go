package main

import (
	"cmp"
	_ "embed"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

//go:embed peer.py
var numpyScript []byte

// An otherResult is the speed of a further peer, and its largest difference from our answers.
type otherResult struct {
	name             string
	rate, difference float64
}

// runOthers runs the workload's further peers, each on a strip of its own.
func (b bench) runOthers(w workload, dir string) (results []otherResult, err error) {
	for _, peer := range []struct {
		name string
		rows int
		run  func(w workload, dir, own string) (peerResult, error)
	}{{"SAGA", w.sagaRows, b.runSAGA}, {"NumPy", w.numpyRows, b.runNumPy}} {
		if peer.rows == 0 {
			continue
		}
		own := filepath.Join(dir, peer.name)
		if err := os.MkdirAll(own, 0o777); err != nil {
			return results, err
		}
		theirs, err := peer.run(w, dir, own)
		if err != nil {
			return results, err
		}
		ours, err := w.readStrip(filepath.Join(dir, "out"), w.firstPeerRow(), peer.rows)
		if err != nil {
			return results, err
		}
		difference, err := largestDifference(ours, theirs.answers, false)
		if err != nil {
			return results, err
		}
		results = append(results, otherResult{peer.name, theirs.rate, difference})
		if difference > w.tolerance {
			return results, fmt.Errorf("the answers differ from %s's by %.2g, more than %g", peer.name, difference, w.tolerance)
		}
	}
	return results, nil
}

func (b bench) runNumPy(w workload, _, own string) (peerResult, error) {
	if err := errors.Join(w.site().WriteSamples(own), w.site().WriteStrip(own, w.firstPeerRow(), w.numpyRows)); err != nil {
		return peerResult{}, err
	}
	if err := runPython("krige", own, b.repeat, square.Nugget, square.Sill, square.Scale); err != nil {
		return peerResult{}, err
	}
	return readPeer(own, "pred", "var")
}

// multiplyRate measures dgemm's operations a second, if any of the workloads is bound by them.
func (b bench) multiplyRate(chosen []workload) (float64, error) {
	if b.peerOnly || !slices.ContainsFunc(chosen, func(w workload) bool { return w.denseFlops() > 0 }) {
		return math.NaN(), nil
	}
	if err := runPython("dgemm", b.dir); err != nil {
		return math.NaN(), err
	}
	rate, err := readColumns(filepath.Join(b.dir, "dgemm.csv"), "rate")
	if err != nil {
		return math.NaN(), err
	}
	return rate[0][0], nil
}

func runPython(task, dir string, numbers ...any) error {
	script := filepath.Join(dir, "peer.py")
	if err := os.WriteFile(script, numpyScript, 0o666); err != nil {
		return err
	}
	args := append([]string{script, task, dir}, strings.Fields(fmt.Sprintln(numbers...))...)
	_, err := process.Run(cmp.Or(os.Getenv("PYTHON"), "python3"), args...)
	return err
}

// runSAGA times whole processes, and takes off one on two cells, which only reads and factors.
func (b bench) runSAGA(w workload, dir, own string) (peerResult, error) {
	_, err := process.Run("ogr2ogr", "-overwrite", "-a_srs", square.CRS, "-oo", "AUTODETECT_TYPE=YES", "-oo", "X_POSSIBLE_NAMES=x",
		"-oo", "Y_POSSIBLE_NAMES=y", filepath.Join(own, "samples.shp"), filepath.Join(dir, "samples.csv"))
	if err != nil {
		return peerResult{}, err
	}
	krige := func(cols, rows int) (process.Cost, error) {
		return process.Best(b.repeat, func() (process.Cost, error) { return process.Run("saga_cmd", w.sagaArguments(dir, own, cols, rows)...) })
	}
	setup, err := krige(2, 1)
	if err != nil {
		return peerResult{}, err
	}
	strip, err := krige(w.side, w.sagaRows)
	if err != nil {
		return peerResult{}, err
	}
	if strip.Seconds <= setup.Seconds {
		return peerResult{}, errors.New("the strip took SAGA no longer than two cells: the machine is too busy to time it")
	}
	answers, err := w.readStrip(own, 0, w.sagaRows)
	if err != nil {
		return peerResult{}, err
	}
	// SAGA's variance is Σλγ without the Lagrange terms, so only its predictions are compared.
	return peerResult{rate: float64(w.side*w.sagaRows-2) / (strip.Seconds - setup.Seconds), answers: answers[:1]}, nil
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
