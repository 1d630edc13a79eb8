package variogram

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
)

// Likelihood scores many vectors of values at the same places under one pattern
// of correlation, as is needed to choose a transform. It is immutable and safe
// for concurrent use.
type Likelihood struct {
	*survey
	// whiten returns Wz, where W'W = Σ⁻¹. It may overwrite z.
	whiten func(z []float64) []float64
	// basis holds orthonormal rows that span the whitened trend.
	basis  []float64
	logDet float64
	// squares returns those of the whitened residuals of z, which has so many degrees of freedom.
	squares func(z []float64) float64
	degrees int
}

// NewLikelihood factorises the samples' covariance under the model, with their
// error variances on the diagonal and their covariates as the trend. It is exact
// up to 2,000 samples, and Vecchia's approximation over all of them above that,
// at about 400 bytes a sample. The samples' own values are not used.
func NewLikelihood(ctx context.Context, samples engine.Samples, model Model) (*Likelihood, error) {
	if !samples.IsPlain() {
		return newGeneralLikelihood(samples, model)
	}
	if err := checkInputs(samples, &model, nil); err != nil {
		return nil, err
	}
	s := newSurvey(samples, nil)
	if s.freedom() < 1 || s.length == 0 {
		return nil, engine.InputErrorf("a likelihood needs samples at several places, and more of them than the trend's %d terms", len(s.trend))
	}
	l := &Likelihood{survey: s, degrees: s.freedom()}
	l.squares = l.plainSquares
	factorise := l.factoriseExact
	if len(s.z) > exactLimit {
		factorise = l.factoriseBlocks
	}
	ok := factorise(ctx, s.toStandard(model))
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if !ok {
		return nil, engine.InputErrorf("variogram %q is singular at these samples: give it a nugget, or merge samples that lie at one place", model)
	}
	for _, column := range s.trend {
		l.basis = append(l.basis, l.whiten(slices.Clone(column))...)
	}
	l.logDet += orthonormalise(l.basis, len(s.trend), len(s.z))
	return l, nil
}

func (l *Likelihood) factoriseExact(_ context.Context, m Model) (ok bool) {
	e := newExact(l.survey)
	l.whiten = func(z []float64) []float64 {
		linalg.SolveLower(e.matrix, len(z), z, 1)
		return z
	}
	l.logDet, ok = e.factorise(m)
	return ok
}

func (l *Likelihood) factoriseBlocks(ctx context.Context, m Model) bool {
	blocks := blocksOf(ctx, l.survey, blockPlan{group: 8, given: 32}, 1)
	whiteners := make([][]float64, len(blocks))
	var work blockWork
	c := newLagCovariance(m, nil)
	for k, b := range blocks {
		if ctx.Err() != nil || !work.factorise(l.survey, b, c) {
			return false
		}
		whiteners[k] = work.groupWhitener(nil, b)
		l.logDet += logDeterminant(work.factor, len(b.members), b.given)
	}
	l.whiten = func(z []float64) []float64 {
		white := make([]float64, 0, len(z))
		var local []float64
		for k, b := range blocks {
			local = local[:0]
			for _, member := range b.members {
				local = append(local, z[member])
			}
			for row := range slices.Chunk(whiteners[k], len(local)) {
				white = append(white, floats.Dot(row, local))
			}
		}
		return white
	}
	return true
}

// Profile returns the factor on the whole covariance that suits z best, and the
// restricted log-likelihood of z there, defined as in [Result]. z has one value
// per sample. The likelihood is a density in [Likelihood.Freedom] dimensions,
// and is +Inf if the trend explains z exactly.
func (l *Likelihood) Profile(z []float64) (logLikelihood, scale float64) {
	freedom := float64(l.degrees)
	scale = l.squares(z) / freedom
	return -(freedom*(math.Log(2*math.Pi*scale)+1) + l.logDet) / 2, scale
}

func (l *Likelihood) plainSquares(z []float64) float64 {
	sorted := make([]float64, len(l.source))
	for k, i := range l.source {
		sorted[k] = z[i] - z[0]
	}
	white := l.whiten(sorted)
	removeRows(white, l.basis)
	return floats.Dot(white, white)
}

// Freedom returns the number of samples less the independent terms of the trend.
// To compare transforms, add Freedom times the mean log of each one's derivative
// to its likelihood: the choice is then the same in any unit.
func (l *Likelihood) Freedom() int { return l.degrees }
