package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/bench/internal/fit"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/model"
)

// Each kind of site is drawn sitesPerSize times with each number of samples.
const sitesPerSize = 12

var surveySizes = []int{100, 250}

// simulated compares the local methods with ked on sites whose truth is known.
func simulated(ctx context.Context) error {
	fmt.Println("| Site | Method | RMSE against ked | CRPS against ked | In 90% | G | Error correlation | Mean over truth |")
	fmt.Println("|---|---|---|---|---|---|---|---|")
	for k, kind := range siteKinds {
		var sites []split
		for _, n := range surveySizes {
			for r := range sitesPerSize {
				sites = append(sites, kind.draw(rand.New(rand.NewPCG(uint64(k), uint64(1000*n+r))), n))
			}
		}
		var ked []validate.Scores
		for _, method := range []string{"ked", "mwk", "mwk-gwv"} {
			var scores []validate.Scores
			for _, s := range sites {
				m, err := fit.With(ctx, s.calibration, model.Options{Method: method, Transform: kind.transform})
				if err != nil {
					return fmt.Errorf("%s on %s: %w", method, kind.name, err)
				}
				scores = append(scores, score(m, s))
			}
			if method == "ked" {
				ked = scores
			}
			printMeans(kind, method, sites, scores, ked)
		}
	}
	return nil
}

// printMeans prints one row, with geometric means of the ratios.
func printMeans(kind siteKind, method string, sites []split, scores, ked []validate.Scores) {
	var rmse, crps, coverage, g, correlation, bias float64
	n := float64(len(sites))
	for i, s := range scores {
		rmse, crps = rmse+math.Log(s.RMSPE/ked[i].RMSPE)/n, crps+math.Log(s.CRPS/ked[i].CRPS)/n
		coverage, g, bias = coverage+s.Coverage(0.9)/n, g+s.G/n, bias-s.MPE/stat.Mean(sites[i].test.Z, nil)/n
		if !math.IsNaN(s.ErrorCorrelation) { // a constant standard error follows nothing
			correlation += s.ErrorCorrelation / n
		}
	}
	overTruth := ""
	if kind.transform != "none" {
		overTruth = fmt.Sprintf("%.2f", 1+bias)
	}
	fmt.Printf("| %s | %s | %.3f | %.3f | %.0f%% | %.3f | %.2f | %s |\n", kind.name, method, math.Exp(rmse), math.Exp(crps), 100*coverage, g, correlation, overTruth)
}
