package window

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/transform"
)

const (
	// powerSteps divide the Box-Cox powers from 0 to 1.
	powerSteps = 20
	// trendSamples bounds the system that gives the trend.
	trendSamples = 2000
)

// layer is the samples on one scale, as residuals of a least squares trend.
type layer struct {
	*design
	// scale is nil for the values as they were given.
	scale *transform.BoxCox
	// residual is the value less level and the ordinary least squares slopes.
	residual, noise, slopes []float64
	level, variance         float64
	trend                   func() *trend
}

// design is the samples' places and standardised covariates.
type design struct {
	x, y           []float64
	columns        [][]float64
	centre, spread []float64
}

// trend is what generalised least squares, under the variogram of all samples,
// adds to a layer's ordinary slopes, and the slopes' covariance matrix.
type trend struct {
	intercept              float64
	correction, covariance []float64
	dropped                int
}

func (m *Model) prepareLayers() error {
	d := newDesign(m.samples)
	m.plain = d.layer(m.samples, nil)
	if !m.opts.LocalTransform {
		return nil
	}
	if _, err := (transform.BoxCox{Shift: m.opts.Shift}).Apply(m.samples); err != nil {
		return err
	}
	for step := range powerSteps {
		m.powers = append(m.powers, sync.OnceValue(func() *layer {
			scale := transform.BoxCox{Lambda: float64(step) / powerSteps, Shift: m.opts.Shift, Ceiling: slices.Max(m.samples.Z)}
			s, _ := scale.Apply(m.samples) // what has a logarithm has every power
			return d.layer(s, &scale)
		}))
	}
	m.powers = append(m.powers, func() *layer { return m.plain })
	return nil
}

func newDesign(s engine.Samples) *design {
	d := &design{x: s.X, y: s.Y}
	for _, c := range s.Covariates {
		centre, spread := stat.MeanStdDev(c.Values, nil)
		if slices.Min(c.Values) == slices.Max(c.Values) {
			spread = math.Inf(1)
		}
		column := make([]float64, len(c.Values))
		for i, v := range c.Values {
			column[i] = (v - centre) / spread
		}
		d.columns, d.centre, d.spread = append(d.columns, column), append(d.centre, centre), append(d.spread, spread)
	}
	return d
}

func (d *design) layer(s engine.Samples, scale *transform.BoxCox) *layer {
	l := &layer{design: d, scale: scale, residual: slices.Clone(s.Z), noise: s.ErrorVariance, level: stat.Mean(s.Z, nil)}
	if l.noise == nil {
		l.noise = make([]float64, s.Len())
	}
	floats.AddConst(-l.level, l.residual)
	l.slopes, _, _ = leastSquares(d.columns, l.residual)
	for j, column := range d.columns {
		floats.AddScaled(l.residual, -l.slopes[j], column)
	}
	l.variance = stat.Variance(l.residual, nil)
	l.trend = sync.OnceValue(l.fitTrend)
	return l
}

func (l *layer) fitTrend() *trend {
	p, n := len(l.columns), len(l.x)
	if p == 0 {
		return &trend{}
	}
	var pool pool
	pool.fill(l, everySample(n))
	s := newSystem(&local{layer: l, structure: fitStructure(pool.classic(globalPairs), l.variance), members: evenly(n, trendSamples)})
	columns := [][]float64{s.column(ones)}
	for j := range p {
		columns = append(columns, s.column(firstCovariate+j))
	}
	beta, covariance, dropped := leastSquares(columns, s.column(values))
	t := &trend{intercept: beta[0], correction: beta[1:], dropped: dropped}
	for j := 1; j <= p; j++ {
		t.covariance = append(t.covariance, covariance[j*(p+1)+1:][:p]...)
	}
	return t
}

// leastSquares returns β and (X'X)⁺, leaving out and counting the directions
// that the columns cannot tell apart.
func leastSquares(columns [][]float64, z []float64) (beta, inverse []float64, dropped int) {
	p := len(columns)
	if p == 0 {
		return nil, nil, 0
	}
	gram := make([]float64, p*p)
	linalg.Gram(slices.Concat(columns...), p, len(z), gram)
	beta, inverse = make([]float64, p), make([]float64, p*p)
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(p, gram), true) {
		return beta, inverse, p
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	sizes := eigen.Values(nil)
	for k, size := range sizes {
		if !(size > 1e-12*sizes[p-1]) {
			dropped++
			continue
		}
		v := mat.Col(nil, k, &vectors)
		for j := range p {
			floats.AddScaled(inverse[j*p:][:p], v[j]/size, v)
		}
	}
	for j, column := range columns {
		floats.AddScaled(beta, floats.Dot(column, z), inverse[j*p:][:p])
	}
	return beta, inverse, dropped
}

// coefficients returns the trend in the covariates' own units.
func (l *layer) coefficients() []float64 {
	t := l.trend()
	beta := []float64{l.level + t.intercept}
	for j, slope := range l.slopes {
		slope = (slope + t.correction[j]) / l.spread[j]
		beta = append(beta, slope)
		beta[0] -= slope * l.centre[j]
	}
	return beta
}
