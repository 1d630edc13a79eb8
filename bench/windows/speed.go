package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"

	"github.com/geokrige/geokrige-gis/bench/internal/fit"
	"github.com/geokrige/geokrige-gis/bench/internal/synthetic"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/model"
)

const (
	sampleCount, cellsAcross, tile = 1000, 1000, 256
	cellSize                       = synthetic.Side / cellsAcross
)

// survey samples a field whose standard deviation grows fourfold from west to east.
func survey() engine.Samples {
	rng := rand.New(rand.NewPCG(1, 7))
	field := synthetic.NewGenerator(synthetic.Exponential(0.1, 1, 0.06*synthetic.Side), func(z float64) float64 { return z })
	s := field.Draw(rng).Survey(rng, sampleCount)
	for i, x := range s.X {
		s.Z[i] *= 1 + 3*x/synthetic.Side
	}
	return s
}

func cell(column, row int) engine.Target {
	return engine.Target{Support: engine.Cell((float64(column)+0.5)*cellSize, (float64(row)+0.5)*cellSize, cellSize, cellSize)}
}

// speed times the fit and a map of block means, on one thread.
func speed(ctx context.Context) error {
	runtime.GOMAXPROCS(1)
	s := survey()
	fmt.Println("| Method | Chosen | Fit, s | Map, s | Map against ked | Both against ked |\n|---|---|---|---|---|---|")
	var kedFit, kedMap float64
	for _, method := range []string{"ked", "mwk-gwv"} {
		start := cpuTime()
		m, err := fit.With(ctx, s, model.Options{Method: method, Transform: "none"})
		if err != nil {
			return err
		}
		fitted := cpuTime()
		mapCells(m.For(false).Predictor.NewWorker())
		fit, mapping := (fitted - start).Seconds(), (cpuTime() - fitted).Seconds()
		if method == "ked" {
			kedFit, kedMap = fit, mapping
		}
		fmt.Printf("| %s | %s | %.1f | %.1f | %.1f | %.1f |\n", method, chosen(m), fit, mapping, mapping/kedMap, (fit+mapping)/(kedFit+kedMap))
	}
	return nil
}

func mapCells(w engine.Worker) {
	targets, out := make([]engine.Target, 0, tile*tile), make([]engine.Prediction, tile*tile)
	for top := 0; top < cellsAcross; top += tile {
		for left := 0; left < cellsAcross; left += tile {
			targets = targets[:0]
			for row := top; row < min(top+tile, cellsAcross); row++ {
				for column := left; column < min(left+tile, cellsAcross); column++ {
					targets = append(targets, cell(column, row))
				}
			}
			w.Predict(targets, out[:len(targets)])
		}
	}
}

// lattice compares random cells with their exact fits.
func lattice(ctx context.Context) error {
	s, rng := survey(), rand.New(rand.NewPCG(2, 7))
	targets := make([]engine.Target, 200)
	for i := range targets {
		targets[i] = cell(rng.IntN(cellsAcross), rng.IntN(cellsAcross))
	}
	fmt.Println("| Method | Value: median | 95% | Largest | Standard error: median | 95% | Largest |\n|---|---|---|---|---|---|---|")
	for _, trial := range [][3]string{{"mwk-gwv", "", "0.5"}, {"mwk-gwv", "", "1"}, {"mwk-gwv", "", "1.5"}, {"mwk-gwv", "", "3"}, {"mwk", "200"}, {"mwk", "50"}} {
		var answers [2][]engine.Prediction
		for k, exact := range []bool{false, true} {
			m, err := fit.With(ctx, s, model.Options{
				Method: trial[0], Transform: "none", WindowOptions: model.WindowOptions{Window: trial[1], Power: trial[2], Exact: exact},
			})
			if err != nil {
				return err
			}
			answers[k] = predict(m, targets)
		}
		var values, errors []float64
		for i, exact := range answers[1] {
			se := math.Sqrt(exact.Variance)
			values = append(values, math.Abs(answers[0][i].Value-exact.Value)/se)
			errors = append(errors, math.Abs(math.Sqrt(answers[0][i].Variance)/se-1))
		}
		fmt.Printf("| %s, %s | %s | %s |\n", trial[0], trial[1]+trial[2], spread(values), spread(errors))
	}
	return nil
}

func spread(v []float64) string {
	slices.Sort(v)
	return fmt.Sprintf("%.3f | %.3f | %.3f", v[len(v)/2], v[len(v)*95/100], v[len(v)-1])
}
