package main

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

// A task is what a workload asks for. The peers' scripts know the first five by these names.
type task string

const (
	krigeCells    task = "cells"
	krigeParcels  task = "parcels"
	simulateCells task = "simulate"
	regressCells  task = "regress"
	fitVariogram  task = "fit"
	cokrigeCells  task = "secondary"
	krigeLayers   task = "depth"
)

// A workload is one job, and the peers that can do it.
type workload struct {
	name, about string
	task        task
	everyday    bool // every default, on the lognormal site with non-detects
	samples     int
	side        int     // cells, or parcels, along a side of the square
	neighbours  int     // 0 for all
	block       bool    // cells are blocks, not points
	goal        float64 // speed, as a multiple of the first release's
	tolerance   float64
	peers       []entry
}

// On the everyday workloads each program fits a model of its own. The tolerance is on the mean difference in the
// probability of exceedance, over our mean probability: to call all ground clean would differ by 1.
// The others are on the largest difference in predictions and variances, under a sill of 1.1. Points differ by Float32
// rounding and far-field interpolation. Blocks differ by the peers' coarse integration: 4 x 4 nodes a cell, about 500 a
// parcel. The variogram's tolerance is relative, and wider for maximum likelihood, which is not quite REML.
var workloads = []workload{
	{name: "map", about: "150 samples, 500 x 500 cells", task: krigeCells, everyday: true,
		samples: 150, side: 500, goal: 3, tolerance: 0.5, peers: []entry{
			gstat.copies(100), gstlearn.copies(100), gpBoost.threads(100), gsTools.copies(100), pyKrige.copies(100)}},
	{name: "larger-map", about: "1,000 samples, 500 x 500 cells", task: krigeCells, everyday: true,
		samples: 1000, side: 500, goal: 1.5, tolerance: 0.5, peers: []entry{
			gstat.copies(16), gstlearn.copies(16), gpBoost.threads(16), gsTools.copies(16), pyKrige.copies(80)}},
	{name: "site-parcels", about: "150 samples, 900 parcels", task: krigeParcels, everyday: true,
		samples: 150, side: 30, goal: 1.5, tolerance: 0.5, peers: []entry{gstat.copies(8)}},
	{name: "simulation", about: "150 samples, 500 x 500 cells, 200 realisations", task: simulateCells, everyday: true,
		samples: 150, side: 500, goal: 3, tolerance: 0.5, peers: []entry{gstat.copies(40), gstlearn.copies(20), gsTools.copies(40)}},

	{name: "global", about: "ked, 2,000 samples, all neighbours", task: krigeCells,
		samples: 2000, side: 1000, goal: 1, tolerance: 1e-4, peers: []entry{
			gstat.copies(2), saga.threads(10), numPy.copies(60), gstlearn.copies(4), gpBoost.copies(4), gsTools.copies(2), pyKrige.copies(40)}},
	{name: "small", about: "ked, 500 samples, block support", task: krigeCells,
		samples: 500, side: 1000, block: true, goal: 1, tolerance: 2e-3, peers: []entry{gstat.copies(8), gstlearn.copies(4)}},
	{name: "local", about: "ked, 5,000 samples, 32 neighbours", task: krigeCells,
		samples: 5000, side: 1000, neighbours: 32, goal: 1, tolerance: 1e-4, peers: []entry{
			gstat.copies(100), saga.threads(100), gstlearn.copies(20), gpBoost.copies(100).as("sk")}},
	{name: "dense", about: "ked, 100,000 samples, 32 neighbours", task: krigeCells,
		samples: 100000, side: 1000, neighbours: 32, goal: 1, tolerance: 1e-4, peers: []entry{
			gstat.copies(80), gstlearn.copies(16), gpBoost.copies(60).as("sk")}},
	{name: "parcels", about: "ck, 10,000 quadrilaterals, 500 samples", task: krigeParcels,
		samples: 500, side: 100, goal: 1, tolerance: 1e-2, peers: []entry{gstat.copies(2).as("ked")}},
	{name: "gwr", about: "hgwr, 5,000 samples, bisquare 100nn", task: regressCells,
		samples: 5000, side: 1000, goal: 1, tolerance: 1e-4, peers: []entry{mgwr.copies(10).as("gwr")}},
	{name: "reml", about: "nugget + exp, 500 samples, the fit alone", task: fitVariogram,
		samples: 500, goal: 1, tolerance: 1e-2, peers: []entry{
			nlme.threads(0), gpBoost.threads(0).within(0.1)}},
	{name: "memory", about: "local, with 4 times the cells", task: krigeCells, samples: 5000, side: 2000, neighbours: 32},

	{name: secondaryName, task: cokrigeCells},
	{name: depthWorkload, task: krigeLayers},
}

// everydayGroup stands for the four everyday workloads in -only.
const everydayGroup = "everyday"

func workloadNames() string {
	names := []string{everydayGroup}
	for _, w := range workloads {
		names = append(names, w.name)
	}
	return strings.Join(names, ",")
}

func chooseWorkloads(list string) ([]workload, error) {
	if list == "" {
		return workloads, nil
	}
	var chosen []workload
	for name := range strings.SplitSeq(list, ",") {
		name = strings.TrimSpace(name)
		named := slices.DeleteFunc(slices.Clone(workloads), func(w workload) bool {
			return w.name != name && (!w.everyday || name != everydayGroup)
		})
		if len(named) == 0 {
			return nil, fmt.Errorf("there is no workload %q; choose from %s", name, workloadNames())
		}
		chosen = append(chosen, named...)
	}
	return chosen, nil
}

func (w workload) shrunk(factor int) workload {
	if factor == 1 {
		return w
	}
	w.about += fmt.Sprint(", shrunk ", factor, " times")
	w.side, w.peers = w.side/factor, slices.Clone(w.peers)
	for i, e := range w.peers {
		w.peers[i].rows = (e.rows + factor - 1) / factor
	}
	return w
}

func (w workload) onCells() bool {
	return w.task == krigeCells || w.task == regressCells || w.task == simulateCells
}

func (w workload) site() square.Site {
	return square.Site{Samples: w.samples, Side: w.side, OnCells: w.onCells(), Everyday: w.everyday}
}

// firstPeerRow puts the peers' strip where the everyday site has both clean and dirty ground.
func (w workload) firstPeerRow() int { return w.side * 72 / 100 }

// arguments is the command line for the inputs in dir, short of --out.
func (w workload) arguments(dir string) []string {
	in := func(name string) string { return filepath.Join(dir, name) }
	args := []string{"predict", in("samples.csv"), "--value", "value", "--x", "x", "--y", "y", "--crs", square.CRS, "--progress", "none", "--overwrite"}
	if w.task == simulateCells {
		args[0] = "simulate"
	}
	if w.task == krigeParcels {
		args = append(args, "--parcels", in("parcels.gpkg"))
	} else if w.everyday {
		args = append(args, "--like", in("grid.tif"))
	}
	if w.everyday {
		return append(args, "--threshold", square.Threshold)
	}
	args = append(args, "--transform", "none", "--no-report")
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
		return append(args, "--method", "ck", "--variogram", model)
	default:
		return append(args, "--method", "ked", "--variogram", "nugget+exp", "--at", in("points.gpkg"))
	}
}

// argumentsFor is the command line with another method. Simple kriging has the mean 0 in place of covariates.
func (w workload) argumentsFor(method, dir string) []string {
	args := w.arguments(dir)
	args[slices.Index(args, "--method")+1] = method
	if method == "sk" {
		first := slices.Index(args, "--covariate")
		args = slices.Replace(args, first, first+4, "--like", args[first+1], "--mean", "0")
	}
	return args
}
