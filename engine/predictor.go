package engine

import (
	"context"
	"math"
)

// Predictor is a fitted method. It is immutable and safe for concurrent use.
type Predictor interface {
	// NewWorker returns scratch space for one goroutine.
	NewWorker() Worker
}

// CrossValidator is a Predictor that can leave out each sample in turn without
// being fitted again.
type CrossValidator interface {
	// LeaveOneOut predicts the signal at each sample from the samples at other
	// spots, so a borehole is left out whole, and so is a secondary variable at the
	// sample's spot. It may return [errors.ErrUnsupported].
	LeaveOneOut(ctx context.Context) ([]Prediction, error)
}

// Worker predicts for one goroutine.
type Worker interface {
	// Predict sets out[i] to the prediction for targets[i]. The slices have
	// the same length, and every target has one finite value per covariate.
	// A target that cannot be predicted gets an [Empty] prediction. Batches of
	// some thousand targets that lie close together are the fastest; batching
	// changes results by no more than 1e-6 of their scale.
	Predict(targets []Target, out []Prediction)
}

// Prediction is a method's answer for one target.
type Prediction struct {
	// Value is the predicted mean of the target, or NaN where there is none.
	Value float64
	// Variance is Value's mean squared error, or NaN for a method without one.
	Variance float64
	// Distribution is what the samples say of the target's true value. Its
	// mean differs from Value under constrained kriging.
	Distribution Distribution
	// Within is the expected variance of point values about the target's mean,
	// on the scale that the method was fitted on. It is 0 for a point.
	Within float64
	// K is the factor by which constrained kriging inflated the kriged
	// residual's standard deviation. It is 0 where no constraint was applied.
	K      float64
	Status Status
}

// Gaussian returns the prediction whose distribution is normal with the given
// mean and variance.
func Gaussian(mean, variance float64) Prediction {
	return Prediction{Value: mean, Variance: variance, Distribution: Normal(mean, variance)}
}

// Empty returns the prediction without a value, for the reason given.
func Empty(reason Status) Prediction {
	p := Gaussian(math.NaN(), math.NaN())
	p.Status = reason
	return p
}

// IsEmpty reports whether the prediction has no value.
func (p Prediction) IsEmpty() bool { return math.IsNaN(p.Value) }
