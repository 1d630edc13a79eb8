package window_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/window"
)

func Example() {
	// The values scatter more and more towards the east.
	var s engine.Samples
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		x, y := 100*rng.Float64(), 100*rng.Float64()
		s.X, s.Y, s.Z = append(s.X, x), append(s.Y, y), append(s.Z, x*rng.NormFloat64())
	}
	m, err := window.Fit(context.Background(), s, window.Options{Size: 50})
	if err != nil {
		log.Fatal(err)
	}
	out := make([]engine.Prediction, 2)
	m.NewWorker().Predict([]engine.Target{{Support: engine.Point(10, 50)}, {Support: engine.Point(90, 50)}}, out)
	fmt.Println("the east is less certain:", out[1].Variance > 4*out[0].Variance)
	// Output: the east is less certain: true
}
