package engine

import "math"

// Distribution is the law of Scale.Value(Y), where Y is normal with mean
// Location and standard deviation Spread. Any continuous law can be written so.
type Distribution struct {
	// Mean and Variance are the law's own moments.
	Mean, Variance   float64
	Location, Spread float64
	// Scale is nil for a normal law.
	Scale Scale
}

// Scale is an increasing map between normal scores and values.
type Scale interface {
	// Value maps a score to a value.
	Value(score float64) float64
	// Score returns the greatest score whose value is at most the one given:
	// -Inf below all values, and +Inf above them.
	Score(value float64) float64
}

// Normal returns the normal law with the given mean and variance.
func Normal(mean, variance float64) Distribution {
	return Distribution{Mean: mean, Variance: variance, Location: mean, Spread: math.Sqrt(variance)}
}

// Exceedance returns the probability of a value above threshold.
func (d Distribution) Exceedance(threshold float64) float64 {
	if d.Scale != nil {
		threshold = d.Scale.Score(threshold)
	}
	if d.Spread == 0 && d.Location == threshold {
		return 0
	}
	return math.Erfc((threshold-d.Location)/(d.Spread*math.Sqrt2)) / 2
}

// Quantile returns the value that is not exceeded with probability q, for q
// strictly between 0 and 1.
func (d Distribution) Quantile(q float64) float64 {
	score := d.Location + d.Spread*math.Sqrt2*math.Erfinv(2*q-1)
	if d.Scale != nil {
		return d.Scale.Value(score)
	}
	return score
}
