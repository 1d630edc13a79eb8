package main

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

// A job is one run of predict. Without cells or parcels, it maps the covariates' grid.
type job struct {
	samples, cells, parcels int
	method                  method
}

// A method is a named set of options.
type method struct{ name, options string }

var (
	defaults = method{"default settings", "--threshold 6"}
	localKED = method{"ked, 32 neighbours", "--method ked --neighbours 32 --support point --variogram " + square.Variogram()}
	givenCK  = method{"ck", "--method ck --variogram " + square.Variogram()}
	hgwr     = method{"hgwr, 100nn", "--method hgwr --bandwidth 100nn --support point --transform none"}
)

// A trial is a job and what is asked of it.
type trial struct {
	name string
	job
	limitMB float64       // 0 for none
	tenth   func(job) job // the job that its time is compared with
}

var largest = []trial{
	{name: "samples", job: job{samples: 1e6, method: defaults}},
	{name: "cells", job: job{samples: 5000, cells: 4e8, method: localKED}, limitMB: 1000},
	{name: "parcels", job: job{samples: 500, parcels: 1e5, method: defaults}},
}

var growths = []trial{
	{name: "more-cells", job: job{samples: 5000, cells: 4e7, method: localKED.bare()}, tenth: func(j job) job { j.cells /= 10; return j }},
	{name: "more-parcels", job: job{samples: 500, parcels: 1e5, method: givenCK.bare()}, tenth: func(j job) job { j.parcels /= 10; return j }},
	{name: "more-samples-ked", job: job{samples: 1e6, cells: 1e6, method: localKED.bare()}, tenth: tenthOfSamples},
	{name: "more-samples-hgwr", job: job{samples: 1e6, cells: 1e6, method: hgwr.bare()}, tenth: tenthOfSamples},
}

func tenthOfSamples(j job) job { j.samples /= 10; return j }

// bare leaves out the report, whose fixed cost would flatter a ratio.
func (m method) bare() method { return method{m.name, m.options + " --no-report"} }

func trialNames() (names []string) {
	for _, t := range slices.Concat(largest, growths) {
		names = append(names, t.name)
	}
	return names
}

// shrunk leaves small surveys as they are.
func (j job) shrunk(factor int) job {
	return job{max(j.samples/factor, min(j.samples, 5000)), j.cells / factor, j.parcels / factor, j.method}
}

// side is that of the smallest square lattice with at least the job's cells or parcels.
func (j job) side() int { return int(math.Ceil(math.Sqrt(float64(j.cells + j.parcels)))) }

func (j job) String() string {
	text := fmt.Sprintf("%d samples, ", j.samples)
	if j.cells > 0 {
		text += fmt.Sprintf("%d x %[1]d cells, ", j.side())
	} else if j.parcels > 0 {
		text += fmt.Sprintf("%d parcels, ", j.side()*j.side())
	}
	return text + j.method.name
}

// prepare writes the inputs into dir, and returns the command line short of --out.
func (j job) prepare(dir string) ([]string, error) {
	// The covariates of maps are 1000 x 1000 cells, whatever the grid.
	site := square.Site{Samples: j.samples, Side: 1000, OnCells: true}
	in := func(name string) string { return filepath.Join(dir, name) }
	args := append([]string{"predict", in("samples.csv")}, strings.Fields("--value value --progress none --overwrite --crs "+square.CRS+" "+j.method.options)...)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	if j.parcels > 0 {
		site.Side, site.OnCells = j.side(), false
		args = append(args, "--covariate", "c1", "--covariate", "c2", "--parcels", in("parcels.gpkg"))
		return args, errors.Join(site.WriteSamples(dir), site.WriteParcels(dir, "parcels", 0, site.Side))
	}
	if j.cells > 0 {
		// A grid is given as an empty raster, which has exactly this many cells.
		if err := (square.Site{Side: j.side()}).WriteTemplate(in("grid.tif")); err != nil {
			return nil, err
		}
		args = append(args, "--like", in("grid.tif"))
	}
	args = append(args, "--covariate", in("cov1.tif"), "--covariate", in("cov2.tif"))
	return args, errors.Join(site.WriteSamples(dir), site.WriteCovariates(dir))
}
