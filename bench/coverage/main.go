// Command coverage checks parcel intervals and probabilities against simulated
// sites, with every setting at its default, and prints a Markdown table.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/fit"
	"github.com/geokrige/geokrige-gis/bench/internal/synthetic"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/model"
)

type scenario struct {
	name      string
	variogram string
	shape     func(float64) float64
}

func normal(y float64) float64 { return 100 + 20*y }

// zeros is 0 on about a third of the site, with a lognormal tail.
func zeros(y float64) float64 { return max(0, math.Exp(1.2*y)-0.6) }

// gap is 0 on half the site, and lognormal on the rest.
func gap(y float64) float64 {
	if y <= 0 {
		return 0
	}
	return math.Exp(math.Sqrt2 * math.Erfinv(2*math.Erf(min(y, 7)/math.Sqrt2)-1))
}

var scenarios = []scenario{
	{"Gaussian", "nugget(0.2)+exp(0.8,120)", normal},
	{"Gaussian, noisy", "nugget(0.5)+sph(0.5,250)", normal},
	{"Gaussian, smooth", "nugget(0.05)+matern(0.95,90,nu=1.5)", normal},
	{"lognormal", "nugget(0.2)+exp(0.8,120)", math.Exp},
	{"lognormal, wild", "nugget(0.3)+sph(1.7,400)", math.Exp},
	{"half zeros, with a gap", "nugget(0.2)+exp(0.8,120)", gap},
	{"a third zeros", "nugget(0.2)+exp(0.8,120)", zeros},
}

func main() {
	sites := flag.Int("sites", 100, "simulated sites for each row")
	only := flag.String("only", "", "run only the kinds of site whose name holds this")
	seed := flag.Uint64("seed", 1, "seed of the sites")
	transform := flag.String("transform", "", "the transform, if not the default")
	flag.Parse()
	fmt.Println("| Site | Variogram | Samples | 90% intervals that cover | Largest error of a probability | Bias |\n|---|---|--:|--:|--:|--:|")
	for _, c := range scenarios {
		if !strings.Contains(c.name, *only) {
			continue
		}
		sizes := []int{50, 150}
		all, err := study(c, *transform, sizes, *sites, *seed)
		if err != nil {
			log.Fatal(err)
		}
		for k, s := range all {
			fmt.Printf("| %s | `%s` | %d | %.1f%% | %.3f | %+.1f%% |\n", c.name, c.variogram, sizes[k],
				100*s.covered/s.count, s.calibration(), 100*(s.predicted/s.truth-1))
		}
	}
}

// scores sums over parcels. Probabilities are binned in fifths.
type scores struct {
	count, covered, predicted, truth float64
	forecasts, surprise              [5]float64
}

// calibration returns the largest gap, over the bins, between the mean
// probability and the share of parcels that did exceed.
func (s scores) calibration() (worst float64) {
	for bin, n := range s.forecasts {
		worst = max(worst, math.Abs(s.surprise[bin])/max(n, 1))
	}
	return worst
}

func study(c scenario, transform string, sizes []int, sites int, seed uint64) ([]scores, error) {
	spec, err := variogram.Parse(c.variogram)
	if err != nil {
		return nil, err
	}
	truth, _ := spec.Model()
	generator, all := synthetic.NewGenerator(truth, c.shape), make([]scores, len(sizes))
	limits := []float64{c.shape(0.1), c.shape(0.5), c.shape(1)}
	for k := range uint64(sites) {
		rng := rand.New(rand.NewPCG(seed, k))
		site := generator.Draw(rng)
		for i, n := range sizes {
			if err := all[i].add(site, site.Survey(rng, n), transform, limits); err != nil {
				return nil, err
			}
		}
	}
	return all, nil
}

func (s *scores) add(site *synthetic.Site, samples engine.Samples, transform string, limits []float64) error {
	m, err := fit.With(context.Background(), samples, model.Options{Method: "ked", Transform: transform})
	if err != nil {
		return err
	}
	out := make([]engine.Prediction, len(site.Parcels))
	covers := func(i int) bool {
		return out[i].Distribution.Quantile(0.05) <= site.Truth[i] && site.Truth[i] <= out[i].Distribution.Quantile(0.95)
	}
	m.For(true).Predictor.NewWorker().Predict(site.Parcels, out)
	for i, p := range out {
		s.count, s.predicted, s.truth, s.covered = s.count+1, s.predicted+p.Value, s.truth+site.Truth[i], s.covered+one(covers(i))
		for _, limit := range limits {
			probability := p.Distribution.Exceedance(limit)
			bin := min(int(5*probability), 4)
			s.forecasts[bin]++
			s.surprise[bin] += one(site.Truth[i] > limit) - probability
		}
	}
	return nil
}

func one(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}
