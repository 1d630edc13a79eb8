package engine_test

import (
	"errors"
	"fmt"

	"github.com/geokrige/geokrige-gis/engine"
)

// Every method answers with a Prediction, whose distribution gives the chance
// that a limit is exceeded.
func Example() {
	p := engine.Gaussian(400, 100*100)
	fmt.Printf("%.2f above 500, status %v\n", p.Distribution.Exceedance(500), p.Status)

	none := engine.Empty(engine.Masked | engine.NoCovariate)
	fmt.Println(none.IsEmpty(), none.Status)
	// Output:
	// 0.16 above 500, status ok
	// true masked+no_covariate
}

func ExampleTooFewSamplesErrorf() {
	few := fmt.Errorf("zinc: %w", engine.TooFewSamplesErrorf("%d samples are too few", 3))
	for _, err := range []error{few, engine.InputErrorf("no such field")} {
		fmt.Println(err, errors.Is(err, engine.ErrInput), errors.Is(err, engine.ErrTooFewSamples))
	}
	// Output:
	// zinc: 3 samples are too few true true
	// no such field true false
}
