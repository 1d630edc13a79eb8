package kriging_test

import (
	"math"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/mat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

const matchingModel = "nugget(0.1)+exp(1,200)"

// clique returns three adjacent squares, as cells or as parcels, each of which
// has the others as neighbours.
func clique(parcels bool) []engine.Target {
	var blocks []engine.Target
	for _, c := range []orb.Point{{300, 300}, {380, 300}, {300, 380}} {
		s := engine.Cell(c[0], c[1], 80, 80)
		if parcels {
			s = engine.Parcel(s.Polygons())
		}
		blocks = append(blocks, on(s))
	}
	targets := slices.Clone(blocks)
	for i := range targets {
		targets[i].Neighbours = slices.Delete(slices.Clone(blocks), i, i+1)
	}
	return targets
}

// plainCovariances returns Σ, C and the blocks' covariance, from 24 x 24 pixels a block.
func plainCovariances(s engine.Samples, blocks []engine.Target) (sigma, c, between *mat.Dense) {
	var sets [][]orb.Point
	for i := range s.X {
		sets = append(sets, []orb.Point{{s.X[i], s.Y[i]}})
	}
	for _, b := range blocks {
		var pixels []orb.Point
		for k := range 24 * 24 {
			at := b.Support.Centre()
			pixels = append(pixels, orb.Point{at[0] + (float64(k%24)-11.5)*80/24, at[1] + (float64(k/24)-11.5)*80/24})
		}
		sets = append(sets, pixels)
	}
	n, size := s.Len(), len(sets)
	all := mat.NewDense(size, size, nil)
	all.Apply(func(i, j int, _ float64) (sum float64) {
		for _, p := range sets[i] {
			for _, q := range sets[j] {
				sum += math.Exp(-math.Hypot(p[0]-q[0], p[1]-q[1]) / 200)
			}
		}
		if i == j && i < n {
			sum += 0.1
		}
		return sum / float64(len(sets[i])*len(sets[j]))
	}, all)
	return mat.DenseCopyOf(all.Slice(0, n, 0, n)), mat.DenseCopyOf(all.Slice(0, n, n, size)), mat.DenseCopyOf(all.Slice(n, size, n, size))
}

func times(factors ...mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Product(factors...)
	return &m
}

func plus(a mat.Matrix, sign float64, b mat.Matrix) *mat.Dense {
	var m mat.Dense
	m.Apply(func(i, j int, v float64) float64 { return v + sign*b.At(i, j) }, a)
	return &m
}

func TestMatchingEqualsPlainMatrices(t *testing.T) {
	inverse := func(a mat.Matrix) *mat.Dense {
		var m mat.Dense
		if err := m.Inverse(a); err != nil {
			t.Fatal(err)
		}
		return &m
	}
	root := func(a *mat.Dense) *mat.SymDense {
		var m mat.SymDense
		if err := m.PowPSD(mat.NewSymDense(3, a.RawMatrix().Data), 0.5); err != nil {
			t.Fatal(err)
		}
		return &m
	}
	s, blocks := survey(60, 700), clique(false)
	x, xm := mat.NewDense(60, 2, nil), mat.NewDense(3, 2, nil)
	for i, v := range s.Covariates[0].Values {
		x.SetRow(i, []float64{1, v})
	}
	for i, b := range blocks {
		xm.SetRow(i, []float64{1, b.Covariates[0]})
	}
	sigma, c, between := plainCovariances(s, blocks)
	precision, z := inverse(sigma), mat.NewDense(60, 1, s.Z)
	v := inverse(times(x.T(), precision, x))
	gls := times(xm, v, x.T(), precision)
	residual := plus(times(c.T(), precision), -1, times(c.T(), precision, x, v, x.T(), precision))
	ked, ofTrend := plus(gls, 1, residual), times(xm, v, xm.T())
	p1, q1 := root(plus(between, -1, ofTrend)), root(plus(times(ked, sigma, ked.T()), -1, ofTrend))
	weights := plus(gls, 1, times(times(inverse(q1), p1).T(), residual))
	// The error's variance from the weights alone, which checks the formula too.
	value, variance := times(weights, z), plus(plus(between, 1, times(weights, sigma, weights.T())), -2, times(weights, c))

	for _, parcels := range []bool{false, true} {
		for i, p := range predict(fit(t, s, matchingModel, kriging.Options{}).CovarianceMatching(), clique(parcels)...) {
			same(t, "cmck", p, engine.Gaussian(value.At(i, 0), variance.At(i, i)), 1e-3)
		}
	}
}

func TestMatchedPredictionsCovaryAsTheBlocksDo(t *testing.T) {
	s, blocks := survey(60, 700), clique(true)
	sigma, _, between := plainCovariances(s, blocks)
	weights := mat.NewDense(3, 60, nil)
	for j := range s.Z {
		clear(s.Z)
		s.Z[j] = 1
		for i, p := range predict(fit(t, s, matchingModel, kriging.Options{}).CovarianceMatching(), blocks...) {
			weights.Set(i, j, p.Value)
		}
	}
	if got := times(weights, sigma, weights.T()); !mat.EqualApprox(got, between, 5e-4) {
		t.Errorf("got\n%v, want\n%v", mat.Formatted(got), mat.Formatted(between))
	}
}

func TestLocalMatchingEqualsGlobalOnTheNearestSamples(t *testing.T) {
	s, target := survey(200, 700), clique(false)[0]
	order := make([]int, s.Len())
	for i := range order {
		order[i] = i
	}
	away := func(i int) float64 { return math.Hypot(s.X[i]-300, s.Y[i]-300) }
	slices.SortFunc(order, func(i, j int) int { return int(math.Copysign(1, away(i)-away(j))) })
	got := predict(fit(t, s, matchingModel, kriging.Options{Neighbours: 60}).CovarianceMatching(), target)[0]
	same(t, "local", got, predict(fit(t, s.Subset(order[:60]), matchingModel, kriging.Options{}).CovarianceMatching(), target)[0], 1e-9)
	if got.Status != 0 {
		t.Errorf("status %v", got.Status)
	}
}

func TestMatchingFallsBack(t *testing.T) {
	m := fit(t, survey(60, 700), "nugget(0.1)+sph(1,300)", kriging.Options{})
	with := func(target, neighbour engine.Target) engine.Target {
		target.Neighbours = []engine.Target{neighbour}
		return target
	}
	cell, extrapolated := on(engine.Cell(300, 300, 80, 80)), on(engine.Cell(380, 300, 80, 80))
	extrapolated.Covariates[0] = 1e5
	far := func(x float64) engine.Target {
		return engine.Target{Support: engine.Cell(x, 300, 80, 80), Covariates: cell.Covariates}
	}
	for name, c := range map[string]struct {
		target engine.Target
		status engine.Status
	}{
		"no neighbours":     {cell, 0},
		"P is indefinite":   {with(cell, extrapolated), engine.Unmatched},
		"Q is singular":     {with(cell, far(5000)), engine.Unmatched},
		"its own neighbour": {with(cell, cell), engine.Unmatched},
		"no ck either":      {with(far(5000), far(5080)), engine.Unmatched | engine.Unconstrained},
	} {
		got := predict(m.CovarianceMatching(), c.target)[0]
		same(t, name, got, predict(m.Constrained(), c.target)[0], 1e-12)
		if got.Status != c.status {
			t.Errorf("%s: status %v", name, got.Status)
		}
	}
}
