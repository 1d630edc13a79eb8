package main

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/bench/internal/fit"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/model"
)

const (
	ca20Splits = 20
	// allowance is how far a relative RMSE may lie above the published one.
	allowance = 0.02
)

// figures are relative RMSE, G and error correlation.
type figures [3]float64

var contenders = []struct {
	name string
	// row is the paper's row to compare with.
	row      int
	settings model.Options
}{
	{"sk", 0, model.Options{Method: "sk", Transform: "none"}},
	{"sk, wls", 0, model.Options{Method: "sk", Transform: "none", Fit: "wls"}},
	{"Box-Cox sk", 1, model.Options{Method: "sk", Transform: "boxcox"}},
	{"Box-Cox sk, wls", 1, model.Options{Method: "sk", Transform: "boxcox", Fit: "wls"}},
	{"mwk", 2, model.Options{Method: "mwk", Transform: "none"}},
	{"mwk-gwv", 3, model.Options{Method: "mwk-gwv", Transform: "none"}},
}

// published is Table 1 of Harris, Charlton and Fotheringham (2010), for sk,
// Box-Cox sk, mwk and mwk-gwv. Ca20 needed no transform, and has no Box-Cox row.
var published = map[string][4]figures{
	"SIC97, 100":   {{0.532, 0.946, 0.10}, {0.530, 0.977, 0.21}, {0.526, 0.948, 0.12}, {0.516, 0.947, 0.20}},
	"SIC97, 367":   {{0.491, 0.968, 0.34}, {0.474, 0.966, 0.49}, {0.481, 0.970, 0.37}, {0.473, 0.722, 0.52}},
	"SIC2004, 200": {{0.629, 0.983, 0.09}, {0.628, 0.985, 0.30}, {0.629, 0.975, 0.20}, {0.637, 0.986, 0.16}},
	"SIC2004, 808": {{0.593, 0.910, 0.03}, {0.588, 0.910, 0.24}, {0.576, 0.972, 0.15}, {0.570, 0.959, 0.19}},
	"Ca20, 78":     {{0.822, 0.930, 0.09}, {}, {0.812, 0.894, 0.16}, {0.812, 0.929, 0.31}},
	"Ca20, 100":    {{0.694, 0.972, 0.21}, {}, {0.717, 0.965, 0.41}, {0.687, 0.935, 0.35}},
}

type split struct{ calibration, test engine.Samples }

func reversed(splits []split) (turned []split) {
	for _, s := range splits {
		turned = append(turned, split{s.test, s.calibration})
	}
	return turned
}

func accuracy(ctx context.Context) error {
	fmt.Println("| Data, samples | Method | Chosen | relRMSE | Paper | G | Paper | Error correlation | Paper |")
	fmt.Println("|---|---|---|---|---|---|---|---|---|")
	for _, data := range [][2]string{{"SIC97", "sic97"}, {"SIC2004", "sic2004"}} {
		small, err1 := read(data[1], "small.csv", 1)
		large, err2 := read(data[1], "large.csv", 1)
		if err := errors.Join(err1, err2); err != nil {
			return err
		}
		if err := compareBothWays(ctx, data[0], []split{{small, large}}); err != nil {
			return err
		}
	}
	all, err := read("ca20", "samples.csv", 0)
	if err != nil {
		return err
	}
	var splits []split
	for seed := range uint64(ca20Splits) {
		order := rand.New(rand.NewPCG(seed, 20)).Perm(all.Len())
		splits = append(splits, split{all.Subset(order[:78]), all.Subset(order[78:])})
	}
	return compareBothWays(ctx, "Ca20", splits)
}

// compareBothWays prints each contender's mean figures over the splits.
func compareBothWays(ctx context.Context, data string, splits []split) error {
	for _, splits := range [][]split{splits, reversed(splits)} {
		name := fmt.Sprintf("%s, %d", data, splits[0].calibration.Len())
		for _, c := range contenders {
			paper := published[name][c.row]
			if paper == (figures{}) {
				continue
			}
			var columns [3][]float64
			var choice string
			for _, s := range splits {
				m, err := fit.With(ctx, s.calibration, c.settings)
				if err != nil {
					return fmt.Errorf("%s on %s: %w", c.name, name, err)
				}
				scores := score(m, s)
				for j, figure := range (figures{scores.RelativeRMSE, scores.G, scores.ErrorCorrelation}) {
					columns[j] = append(columns[j], figure)
				}
				choice = chosen(m)
			}
			mean, sd := stat.MeanStdDev(columns[0], nil)
			rmse := fmt.Sprintf("%.3f", mean)
			if len(splits) > 1 {
				choice, rmse = "", fmt.Sprintf("%s ± %.3f", rmse, sd)
			} else if mean > paper[0]+allowance {
				rmse = "**" + rmse + "**"
			}
			fmt.Printf("| %s | %s | %s | %s | %.3f | %.3f | %.3f | %.2f | %.2f |\n",
				name, c.name, choice, rmse, paper[0], stat.Mean(columns[1], nil), paper[1], stat.Mean(columns[2], nil), paper[2])
		}
	}
	return nil
}

func score(m *model.Model, s split) validate.Scores {
	targets := make([]engine.Target, s.test.Len())
	for i := range targets {
		targets[i].Support = engine.Point(s.test.X[i], s.test.Y[i])
	}
	cases, mean := validate.Cases(s.test, predict(m, targets)), stat.Mean(s.calibration.Z, nil)
	for i := range cases {
		cases[i].Baseline = mean
	}
	return validate.Score(cases)
}

// read returns the x, y and value that start at a column of a reference file.
func read(folder, name string, first int) (s engine.Samples, err error) {
	root := os.Getenv("GEOKRIGE_REFERENCE_DATA")
	if root == "" {
		return s, errors.New("set GEOKRIGE_REFERENCE_DATA to the folder of reference data")
	}
	file, err := os.Open(filepath.Join(root, folder, name))
	if err != nil {
		return s, err
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return s, err
	}
	if len(rows) < 2 || len(rows[0]) < first+3 {
		return s, fmt.Errorf("%s has no x, y and value", file.Name())
	}
	for _, row := range rows[1:] {
		for j, column := range []*[]float64{&s.X, &s.Y, &s.Z} {
			v, err := strconv.ParseFloat(row[first+j], 64)
			if err != nil {
				return s, fmt.Errorf("%s: %w", file.Name(), err)
			}
			*column = append(*column, v)
		}
	}
	return s, nil
}
