package main

import (
	"testing"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

func TestGrowthIsJudged(t *testing.T) {
	samples := trial{jobs: series(job{cells: 100}, 150, 300, 1500)}
	cells := trial{jobs: tenfold(job{samples: 150, cells: 10_000}, 3)}
	for _, c := range []struct {
		trial
		seconds [3]float64
		passes  bool
	}{
		{samples, [3]float64{1, 2, 12}, true},
		{samples, [3]float64{1, 2, 13}, false},
		{samples, [3]float64{1, 2.8, 2}, true},
		{samples, [3]float64{1, 3.2, 2}, false},
		{cells, [3]float64{1, 11, 121}, true},
		{cells, [3]float64{1, 2, 25}, false},
	} {
		var costs []process.Cost
		for _, seconds := range c.seconds {
			costs = append(costs, process.Cost{CPUSeconds: seconds})
		}
		if err := c.judge(costs); (err == nil) != c.passes {
			t.Errorf("%v in %v seconds: %v", c.jobs, c.seconds, err)
		}
	}
}
