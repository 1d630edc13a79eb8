// Command nondetect compares the treatments of non-detects on simulated
// lognormal sites, and prints a Markdown table.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokrige/geokrige-gis/bench/internal/fit"
	"github.com/geokrige/geokrige-gis/bench/internal/synthetic"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/model"
)

func main() {
	sites := flag.Int("sites", 30, "simulated sites for each row")
	flag.Parse()
	fmt.Println("| Non-detects | `--nondetect` | Bias of the means | Bias of those predicted below the limit | RMS error of the log | 90% intervals that cover |\n|--:|---|--:|--:|--:|--:|")
	for _, share := range []float64{0.3, 0.6} {
		for _, rule := range []string{"model", "half"} {
			s, err := study(*sites, share, rule)
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("| %.0f%% | `%s` | %+.1f%% | %+.1f%% | %.3f | %.1f%% |\n", 100*share, rule, 100*s.bias(), 100*s.lowBias(), math.Sqrt(s.squares/s.count), 100*s.covered/s.count)
		}
	}
}

// scores sums over parcels.
type scores struct{ count, covered, squares, predicted, truth, lowPredicted, lowTruth float64 }

func (s scores) bias() float64    { return s.predicted/s.truth - 1 }
func (s scores) lowBias() float64 { return s.lowPredicted/s.lowTruth - 1 }

// study uses the same sites for every rule, with all else at its default.
func study(sites int, share float64, rule string) (s scores, err error) {
	generator := synthetic.NewGenerator(synthetic.Exponential(0.3, 1.7, 150), math.Exp)
	for seed := range uint64(sites) {
		rng := rand.New(rand.NewPCG(seed, 3))
		site := generator.Draw(rng)
		samples := site.Survey(rng, 150)
		limit := censor(&samples, share, rule)
		m, err := fit.With(context.Background(), samples, model.Options{Method: "ked"})
		if err != nil {
			return s, err
		}
		out := make([]engine.Prediction, len(site.Parcels))
		m.For(true).Predictor.NewWorker().Predict(site.Parcels, out)
		for i, p := range out {
			s.add(p, site.Truth[i], limit)
		}
	}
	return s, nil
}

// censor hides the lowest values, and returns their limit.
func censor(s *engine.Samples, share float64, rule string) float64 {
	limit := slices.Sorted(slices.Values(s.Z))[int(share*float64(s.Len()))]
	s.Censored = make([]bool, s.Len())
	for i, z := range s.Z {
		switch {
		case z >= limit:
		case rule == "half":
			s.Z[i] = limit / 2
		default:
			s.Z[i], s.Censored[i] = limit, true
		}
	}
	return limit
}

func (s *scores) add(p engine.Prediction, truth, limit float64) {
	s.count, s.predicted, s.truth = s.count+1, s.predicted+p.Value/limit, s.truth+truth/limit
	s.squares += math.Pow(math.Log(p.Value/truth), 2)
	if p.Distribution.Quantile(0.05) <= truth && truth <= p.Distribution.Quantile(0.95) {
		s.covered++
	}
	// Picking by the prediction, as a user would, leaves a right method unbiased.
	if p.Value < limit {
		s.lowPredicted, s.lowTruth = s.lowPredicted+p.Value/limit, s.lowTruth+truth/limit
	}
}
