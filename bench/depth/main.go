// Command depth checks the default model's layer means, volumes and depths to dig
// against simulated boreholes, and prints a Markdown table.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/fit"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
)

func main() {
	sites := flag.Int("sites", 20, "simulated sites of each kind")
	holes := flag.Int("boreholes", 60, "boreholes on a site")
	only := flag.String("only", "", "run only the kinds of site whose name holds this")
	seed := flag.Uint64("seed", 1, "seed of the sites")
	flag.Parse()
	fmt.Println("| Site | Layer means in their 90% interval | Mean over truth | Volumes in their 90% interval | Parcels contaminated below the deepest layer that is not clean |\n|---|--:|--:|--:|--:|")
	for _, k := range kinds {
		if !strings.Contains(k.name, *only) {
			continue
		}
		s, err := study(k, *sites, *holes, *seed)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("| %s | %.1f%% | %.2f | %.0f of %d | %.1f%% |\n", k.name, 100*s.covered/s.means, s.predicted/s.truth, s.volumes, *sites, 100*s.missed/s.parcels)
	}
}

type score struct{ means, covered, predicted, truth, volumes, parcels, missed float64 }

func study(k kind, sites, holes int, seed uint64) (s score, err error) {
	for n := range sites {
		rng := rand.New(rand.NewPCG(seed, uint64(n)))
		ground := newSite(k, rng)
		m, err := fit.With(context.Background(), ground.drill(holes, k.stops, rng), model.Options{})
		if err != nil {
			return s, err
		}
		if err := s.add(ground, m); err != nil {
			return s, err
		}
	}
	return s, nil
}

// add goes by the probabilities alone, without the rules that withhold "clean".
func (s *score) add(ground *site, m *model.Model) error {
	const realisations = 240
	newSimulator, err := m.Field.Simulate(context.Background(), realisations, 1)
	if err != nil {
		return err
	}
	n, worker, simulator := len(ground.parcels), m.For(false).Predictor.NewWorker(), newSimulator()
	out, values, volumes, missed := make([]engine.Prediction, n), make([]float64, n*realisations), make([]float64, realisations), make([]bool, n)
	var volume float64
	for _, layer := range layers {
		targets := slices.Clone(ground.parcels)
		for i := range targets {
			targets[i].Support = targets[i].Support.At(layer)
		}
		worker.Predict(targets, out)
		simulator.Simulate(targets, values, make([]engine.Status, n))
		for i, truth := range ground.truth(layer) {
			d := out[i].Distribution
			if s.means, s.predicted, s.truth = s.means+1, s.predicted+d.Mean, s.truth+truth; d.Quantile(0.05) <= truth && truth <= d.Quantile(0.95) {
				s.covered++
			}
			// Digging a deeper layer takes this one too.
			if missed[i] = d.Exceedance(limit) <= 0.05 && (missed[i] || truth > limit); truth > limit {
				volume += layer.Thickness()
			}
			for r, value := range values[i*realisations : (i+1)*realisations] {
				if value > limit {
					volumes[r] += layer.Thickness()
				}
			}
		}
	}
	if slices.Sort(volumes); list.Quantile(volumes, 0.05) <= volume && volume <= list.Quantile(volumes, 0.95) {
		s.volumes++
	}
	for _, is := range missed {
		if s.parcels++; is {
			s.missed++
		}
	}
	return nil
}
