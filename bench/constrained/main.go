// Constrained repeats the simulation experiment of Hofer and Papritz (2010,
// Mathematical Geosciences, section 3) with ked, ck and cmck, and prints the
// table that docs/accuracy.md sums up.
package main

import (
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

var methods = [...]string{"ked", "ck", "cmck"}

func main() {
	realisations := flag.Int("realisations", 2000, "the number of simulated sites")
	seed := flag.Uint64("seed", 1, "the seed of the sample places and the sites")
	flag.Parse()
	if *realisations < 100 {
		log.Fatal("-realisations must be 100 or more")
	}
	results, err := experiment(*seed, *realisations, signals(), targetBlocks())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("| Signal | Block | Method | Bias | MSPE found | MSPE by formula | Bias score, 10% | Bias score, 90% | Peirce, 10% | Peirce, 90% |")
	fmt.Println("|---|---|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, s := range signals() {
		for _, r := range results {
			if r.signal != s.name {
				continue
			}
			if r.status != 0 {
				r.method += " (" + r.status.String() + ")"
			}
			fmt.Printf("| %s | %s | %s | %.2f ± %.2f | %.1f ± %.1f | %.1f | %.2f | %.2f | %.2f | %.2f |\n", r.signal, r.block, r.method,
				r.bias.mean, r.bias.standardError, r.mspe.mean, r.mspe.standardError, r.variance, r.low.bias, r.high.bias, r.low.peirce, r.high.peirce)
		}
	}
}

// result scores one method on one block.
type result struct {
	signal, block, method string
	linear
	bias, mspe estimate
	// low and high are at the 10% and 90% quantiles of the true means.
	low, high skill
}

func experiment(seed uint64, realisations int, kinds []signal, blocks []block) (results []result, err error) {
	rng := rand.New(rand.NewPCG(seed, 2010))
	places := samplePlaces(rng)
	for _, b := range blocks {
		f, err := simulate(rng, b, places, realisations)
		if err != nil {
			return nil, err
		}
		for _, s := range kinds {
			predictors, err := weigh(places, s, b.target)
			if err != nil {
				return nil, err
			}
			truth, measured := f.realise(rng, s)
			for k, method := range methods {
				r := result{signal: s.name, block: b.name, method: method, linear: predictors[k]}
				r.score(truth, measured)
				results = append(results, r)
			}
		}
	}
	return results, nil
}

// linear is a method's answer for a block, whatever the measurements.
type linear struct {
	weights  []float64
	variance float64
	status   engine.Status
}

// weigh takes each sample's weight from the engine's prediction for a survey
// in which that sample is 1 and the others are 0.
func weigh(places []orb.Point, s signal, target engine.Target) (predictors [len(methods)]linear, err error) {
	survey, out := surveyAt(places, s.errorVariance), make([]engine.Prediction, 1)
	for i := range places {
		clear(survey.Z)
		survey.Z[i] = 1
		m, err := kriging.Fit(survey, s.model, kriging.Options{})
		if err != nil {
			return predictors, err
		}
		for k, p := range []engine.Predictor{m, m.Constrained(), m.CovarianceMatching()} {
			p.NewWorker().Predict([]engine.Target{target}, out)
			predictors[k] = linear{append(predictors[k].weights, out[0].Value), out[0].Variance, out[0].Status}
		}
	}
	return predictors, nil
}

func (r *result) score(truth []float64, measured [][]float64) {
	var predicted, misses, squares []float64
	for i, z := range measured {
		p := floats.Dot(r.weights, z)
		predicted, misses, squares = append(predicted, p), append(misses, p-truth[i]), append(squares, (p-truth[i])*(p-truth[i]))
	}
	r.bias, r.mspe = meanOf(misses), meanOf(squares)
	sorted := slices.Sorted(slices.Values(truth))
	r.low, r.high = skillAt(sorted[len(sorted)/10-1], truth, predicted), skillAt(sorted[len(sorted)*9/10-1], truth, predicted)
}

type estimate struct{ mean, standardError float64 }

func meanOf(values []float64) estimate {
	mean, sd := stat.MeanStdDev(values, nil)
	return estimate{mean, sd / math.Sqrt(float64(len(values)))}
}

// skill holds the bias score, which is predicted over true exceedances, and
// the Peirce score, which is the hit rate less the false alarm rate.
type skill struct{ bias, peirce float64 }

func skillAt(threshold float64, truth, predicted []float64) skill {
	var over, hits, falseAlarms float64
	for i, y := range truth {
		if y > threshold {
			over++
		}
		switch {
		case predicted[i] <= threshold:
		case y > threshold:
			hits++
		default:
			falseAlarms++
		}
	}
	return skill{(hits + falseAlarms) / over, hits/over - falseAlarms/(float64(len(truth))-over)}
}
