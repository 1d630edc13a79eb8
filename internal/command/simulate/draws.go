package simulate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
)

// draws are one target's realisations. As the scale of a standard normal
// distribution, they give it their own frequencies and quantiles.
type draws struct{ values, sorted []float64 }

func (d *draws) Score(value float64) float64 {
	return math.Sqrt2 * math.Erfinv(1-2*d.shareAbove(value))
}

func (d *draws) Value(score float64) float64 {
	if len(d.sorted) == 0 {
		d.sorted = append(d.sorted, d.values...)
		slices.Sort(d.sorted)
	}
	return list.Quantile(d.sorted, math.Erfc(-score/math.Sqrt2)/2)
}

func (d *draws) shareAbove(limit float64) float64 {
	above := 0
	for _, v := range d.values {
		if v > limit {
			above++
		}
	}
	return float64(above) / float64(len(d.values))
}

// drawsOf returns nil for an empty prediction.
func drawsOf(p *engine.Prediction) *draws {
	d, _ := p.Distribution.Scale.(*draws)
	return d
}

// shareAbove is exact, so that a share that equals the confidence does not lose its class to rounding.
func shareAbove(p *engine.Prediction, limit float64) float64 {
	if d := drawsOf(p); d != nil {
		return d.shareAbove(limit)
	}
	return math.NaN()
}

// drawers predicts by summarising realisations.
type drawers struct {
	newSimulator func() model.Simulator
	realisations int
}

var _ engine.Predictor = drawers{}

// drawer is one goroutine's. A prediction is valid until its next call.
type drawer struct {
	simulator    model.Simulator
	realisations int
	values       []float64
	status       []engine.Status
	draws        []draws
}

func (d drawers) NewWorker() engine.Worker {
	return &drawer{simulator: d.newSimulator(), realisations: d.realisations}
}

func (d *drawer) Predict(targets []engine.Target, out []engine.Prediction) {
	n, count := d.realisations, len(targets)
	if count > len(d.draws) {
		d.values, d.status, d.draws = make([]float64, count*n), make([]engine.Status, count), make([]draws, count)
	}
	d.simulator.Simulate(targets, d.values, d.status)
	for i := range targets {
		values := d.values[i*n : (i+1)*n]
		d.draws[i] = draws{values, d.draws[i].sorted[:0]}
		mean, variance := stat.MeanVariance(values, nil)
		out[i] = engine.Prediction{
			Value: mean, Variance: variance, Status: d.status[i],
			Distribution: engine.Distribution{Mean: mean, Variance: variance, Spread: 1, Scale: &d.draws[i]},
		}
	}
}
