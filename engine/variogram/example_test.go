package variogram_test

import (
	"context"
	"fmt"
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

func ExampleParse() {
	spec, err := variogram.Parse("nugget(0.05) + exp(0.15, 200)")
	if err != nil {
		panic(err)
	}
	model, _ := spec.Model()
	fmt.Printf("%s: γ(100) = %.3f, practical range %.0f\n", model, model.Semivariance(100, 0), model.PracticalRange())
	// Output: nugget(0.05)+exp(0.15,200): γ(100) = 0.109, practical range 599
}

func ExampleFit() {
	// Smooth hills, sampled every 10 m with a little scatter.
	var samples engine.Samples
	for i := range 100 {
		x, y := float64(i%10*10), float64(i/10*10)
		samples.X, samples.Y = append(samples.X, x), append(samples.Y, y)
		samples.Z = append(samples.Z, math.Sin(x/15)+math.Cos(y/15)+0.2*math.Sin(float64(i*i)))
	}
	result, err := variogram.Fit(context.Background(), samples, variogram.Options{})
	if err != nil {
		panic(err)
	}
	term := result.Model.Terms[0]
	fmt.Println(term.Shape, term.Nu)
	// Output: matern 2.5
}
