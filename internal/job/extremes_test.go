package job

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestSkewedSurveysAreQuietAndASlipIsFound(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	const surveys = 500
	for _, n := range []int{30, 100, 500} {
		alarms, found := 0, 0
		for range surveys {
			z := make([]float64, n)
			for i := range z {
				z[i] = math.Exp(random.NormFloat64())
			}
			if rows, _ := extremes(z, make([]bool, n)); rows != nil {
				alarms++
			}
			z[7] = 1000 // a typical value, in µg/kg for mg/kg
			if rows, _ := extremes(z, make([]bool, n)); slices.Contains(rows, 7) {
				found++
			}
		}
		if alarms > surveys/50 || found < surveys*9/10 {
			t.Errorf("%d samples: %d false alarms and %d slips found in %d surveys", n, alarms, found, surveys)
		}
	}
}
