package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

// A task is what a workload asks for.
type task int

const (
	krigeCells task = iota
	regressCells
	krigeParcels
	fitVariogram
	cokrigeCells
	krigeLayers
)

// A workload is one job, and the speed it should reach as a multiple of its peer's.
type workload struct {
	name, about         string
	task                task
	samples             int
	side                int  // cells, or parcels, along a side of the square
	neighbours          int  // 0 for all
	block               bool // cells are blocks, not points
	peerRows            int  // the rows of targets that the peer predicts, from the middle one down
	sagaRows, numpyRows int  // the same for the further peers; 0 if they do not run
	tolerance           float64
	first, tuned        int
}

// Tolerances are absolute, on predictions and variances under a sill of 1.1. Points differ by
// Float32 rounding and far-field interpolation. Blocks differ by gstat's coarse integration: 4 x 4
// nodes a cell, about 500 a parcel. The variogram's tolerance is relative.
var workloads = []workload{
	{name: "global", about: "ked, 2,000 samples, all neighbours", task: krigeCells,
		samples: 2000, side: 1000, peerRows: 2, sagaRows: 10, numpyRows: 60, tolerance: 1e-4, first: 50, tuned: 300},
	{name: "small", about: "ked, 500 samples, block support", task: krigeCells,
		samples: 500, side: 1000, block: true, peerRows: 6, tolerance: 2e-3, first: 40, tuned: 150},
	{name: "local", about: "ked, 5,000 samples, 32 neighbours", task: krigeCells,
		samples: 5000, side: 1000, neighbours: 32, peerRows: 60, sagaRows: 100, tolerance: 1e-4, first: 10, tuned: 30},
	{name: "dense", about: "ked, 100,000 samples, 32 neighbours", task: krigeCells,
		samples: 100000, side: 1000, neighbours: 32, peerRows: 40, tolerance: 1e-4, first: 10, tuned: 25},
	{name: "parcels", about: "ck, 10,000 quadrilaterals, 500 samples", task: krigeParcels,
		samples: 500, side: 100, peerRows: 2, tolerance: 1e-2, first: 30, tuned: 100},
	{name: "gwr", about: "hgwr, 5,000 samples, bisquare 100nn", task: regressCells,
		samples: 5000, side: 1000, first: 40, tuned: 120},
	{name: "reml", about: "nugget + exp, 500 samples, the fit alone", task: fitVariogram,
		samples: 500, tolerance: 1e-2, first: 5, tuned: 15},
	{name: "memory", about: "local, with 4 times the cells", task: krigeCells,
		samples: 5000, side: 2000, neighbours: 32, peerRows: 20, tolerance: 1e-4},
	{name: secondaryName, about: "the default model, 100 samples with 5,000 readings", task: cokrigeCells},
	{name: depthWorkload, task: krigeLayers},
}

func workloadNames() string {
	var names []string
	for _, w := range workloads {
		names = append(names, w.name)
	}
	return strings.Join(names, ",")
}

func findWorkload(name string) (workload, error) {
	i := slices.IndexFunc(workloads, func(w workload) bool { return w.name == name })
	if i < 0 {
		return workload{}, fmt.Errorf("there is no workload %q; choose from %s", name, workloadNames())
	}
	return workloads[i], nil
}

func chooseWorkloads(list string) ([]workload, error) {
	if list == "" {
		return workloads, nil
	}
	var chosen []workload
	for name := range strings.SplitSeq(list, ",") {
		w, err := findWorkload(strings.TrimSpace(name))
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, w)
	}
	return chosen, nil
}

func (w workload) onCells() bool { return w.task == krigeCells || w.task == regressCells }

// targets is what a rate counts: cells, parcels, or the one fit.
func (w workload) targets() int { return max(1, w.side*w.side) }

func (w workload) site() square.Site {
	return square.Site{Samples: w.samples, Side: w.side, OnCells: w.onCells()}
}

// denseFlops counts the operations of the triangular product that gives a cell's variance in
// plain global kriging. It is NaN where products are not the bound.
func (w workload) denseFlops() float64 {
	if w.task != krigeCells || w.neighbours > 0 {
		return math.NaN()
	}
	return float64(w.samples) * float64(w.samples)
}

func (w workload) firstPeerRow() int { return w.side / 2 }

// arguments is the command line for the inputs in dir, short of --out.
func (w workload) arguments(dir string) []string {
	in := func(name string) string { return filepath.Join(dir, name) }
	args := []string{"predict", in("samples.csv"), "--value", "value", "--x", "x", "--y", "y", "--crs", square.CRS,
		"--transform", "none", "--no-report", "--progress", "none", "--overwrite"}
	if w.onCells() {
		support := "point"
		if w.block {
			support = "block"
		}
		args = append(args, "--covariate", in("cov1.tif"), "--covariate", in("cov2.tif"), "--support", support)
	} else {
		// Covariate rasters would also ask for a million cells.
		args = append(args, "--covariate", "c1", "--covariate", "c2")
	}
	neighbours := "all"
	if w.neighbours > 0 {
		neighbours = strconv.Itoa(w.neighbours)
	}
	model := square.Variogram()
	switch w.task {
	case krigeCells:
		return append(args, "--method", "ked", "--variogram", model, "--neighbours", neighbours)
	case regressCells:
		return append(args, "--method", "hgwr", "--kernel", "bisquare", "--bandwidth", "100nn")
	case krigeParcels:
		return append(args, "--method", "ck", "--variogram", model, "--parcels", in("parcels.gpkg"))
	default:
		return append(args, "--method", "ked", "--variogram", "nugget+exp", "--at", in("points.gpkg"))
	}
}
