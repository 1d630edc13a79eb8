package main

import (
	"math"
	"testing"
)

// The Gaussian signal on a sparsely sampled block is where the findings all apply.
func TestFindingsOfHoferAndPapritz(t *testing.T) {
	results, err := experiment(1, 2000, signals()[:1], targetBlocks()[3:])
	if err != nil || len(results) != len(methods) {
		t.Fatalf("%d results, error %v", len(results), err)
	}
	ked := results[0]
	for _, r := range results {
		check := func(finding string, holds bool) {
			if !holds {
				t.Errorf("%s: not so that %s: bias %v, MSPE %v for %v, scores %v and %v", r.method, finding, r.bias, r.mspe, r.variance, r.low, r.high)
			}
		}
		check("the predictor exists", r.status == 0)
		check("it is unbiased", math.Abs(r.bias.mean) < 3.5*r.bias.standardError)
		check("the MSPE is the formula's", math.Abs(r.mspe.mean-r.variance) < 3.5*r.mspe.standardError)
		if r.method == "ked" {
			check("it finds too few exceedances", r.high.bias < 0.7)
			continue
		}
		// With 200 exceedances, a bias score has a standard error near 0.09.
		check("the bias score is near 1", math.Abs(r.high.bias-1) < 0.25)
		check("the Peirce scores beat ked's", r.low.peirce > ked.low.peirce && r.high.peirce > ked.high.peirce)
	}
}
