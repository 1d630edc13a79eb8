package hked_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/hked"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

func Example() {
	// The values scatter more and more towards the east.
	var s engine.Samples
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		x := rng.Float64()
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, rng.Float64()), append(s.Z, (1+9*x)*rng.NormFloat64())
	}
	k, err := kriging.Fit(s, variogram.Model{Nugget: 1}, kriging.Options{})
	if err != nil {
		log.Fatal(err)
	}
	m, err := hked.Fit(context.Background(), s, k, hked.Options{})
	if err != nil {
		log.Fatal(err)
	}
	out := make([]engine.Prediction, 2)
	m.NewWorker().Predict([]engine.Target{{Support: engine.Point(0.1, 0.5)}, {Support: engine.Point(0.9, 0.5)}}, out)
	fmt.Println("far less certain in the east:", out[1].Variance > 4*out[0].Variance)
	// Output: far less certain in the east: true
}
