// Package validate scores predictions against values that were held out, and
// divides samples into folds to hold out.
//
// An error is the observed value minus the predicted one, so a positive mean
// error says that predictions are too low. A score that does not exist, such as
// one that needs a variance from a method without one, is NaN.
package validate

import (
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
)

// Case is a held-out measurement and its prediction.
type Case struct {
	// Observed is the measured value, or the limit of a censored one.
	Observed float64
	// Censored marks a value, such as a non-detect, that lies somewhere
	// between 0 and Observed.
	Censored bool
	// Above marks a censored value that lies above Observed instead.
	Above bool
	// ZeroLimit, if above 0, is the value below which the model expects a 0 to
	// be reported. Intervals then take an observed 0 as lying anywhere below it.
	ZeroLimit float64
	// ErrorVariance is the known variance of the measurement. It is added to
	// the prediction's, which is of the true value.
	ErrorVariance float64
	// Baseline is the mean of the samples that the prediction was made from.
	Baseline   float64
	Prediction engine.Prediction
}

// Cases pairs samples with their leave-one-out predictions. Each baseline is the
// mean of the other samples; set it anew for folds or a separate test set.
func Cases(samples engine.Samples, predictions []engine.Prediction) []Case {
	cases, sum := make([]Case, samples.Len()), 0.0
	for i := range cases {
		c := &cases[i]
		c.Observed, c.Prediction = samples.Z[i], predictions[i]
		c.Censored = samples.Censored != nil && samples.Censored[i]
		c.Above = c.Censored && samples.Above != nil && samples.Above[i]
		if samples.ErrorVariance != nil {
			c.ErrorVariance = samples.ErrorVariance[i]
		}
		sum += c.Value()
	}
	for i := range cases {
		cases[i].Baseline = (sum - cases[i].Value()) / float64(len(cases)-1)
	}
	return cases
}

// Value returns the observed value, half the limit of a non-detect, or the limit
// of a value above one. That stand-in is the same for every method.
func (c Case) Value() float64 {
	if c.Censored && !c.Above {
		return c.Observed / 2
	}
	return c.Observed
}

// Residual returns the error: Value minus the prediction.
func (c Case) Residual() float64 { return c.errorOf(c.Prediction.Value) }

// errorOf finds no fault with a prediction above a lower limit.
func (c Case) errorOf(predicted float64) float64 {
	if c.Above {
		return max(0, c.Observed-predicted)
	}
	return c.Value() - predicted
}

// StandardError returns the expected size of Residual.
func (c Case) StandardError() float64 { return math.Sqrt(c.Prediction.Variance + c.ErrorVariance) }

// Scores sum up how well a method predicted.
type Scores struct {
	// N counts the cases that have a prediction. No other case is scored.
	N int
	// MPE, RMSPE and MAPE are the mean, root mean square and mean absolute error.
	MPE, RMSPE, MAPE float64
	// RelativeRMSE is RMSPE over that of the baselines.
	RelativeRMSE float64
	// MSDR is the mean of the squared error over its predicted variance.
	MSDR float64
	// ErrorCorrelation is Pearson's, of absolute error with standard error.
	ErrorCorrelation float64
	// G is 1 if every interval holds the share of values that it should. A
	// shortfall costs twice what an excess does.
	G float64
	// Width is the mean of the Accuracy curve's widths, where they exist.
	Width float64
	// CRPS is the mean continuous ranked probability score, in the values' unit.
	// It rewards distributions that are both narrow and right; less is better.
	CRPS float64
	// Accuracy has the central intervals of probability 0.01, 0.02, ... 0.99. It
	// is nil for a method without a variance.
	Accuracy []Interval
}

// Interval is a point of the accuracy plot.
type Interval struct {
	// Probability is the share of values that the intervals should hold, and
	// Coverage the share that they do.
	Probability, Coverage float64
	// Width is the mean width of the intervals that hold their value.
	Width float64
}

// Coverage returns the share of values in the central interval whose
// probability is the whole percentage nearest to p.
func (s Scores) Coverage(p float64) float64 {
	if k := int(math.Round(100*p)) - 1; k >= 0 && k < len(s.Accuracy) {
		return s.Accuracy[k].Coverage
	}
	return math.NaN()
}

// Score scores one method.
func Score(cases []Case) Scores {
	cases = predicted(cases)
	nan, n := math.NaN(), float64(len(cases))
	s := Scores{N: len(cases), MSDR: nan, ErrorCorrelation: nan, G: nan, Width: nan, CRPS: nan}
	var sum, squares, baseline, deviation, crps float64
	sizes, standardErrors := make([]float64, s.N), make([]float64, s.N)
	for i, c := range cases {
		e, b := c.Residual(), c.errorOf(c.Baseline)
		sum, squares, baseline = sum+e, squares+e*e, baseline+b*b
		sizes[i], standardErrors[i] = math.Abs(e), c.StandardError()
	}
	s.MPE, s.RMSPE, s.MAPE, s.RelativeRMSE = sum/n, math.Sqrt(squares/n), stat.Mean(sizes, nil), ratio(math.Sqrt(squares), math.Sqrt(baseline))
	if math.IsNaN(stat.Mean(standardErrors, nil)) {
		return s
	}
	for i, c := range cases {
		if e := c.squaredError(); e > 0 { // an exact value with no variance is no fault
			deviation += e / (standardErrors[i] * standardErrors[i])
		}
		crps += c.CRPS()
	}
	s.MSDR, s.CRPS = deviation/n, crps/n
	// Standard errors that differ by rounding alone correlate with nothing.
	if mean, spread := stat.MeanStdDev(standardErrors, nil); spread > 1e-10*mean {
		s.ErrorCorrelation = stat.Correlation(sizes, standardErrors, nil)
	}
	s.Accuracy = accuracy(cases)
	s.G, s.Width = goodness(s.Accuracy)
	return s
}

func predicted(cases []Case) []Case {
	kept := make([]Case, 0, len(cases))
	for _, c := range cases {
		if !c.Prediction.IsEmpty() {
			kept = append(kept, c)
		}
	}
	return kept
}

func ratio(a, b float64) float64 {
	if b == 0 {
		return math.NaN()
	}
	return a / b
}

func accuracy(cases []Case) []Interval {
	var sums holding[float64]
	for _, c := range cases {
		sums.addCase(c)
	}
	return sums.curve(len(cases), nil)
}

// intervals is the number of points of the accuracy plot.
const intervals = 99

// halfWidths are those of the standard normal law's central intervals.
var halfWidths = func() (t [intervals]float64) {
	for k := range t {
		t[k] = math.Sqrt2 * math.Erfinv(float64(k+1)/100)
	}
	return t
}()

// holding counts, for each central interval, the cases that it holds, and sums their widths.
type holding[T float32 | float64] [intervals]struct{ cases, widths T }

func (h *holding[T]) addCase(c Case) {
	d := c.distribution()
	lo, hi := c.levels(d)
	for k, t := range halfWidths {
		p := float64(k+1) / 100
		if share := shareWithin(lo, hi, (1-p)/2, (1+p)/2); share > 0 {
			h[k].cases += T(share)
			h[k].widths += T(share * (valueAt(d, t) - valueAt(d, -t)))
		}
	}
}

// curve appends the accuracy plot of n cases to points.
func (h *holding[T]) curve(n int, points []Interval) []Interval {
	for k, sum := range h {
		points = append(points, Interval{float64(k+1) / 100, float64(sum.cases) / float64(n), ratio(float64(sum.widths), float64(sum.cases))})
	}
	return points
}

// shareWithin returns the part of [lo, hi] that lies in [from, to].
func shareWithin(lo, hi, from, to float64) float64 {
	if hi-lo > 1e-9 {
		return max(0, min(hi, to)-max(lo, from)) / (hi - lo)
	}
	if from <= hi && hi <= to {
		return 1
	}
	return 0
}

func goodness(curve []Interval) (g, width float64) {
	var loss, widths float64
	for _, point := range curve {
		excess := point.Coverage - point.Probability
		loss += max(excess, -2*excess)
		if point.Coverage > 0 {
			width, widths = width+point.Width, widths+1
		}
	}
	return 1 - loss/float64(len(curve)), ratio(width, widths)
}
