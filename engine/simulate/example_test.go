package simulate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/simulate"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// Every realisation passes through the samples.
func Example() {
	samples := engine.Samples{X: []float64{0, 100, 0}, Y: []float64{0, 0, 100}, Z: []float64{12, 30, 18}}
	v := variogram.Model{Terms: []variogram.Term{{Shape: variogram.Exponential, Sill: 50, Range: 80}}}
	s, err := simulate.New(context.Background(), samples, v, simulate.Options{Realisations: 3, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	targets := []engine.Target{{Support: engine.Point(100, 0)}, {Support: engine.Cell(50, 50, 10, 10)}}
	values := make([]float64, 3*len(targets))
	s.NewWorker().Simulate(targets, values, make([]engine.Status, len(targets)))
	fmt.Printf("%.1f %v\n", values[:3], values[3] != values[4])
	// Output: [30.0 30.0 30.0] true
}
