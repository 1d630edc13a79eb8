package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
)

// A theorem makes two sets of predictions that must agree, to a tolerance in
// standard deviations of the samples.
type theorem struct {
	name      string
	tolerance float64
	sides     func(*subject) (got, want []engine.Prediction)
	// untransformed is set if it is promised only on the values' own scale.
	untransformed bool
	exceptions    []exception
}

// An exception holds some methods to a wider tolerance, or to none. They must
// miss the theorem's own, so that no exception outlives its reason.
type exception struct {
	methods   string
	tolerance float64
	why       string
}

var exempt = math.Inf(1)

var nuggetInK = exception{"ck cmck", exempt, "the value is scaled to the target's variance, which has the nugget for a point and not for a block"}

var theorems = []theorem{
	{name: "translation", tolerance: 1e-8, sides: (*subject).translated},
	{name: "unit", tolerance: 1e-8, sides: (*subject).rescaled},
	{name: "order", tolerance: 1e-8, sides: (*subject).shuffled},
	{name: "shrinking cell", tolerance: 1e-5, sides: (*subject).shrunkCell, exceptions: []exception{nuggetInK}},
	{name: "shrinking parcel", tolerance: 1e-5, sides: (*subject).shrunkParcel, exceptions: []exception{nuggetInK}},
	{name: "halves", tolerance: 1e-7, sides: (*subject).halved, untransformed: true, exceptions: []exception{
		{"ck cmck", exempt, "each parcel is scaled to its own variance"},
		{"mwk mwk-gwv mwk-robust", exempt, "each parcel has its own window and variogram"},
		{"gwr hgwr idw average kernel tin natural", 5e-3, "a parcel is the mean over a finite set of nodes"},
		{"nearest", 0.05, "a parcel is the mean over a finite set of nodes, and the surface has steps"},
	}},
	{name: "exact", tolerance: 1e-8, sides: (*subject).atSamples, exceptions: []exception{
		{"gls mlr gwr hgwr", exempt, "the value is a trend, without the residual"},
		{"average kernel", exempt, "a sample is averaged with those around it"},
		{"mwk-robust", exempt, "outliers are trimmed"},
	}},
}

// The flexible transform is left out: it is a finite set of random draws, which
// meets these theorems only to their sampling error.
func TestEveryMethodMeetsTheTheorems(t *testing.T) {
	for _, method := range Methods() {
		for _, scale := range []Transform{None, Log} {
			t.Run(method.Name+"/"+string(scale), func(t *testing.T) {
				s := newSubject(t, method, scale)
				for _, th := range theorems {
					if scale == None || !th.untransformed {
						s.prove(th)
					}
				}
			})
		}
	}
}

// subject is a method, fitted to the samples as they were drawn.
type subject struct {
	t       *testing.T
	method  Method
	scale   Transform
	samples engine.Samples
	model   *Model
}

// deviation and variation are the standard deviation of a field under [normal],
// and that over its mean.
const deviation, variation = 10, 0.2

func newSubject(t *testing.T, method Method, scale Transform) *subject {
	s := &subject{t: t, method: method, scale: scale, samples: field(11, 60, normal)}
	if !method.noTrend {
		s.samples.Covariates = []engine.Covariate{{Name: "other", Values: field(12, 60, math.Sin).Z}}
	}
	s.model = s.fit(s.samples, 1, false)
	return s
}

func (s *subject) prove(th theorem) {
	gap, limit := s.gap(th.sides(s)), th.tolerance
	// Auto promises what the methods that it chose do.
	for _, name := range strings.Split(s.model.For(true).Method.Name, "+") {
		for _, e := range th.exceptions {
			if !slices.Contains(strings.Fields(e.methods), name) {
				continue
			}
			if limit = max(limit, e.tolerance); !(gap > th.tolerance) && s.scale == None {
				s.t.Errorf("%s: off by only %.2g, although %s", th.name, gap, e.why)
			}
		}
	}
	if !(gap <= limit) {
		s.t.Errorf("%s: off by %.2g, and the limit is %v", th.name, gap, limit)
	}
}

// fit gives the variogram, on the model's scale, and the windows, since searches
// for them are slow and stop short of the last digits.
func (s *subject) fit(samples engine.Samples, unit float64, exact bool) *Model {
	sd := deviation * unit
	if s.scale == Log {
		sd = variation
	}
	return mustFit(s.t, samples, Options{
		Method: s.method.Name, Transform: string(s.scale), Variogram: fmt.Sprintf("nugget(%v)+exp(%v,100)", 0.2*sd*sd, 0.8*sd*sd),
		Bandwidth: "30nn", WindowOptions: WindowOptions{Window: "40", Power: "1", Exact: exact},
	})
}

// gap returns the largest difference in value or variance. It is NaN if one is missing.
func (s *subject) gap(got, want []engine.Prediction) (gap float64) {
	for i, w := range want {
		gap = max(gap, math.Abs(got[i].Value-w.Value)/deviation)
		if !s.method.NoVariance {
			gap = max(gap, math.Abs(got[i].Variance-w.Variance)/(deviation*deviation))
		}
	}
	return gap
}

// predict gives the covariate one value on all supports, so that it is even inside each.
func (s *subject) predict(m *Model, supports ...engine.Support) []engine.Prediction {
	covariates := slices.Repeat([]float64{0.3}, len(s.samples.Covariates))
	targets, out := make([]engine.Target, len(supports)), make([]engine.Prediction, len(supports))
	for i, support := range supports {
		targets[i] = engine.Target{Support: support, Covariates: covariates}
		if at := support.Centre(); s.method.ReadsNeighbours && !support.IsPoint() {
			targets[i].Neighbours = []engine.Target{{Support: engine.Cell(at[0]+150, at[1], 60, 60), Covariates: covariates}}
		}
	}
	m.For(true).Predictor.NewWorker().Predict(targets, out)
	return out
}

func rectangle(x, y, width, height float64) engine.Support {
	return engine.Parcel(engine.Cell(x, y, width, height).Polygons())
}

// supports has one of each kind, well inside the samples' hull.
func supports(dx, dy float64) []engine.Support {
	return []engine.Support{engine.Point(410+dx, 530+dy), engine.Cell(620+dx, 380+dy, 40, 40), rectangle(450+dx, 610+dy, 160, 90)}
}

func valuesOnly(predictions []engine.Prediction) []engine.Prediction {
	for i := range predictions {
		predictions[i].Variance = 0
	}
	return predictions
}

func (s *subject) translated() (got, want []engine.Prediction) {
	const dx, dy = 512_345.5, 6_123_456.25
	moved := s.samples
	moved.X, moved.Y = slices.Clone(moved.X), slices.Clone(moved.Y)
	floats.AddConst(dx, moved.X)
	floats.AddConst(dy, moved.Y)
	return s.predict(s.fit(moved, 1, false), supports(dx, dy)...), s.predict(s.model, supports(0, 0)...)
}

func (s *subject) rescaled() (got, want []engine.Prediction) {
	const unit = 1000
	scaled := s.samples
	scaled.Z = floats.ScaleTo(make([]float64, scaled.Len()), unit, scaled.Z)
	for _, p := range s.predict(s.fit(scaled, unit, false), supports(0, 0)...) {
		got = append(got, engine.Gaussian(p.Value/unit, p.Variance/(unit*unit)))
	}
	return got, s.predict(s.model, supports(0, 0)...)
}

func (s *subject) shuffled() (got, want []engine.Prediction) {
	order := rand.New(rand.NewPCG(1, 1)).Perm(s.samples.Len())
	return s.predict(s.fit(s.samples.Subset(order), 1, false), supports(0, 0)...), s.predict(s.model, supports(0, 0)...)
}

// shrunkCell compares values alone, since the nugget stays in a point's variance
// and averages out of any block's.
func (s *subject) shrunkCell() (got, want []engine.Prediction) {
	p := valuesOnly(s.predict(s.model, engine.Cell(410, 530, 1e-3, 1e-3), engine.Point(410, 530)))
	return p[:1], p[1:]
}

// shrunkParcel takes moving windows off their lattice, which serves points but
// no parcel, however small.
func (s *subject) shrunkParcel() (got, want []engine.Prediction) {
	p := valuesOnly(s.predict(s.fit(s.samples, 1, true), rectangle(410, 530, 1e-3, 1e-3), engine.Point(410, 530)))
	return p[:1], p[1:]
}

// halved cuts a parcel unevenly, so that the areas matter.
func (s *subject) halved() (got, want []engine.Prediction) {
	p := valuesOnly(s.predict(s.model, rectangle(450, 610, 160, 90), rectangle(400, 610, 60, 90), rectangle(480, 610, 100, 90)))
	return p[:1], []engine.Prediction{{Value: (60*p[1].Value + 100*p[2].Value) / 160}}
}

func (s *subject) atSamples() (got, want []engine.Prediction) {
	for _, z := range s.samples.Z {
		want = append(want, engine.Gaussian(z, 0))
	}
	got = make([]engine.Prediction, len(want))
	s.model.For(true).Predictor.NewWorker().Predict(pointsOf(s.samples), got)
	return got, want
}
