package gisio_test

import (
	"fmt"
	"log"

	"github.com/geokrige/geokrige-gis/gisio"
)

func ExampleReadPoints() {
	samples, err := gisio.ReadPoints("testdata/laboratory.csv", gisio.ReadOptions{Where: "depth < 0.5"})
	if err != nil {
		log.Fatal(err)
	}
	zinc, err := samples.Measurements("zinc", 0)
	if err != nil {
		log.Fatal(err)
	}
	for i, point := range samples.Geometries {
		fmt.Println(samples.Label(i), point, zinc.Values[i], zinc.NonDetect[i])
	}
	// Output:
	// line 2 [1200.5 3400] 1022.5 false
	// line 4 [1310 3475] 20 true
}
