package interpolate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/interpolate"
)

func Example() {
	corners := engine.Samples{X: []float64{0, 10, 0, 10}, Y: []float64{0, 0, 10, 10}, Z: []float64{1, 2, 3, 10}}
	m, err := interpolate.Fit(context.Background(), corners, interpolate.Options{Method: interpolate.Natural})
	if err != nil {
		log.Fatal(err)
	}
	out := make([]engine.Prediction, 2)
	m.NewWorker().Predict([]engine.Target{{Support: engine.Point(5, 5)}, {Support: engine.Point(20, 5)}}, out)
	fmt.Println(out[0].Value, out[1].Status)
	// Output: 4 no_neighbours
}
