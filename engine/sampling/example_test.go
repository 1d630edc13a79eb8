package sampling_test

import (
	"context"
	"fmt"
	"log"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/sampling"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

func ExampleChoose() {
	samples := engine.Samples{X: []float64{0, 100, 200}, Y: []float64{20, 20, 20}, Z: []float64{1, 5, 9}}
	v := variogram.Model{Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: 9, Range: 100}}}
	model, err := kriging.Fit(samples, v, kriging.Options{})
	if err != nil {
		log.Fatal(err)
	}
	var blocks []sampling.Block
	var candidates []engine.Target
	for _, x := range samples.X {
		cell, out := engine.Target{Support: engine.Cell(x, 0, 50, 50)}, make([]engine.Prediction, 1)
		model.NewWorker().Predict([]engine.Target{cell}, out)
		blocks = append(blocks, sampling.Block{Target: cell, Area: 2500, Exceedance: []float64{out[0].Distribution.Exceedance(5)}})
		candidates = append(candidates, engine.Target{Support: engine.Point(x, 0)})
	}
	plan, err := sampling.Choose(context.Background(), model, samples, blocks, candidates, sampling.Options{Count: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(candidates[plan.Chosen[0]].Support.Centre())
	// Output: [100 0]
}
