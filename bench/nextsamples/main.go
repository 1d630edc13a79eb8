// Command nextsamples compares three ways to add samples to simulated sites, by
// the area that is truly misclassified afterwards, and prints a Markdown table.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/bench/internal/fit"
	"github.com/geokrige/geokrige-gis/bench/internal/synthetic"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/sampling"
	"github.com/geokrige/geokrige-gis/internal/model"
)

const existing, added = 60, 20

type scenario struct {
	name, transform string
	shape           func(float64) float64
	// limit is on the normal scale, where points have a variance of 1.
	nugget, reach, limit float64
}

var scenarios = []scenario{
	{"Gaussian", "none", func(y float64) float64 { return 100 + 20*y }, 0.1, 200, 0.5},
	{"Gaussian, noisy", "none", func(y float64) float64 { return 100 + 20*y }, 0.3, 120, 0.3},
	{"lognormal", "log", math.Exp, 0.1, 200, 0.7},
}

func main() {
	sites := flag.Int("sites", 60, "simulated sites for each row")
	seed := flag.Uint64("seed", 1, "seed of the sites")
	flag.Parse()
	fmt.Println("| Site | Before | Ours | Ours, as forecast | Random | Space-filling | Random − ours | Space-filling − ours |\n|---|--:|--:|--:|--:|--:|--:|--:|")
	for _, c := range scenarios {
		s, err := study(c, *sites, *seed)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("| %s |", c.name)
		for _, areas := range [][]float64{s.before, s.ours, s.forecast, s.random, s.filling} {
			fmt.Printf(" %.1f |", stat.Mean(areas, nil))
		}
		for _, rival := range [][]float64{s.random, s.filling} {
			mean, standardError := excess(rival, s.ours)
			fmt.Printf(" %.1f ± %.1f |", mean, standardError)
		}
		fmt.Println()
	}
}

// scores holds misclassified hectares, site by site.
type scores struct{ before, ours, forecast, random, filling []float64 }

// excess returns the mean paired difference.
func excess(rival, ours []float64) (mean, standardError float64) {
	mean, sd := stat.MeanStdDev(floats.SubTo(make([]float64, len(ours)), rival, ours), nil)
	return mean, sd / math.Sqrt(float64(len(ours)))
}

func study(c scenario, sites int, seed uint64) (s scores, err error) {
	generator := synthetic.NewGenerator(synthetic.Exponential(c.nugget, 1-c.nugget, c.reach), c.shape)
	for k := range uint64(sites) {
		rng := rand.New(rand.NewPCG(seed, k))
		if err := s.add(c, generator.Draw(rng), rng); err != nil {
			return s, err
		}
	}
	return s, nil
}

func (s *scores) add(c scenario, site *synthetic.Site, rng *rand.Rand) error {
	samples, candidates := site.Survey(rng, existing), lattice(24)
	m, blocks, wrong, err := c.classify(site, samples)
	if err != nil {
		return err
	}
	plan, err := sampling.Choose(context.Background(), m.Field.Kriging, m.Field.Samples, blocks, candidates, sampling.Options{Count: added, Threads: 1})
	if err != nil {
		return err
	}
	s.before, s.forecast = append(s.before, wrong), append(s.forecast, plan.Misclassified[added])
	for _, design := range []struct {
		chosen []int
		areas  *[]float64
	}{{plan.Chosen, &s.ours}, {rng.Perm(len(candidates))[:added], &s.random}, {spaceFilling(samples, candidates), &s.filling}} {
		more := engine.Samples{X: slices.Clone(samples.X), Y: slices.Clone(samples.Y), Z: slices.Clone(samples.Z)}
		for _, j := range design.chosen {
			at := candidates[j].Support.Centre()
			site.Measure(rng, &more, at[0], at[1])
		}
		if _, _, wrong, err = c.classify(site, more); err != nil {
			return err
		}
		*design.areas = append(*design.areas, wrong)
	}
	return nil
}

// classify fits a model, puts each parcel on its likelier side of the limit,
// and returns the hectares for which that is wrong.
func (c scenario) classify(site *synthetic.Site, samples engine.Samples) (m *model.Model, blocks []sampling.Block, wrong float64, err error) {
	m, err = fit.With(context.Background(), samples, model.Options{Method: "ked", Transform: c.transform, Variogram: "nugget+exp", Threads: 1})
	if err != nil {
		return nil, nil, 0, err
	}
	out, limit := make([]engine.Prediction, len(site.Parcels)), c.shape(c.limit)
	// The parcels are equal squares, which are integrated far faster as cells.
	var squares []engine.Target
	for _, parcel := range site.Parcels {
		width, height := parcel.Support.Size()
		squares = append(squares, engine.Target{Support: engine.Cell(parcel.Support.Centre()[0], parcel.Support.Centre()[1], width, height)})
	}
	m.For(true).Predictor.NewWorker().Predict(squares, out)
	for i, parcel := range squares {
		b := sampling.Block{Target: parcel, Area: parcel.Support.Area() / 1e4, Exceedance: []float64{out[i].Distribution.Exceedance(limit)}}
		if blocks = append(blocks, b); (b.Exceedance[0] > 0.5) != (site.Truth[i] > limit) {
			wrong += b.Area
		}
	}
	return m, blocks, wrong, nil
}

func lattice(side int) (points []engine.Target) {
	step := synthetic.Side / float64(side)
	for k := range side * side {
		points = append(points, engine.Target{Support: engine.Point((float64(k%side)+0.5)*step, (float64(k/side)+0.5)*step)})
	}
	return points
}

// spaceFilling adds, one by one, the candidate that most cuts the mean squared
// distance to the nearest sample. Unlike the farthest point, that does not
// waste samples on the edge.
func spaceFilling(samples engine.Samples, candidates []engine.Target) (chosen []int) {
	places, nearest := make([]orb.Point, len(candidates)), slices.Repeat([]float64{math.Inf(1)}, len(candidates))
	for j, c := range candidates {
		places[j] = c.Support.Centre()
	}
	squared := func(a, b orb.Point) float64 { return (a[0]-b[0])*(a[0]-b[0]) + (a[1]-b[1])*(a[1]-b[1]) }
	take := func(at orb.Point) {
		for j, p := range places {
			nearest[j] = min(nearest[j], squared(p, at))
		}
	}
	for i, x := range samples.X {
		take(orb.Point{x, samples.Y[i]})
	}
	for range added {
		gains := make([]float64, len(places))
		for c, at := range places {
			for j, p := range places {
				if gain := nearest[j] - squared(p, at); gain > 0 {
					gains[c] += gain
				}
			}
		}
		chosen = append(chosen, floats.MaxIdx(gains))
		take(places[chosen[len(chosen)-1]])
	}
	return chosen
}
