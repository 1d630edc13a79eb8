// Command evidence checks the default model's parcel means against simulated sites
// that have screening readings or composite samples, and prints a Markdown table.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/bench/internal/fit"
	"github.com/geokrige/geokrige-gis/bench/internal/synthetic"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
)

// The values are lognormal, with this variogram.
var truth = synthetic.Exponential(0.3, 0.7, 130)

// design takes a survey of a site.
type design struct {
	name   string
	survey func(*synthetic.Site, *rand.Rand) engine.Samples
}

// screened has 40 laboratory samples, and 200 readings that take in their spots.
func screened(reading func(value float64, rng *rand.Rand) float64) func(*synthetic.Site, *rand.Rand) engine.Samples {
	return func(s *synthetic.Site, rng *rand.Rand) engine.Samples {
		readings := s.Survey(rng, 200)
		samples := readings.Subset(list.Indices(40))
		if reading != nil {
			for i, z := range readings.Z {
				readings.Z[i] = reading(z, rng)
			}
			samples.Secondary = []engine.Secondary{{Name: "reading", Samples: readings}}
		}
		return samples
	}
}

// instrument reads low, has an offset, and is noisy enough to go below zero.
func instrument(value float64, rng *rand.Rand) float64 {
	return 0.2 + 0.6*math.Pow(value, 0.9)*math.Exp(0.35*rng.NormFloat64()) + 0.15*rng.NormFloat64()
}

func unrelated(_ float64, rng *rand.Rand) float64 { return math.Exp(rng.NormFloat64()) }

// mixed has composites of some of the parcels, and some samples at points.
func mixed(parcels, aliquots, points int) func(*synthetic.Site, *rand.Rand) engine.Samples {
	return func(s *synthetic.Site, rng *rand.Rand) engine.Samples {
		samples := s.Survey(rng, points)
		samples.Composites = make([]engine.Composite, points)
		for _, k := range rng.Perm(len(s.Parcels))[:parcels] {
			area, spots := s.Parcels[k].Support, engine.Samples{}
			width, height := area.Size()
			for range aliquots {
				s.Measure(rng, &spots, area.Centre()[0]+width*(rng.Float64()-0.5), area.Centre()[1]+height*(rng.Float64()-0.5))
			}
			samples.X, samples.Y, samples.Z = append(samples.X, area.Centre()[0]), append(samples.Y, area.Centre()[1]), append(samples.Z, stat.Mean(spots.Z, nil))
			samples.Composites = append(samples.Composites, engine.Composite{Area: area, Aliquots: aliquots})
		}
		return samples
	}
}

var designs = []design{
	{"40 samples alone", screened(nil)},
	{"40 samples, 200 biased and noisy readings", screened(instrument)},
	{"40 samples, 200 unrelated readings", screened(unrelated)},
	{"composites of 5 aliquots, from 48 of 64 parcels", mixed(48, 5, 0)},
	{"composites of 30 aliquots, from 48 of 64 parcels", mixed(48, 30, 0)},
	{"composites of 30 aliquots from 24 parcels, and 40 samples", mixed(24, 30, 40)},
}

func main() {
	sites := flag.Int("sites", 40, "simulated sites for each row")
	only := flag.String("only", "", "run only the surveys whose name holds this")
	seed := flag.Uint64("seed", 1, "seed of the sites")
	flag.Parse()
	fmt.Println("| Survey | 90% intervals that cover | Bias | Mean absolute error, as a share of the mean |\n|---|--:|--:|--:|")
	for _, d := range designs {
		if !strings.Contains(d.name, *only) {
			continue
		}
		s, err := study(d, *sites, *seed)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("| %s | %.1f%% | %+.1f%% | %.3f |\n", d.name, 100*s.covered/s.count, 100*(s.predicted/s.truth-1), s.errors/s.truth)
	}
}

type score struct{ count, covered, predicted, truth, errors float64 }

func study(d design, sites int, seed uint64) (s score, err error) {
	generator := synthetic.NewGenerator(truth, math.Exp)
	for n := range sites {
		rng := rand.New(rand.NewPCG(seed, uint64(n)))
		site := generator.Draw(rng)
		m, err := fit.With(context.Background(), d.survey(site, rng), model.Options{})
		if err != nil {
			return s, err
		}
		out := make([]engine.Prediction, len(site.Parcels))
		m.For(false).Predictor.NewWorker().Predict(site.Parcels, out)
		for i, truth := range site.Truth {
			law := out[i].Distribution
			s.count, s.predicted, s.truth, s.errors = s.count+1, s.predicted+law.Mean, s.truth+truth, s.errors+math.Abs(law.Mean-truth)
			if law.Quantile(0.05) <= truth && truth <= law.Quantile(0.95) {
				s.covered++
			}
		}
	}
	return s, nil
}
