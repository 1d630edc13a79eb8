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
type method struct {
	name, options string
	everyday      bool // on the lognormal 1 km site with non-detects, which has no covariates
}

var (
	everyday = method{name: "every default", options: "--threshold " + square.Threshold, everyday: true}
	defaults = method{name: "two covariates, default settings", options: "--threshold 6"}
	localKED = method{name: "ked, 32 neighbours", options: "--method ked --neighbours 32 --support point --variogram " + square.Variogram()}
	givenCK  = method{name: "ck", options: "--method ck --variogram " + square.Variogram()}
	hgwr     = method{name: "hgwr, 100nn", options: "--method hgwr --bandwidth 100nn --support point --transform none"}
)

// A trial is one job, or a series of them that differ in one size, smallest first.
type trial struct {
	name    string
	jobs    []job
	limitMB float64 // 0 for none
}

var trials = []trial{
	{name: "default-samples", jobs: series(job{cells: 250_000, method: everyday}, 150, 300, 500, 1000, 1500, 3000, 15_000, 150_000)},
	{name: "default-cells", jobs: tenfold(job{samples: 150, cells: 25e6, method: everyday}, 3)},
	{name: "default-parcels", jobs: tenfold(job{samples: 150, parcels: 90_000, method: everyday}, 3)},
	{name: "more-cells", jobs: tenfold(job{samples: 5000, cells: 4e7, method: localKED.bare()}, 2)},
	{name: "more-parcels", jobs: tenfold(job{samples: 500, parcels: 1e5, method: givenCK.bare()}, 2)},
	{name: "more-samples-ked", jobs: series(job{cells: 1e6, method: localKED.bare()}, 1e5, 1e6)},
	{name: "more-samples-hgwr", jobs: series(job{cells: 1e6, method: hgwr.bare()}, 1e5, 1e6)},
	{name: "samples", jobs: []job{{samples: 1e6, method: defaults}}},
	{name: "cells", jobs: []job{{samples: 5000, cells: 4e8, method: localKED}}, limitMB: 1000},
	{name: "parcels", jobs: []job{{samples: 500, parcels: 1e5, method: defaults}}},
}

// series is a job with each of some numbers of samples.
func series(j job, samples ...int) (jobs []job) {
	for _, j.samples = range samples {
		jobs = append(jobs, j)
	}
	return jobs
}

// tenfold is so many jobs up to j, each with ten times the cells or parcels of the last.
func tenfold(j job, count int) []job {
	jobs := make([]job, count)
	for i := range slices.Backward(jobs) {
		jobs[i], j.cells, j.parcels = j, j.cells/10, j.parcels/10
	}
	return jobs
}

// isTenthOf says whether two jobs of one series differ tenfold.
func (j job) isTenthOf(other job) bool {
	return 10*j.samples == other.samples || 10*(j.cells+j.parcels) == other.cells+other.parcels
}

// bare leaves out the report, whose fixed cost would flatter a ratio.
func (m method) bare() method { m.options += " --no-report"; return m }

func trialNames() (names []string) {
	for _, t := range trials {
		names = append(names, t.name)
	}
	return names
}

// shrunk divides the targets, and the surveys of 100,000 samples or more.
func (j job) shrunk(factor int) job {
	if j.samples >= 100_000 {
		j.samples /= factor
	}
	j.cells, j.parcels = (j.cells+factor-1)/factor, (j.parcels+factor-1)/factor
	return j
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
	if j.method.everyday {
		site = square.Site{Samples: j.samples, Side: j.side(), Everyday: true}
		if j.parcels > 0 {
			return append(args, "--parcels", in("parcels.gpkg")), errors.Join(site.WriteEveryday(dir), site.WriteParcels(dir, "parcels", 0, site.Side))
		}
		return append(args, "--like", in("grid.tif")), errors.Join(site.WriteEveryday(dir), site.WriteTemplate(in("grid.tif")))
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
