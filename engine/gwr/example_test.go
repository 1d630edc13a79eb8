package gwr_test

import (
	"context"
	"fmt"
	"log"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
)

// Zinc rises with clay by 2 in the west and by 5 in the east.
func Example() {
	samples := engine.Samples{Covariates: []engine.Covariate{{Name: "clay"}}}
	for i := range 400 {
		x, y, clay, slope := float64(i%20)*50, float64(i/20)*50, float64(i*7%31), 2.0
		if x >= 500 {
			slope = 5
		}
		samples.X, samples.Y = append(samples.X, x), append(samples.Y, y)
		samples.Z = append(samples.Z, 100+slope*clay)
		samples.Covariates[0].Values = append(samples.Covariates[0].Values, clay)
	}
	model, err := gwr.Fit(context.Background(), samples, gwr.Options{Bandwidth: gwr.Bandwidth{Neighbours: 40}})
	if err != nil {
		log.Fatal(err)
	}
	targets := []engine.Target{
		{Support: engine.Point(120, 480), Covariates: []float64{10}},
		{Support: engine.Point(830, 480), Covariates: []float64{10}},
	}
	out := make([]engine.Prediction, len(targets))
	model.NewWorker().Predict(targets, out)
	fmt.Printf("west %.0f, east %.0f\n", out[0].Value, out[1].Value)
	// Output: west 120, east 150
}
