package variogram

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// survey holds samples in standard form, so that no step of a fit depends on
// their order, origin or units: sorted by place, within a box of diagonal 1,
// and with residuals of variance near 1.
type survey struct {
	// source is each sample's index among the caller's.
	source []int
	x, y   []float64
	// trend holds orthogonal columns of mean square 1 that span the trend.
	trend [][]float64
	// z holds residuals from the trend, and noise the error variances.
	z, noise []float64
	// mean is the known mean, if trend is empty.
	mean float64
	// length and spread are the units of distance and value.
	length, spread float64
}

func newSurvey(samples engine.Samples, mean *float64) *survey {
	n := samples.Len()
	s := &survey{source: make([]int, n), spread: 1}
	for i := range n {
		s.source[i] = i
	}
	slices.SortFunc(s.source, func(i, j int) int {
		return cmp.Or(cmp.Compare(samples.X[i], samples.X[j]), cmp.Compare(samples.Y[i], samples.Y[j]), i-j)
	})
	sorted := samples.Subset(s.source)
	s.x, s.y, s.z, s.noise = sorted.X, sorted.Y, sorted.Z, sorted.ErrorVariance
	if s.noise == nil {
		s.noise = make([]float64, n)
	}
	floats.AddConst(-floats.Min(s.x), s.x)
	floats.AddConst(-floats.Min(s.y), s.y)
	if s.length = math.Hypot(floats.Max(s.x), floats.Max(s.y)); s.length > 0 {
		floats.Scale(1/s.length, s.x)
		floats.Scale(1/s.length, s.y)
	}
	if mean != nil {
		s.mean = *mean
		floats.AddConst(-s.mean, s.z)
		return s
	}
	s.trend = extendBasis(nil, slices.Repeat([]float64{1}, n))
	for _, c := range sorted.Covariates {
		floats.AddConst(-c.Values[0], c.Values)
		s.trend = extendBasis(s.trend, c.Values)
	}
	return s
}

// freedom is the number of residuals that the trend leaves independent.
func (s *survey) freedom() int { return len(s.z) - len(s.trend) }

// extendBasis appends what is new in column, which it overwrites. A column that
// the basis already spans is left out: it cannot change a restricted likelihood.
func extendBasis(basis [][]float64, column []float64) [][]float64 {
	before := floats.Norm(column, 2)
	removeSpan(column, basis)
	after := floats.Norm(column, 2)
	if after <= 1e-9*before {
		return basis
	}
	floats.Scale(math.Sqrt(float64(len(column)))/after, column)
	return append(basis, column)
}

// removeSpan is Gram-Schmidt, done twice to be orthogonal to rounding.
func removeSpan(v []float64, basis [][]float64) {
	for range 2 {
		for _, b := range basis {
			floats.AddScaled(v, -floats.Dot(v, b)/float64(len(v)), b)
		}
	}
}

// standardise turns the values into residuals of variance near 1. It reports
// false if the trend leaves nothing but rounding errors.
func (s *survey) standardise() bool {
	size := floats.Norm(s.z, 2)
	removeSpan(s.z, s.trend)
	left := floats.Norm(s.z, 2)
	if !(left > 1e-13*size) {
		return false
	}
	s.rescale(left / math.Sqrt(float64(s.freedom())))
	// Samples with large errors must set neither the trend nor the unit.
	for round := 0; round < 30 && floats.Max(s.noise) > 1e-3; round++ {
		spread := s.reweigh()
		if !(spread > 1e-12) {
			break
		}
		if s.rescale(spread); spread > 0.9 {
			break
		}
	}
	return true
}

func (s *survey) rescale(spread float64) {
	s.spread *= spread
	for i := range s.z {
		s.z[i] /= spread
		s.noise[i] = min(s.noise[i]/spread/spread, 1e100)
	}
}

// reweigh refits the trend with weights 1/(1 + noise), and returns the spread
// of the residuals under the squares of those weights.
func (s *survey) reweigh() float64 {
	root := make([]float64, len(s.z))
	for i, e := range s.noise {
		root[i] = 1 / math.Sqrt(1+e)
	}
	var basis [][]float64
	for _, column := range s.trend {
		basis = extendBasis(basis, floats.MulTo(make([]float64, len(root)), column, root))
	}
	floats.Mul(s.z, root)
	removeSpan(s.z, basis)
	floats.Div(s.z, root)
	var squares, total float64
	for i, r := range root {
		w := r * r * r * r
		squares, total = squares+w*s.z[i]*s.z[i], total+w
	}
	return math.Sqrt(squares / total)
}

// spacing returns the lower quartile of the distances from samples to their
// nearest neighbour at another place.
func (s *survey) spacing() float64 {
	tree := neighbour.New(s.x, s.y)
	var distances []float64
	var near []neighbour.Neighbour
	for i := 0; i < len(s.x); i += 1 + len(s.x)/2000 {
		near = tree.Nearest(s.x[i], s.y[i], 8, near)
		if k := slices.IndexFunc(near, func(n neighbour.Neighbour) bool { return n.Distance2 > 1e-18 }); k >= 0 {
			distances = append(distances, math.Sqrt(near[k].Distance2))
		}
	}
	if len(distances) == 0 {
		return 0.1 / math.Sqrt(float64(len(s.x)))
	}
	slices.Sort(distances)
	return distances[len(distances)/4]
}

// columns returns the trend's columns, then the residuals.
func (s *survey) columns() [][]float64 { return append(slices.Clip(s.trend), s.z) }

func (s *survey) toStandard(m Model) Model { return m.inUnits(1/s.length, 1/(s.spread*s.spread)) }
func (s *survey) toUser(m Model) Model     { return m.inUnits(s.length, s.spread*s.spread) }

func (m Model) inUnits(perLength, perVariance float64) Model {
	m = m.clone()
	m.Nugget *= perVariance
	for i := range m.Terms {
		m.Terms[i].Sill *= perVariance
		m.Terms[i].Range *= perLength
	}
	return m
}
