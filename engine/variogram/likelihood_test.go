package variogram

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/geokrige/geokrige-gis/engine"
)

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s: got %.10g, want %.10g within %g of it", what, got, want, relative)
	}
}

// simulate draws samples in a 10 km square, with a trend in one covariate. The
// field is a sum of random waves from the spectrum of each Matérn or exponential
// term, and so shares no code with the likelihoods.
func simulate(n int, m Model, seed uint64) engine.Samples {
	const waves = 600
	rng := rand.New(rand.NewPCG(seed, 0))
	s := engine.Samples{Covariates: []engine.Covariate{{Name: "w"}}}
	for range n {
		w := rng.NormFloat64()
		s.X, s.Y = append(s.X, 1e4*rng.Float64()), append(s.Y, 1e4*rng.Float64())
		s.Z = append(s.Z, 5+2*w+math.Sqrt(m.Nugget)*rng.NormFloat64())
		s.Covariates[0].Values = append(s.Covariates[0].Values, w)
	}
	for _, t := range m.Terms {
		sin, cos := math.Sincos(t.Azimuth * math.Pi / 180)
		if t.Ratio == 0 {
			t.Ratio = 1
		}
		for k := range waves {
			// The share of the variance above frequency f is (1 + f²)^−ν.
			f := math.Sqrt(math.Pow((float64(k)+rng.Float64())/waves, -1/max(t.Nu, 0.5))-1) / t.Range
			major, minor := math.Sincos(2 * math.Pi * rng.Float64())
			fx, fy := f*(major*sin+minor*cos/t.Ratio), f*(major*cos-minor*sin/t.Ratio)
			phase := 2 * math.Pi * rng.Float64()
			for i := range n {
				s.Z[i] += math.Sqrt(2*t.Sill/waves) * math.Cos(fx*s.X[i]+fy*s.Y[i]+phase)
			}
		}
	}
	return s
}

// contrastDensity is the slow twin: the normal density of K'z, where K's columns
// are an orthonormal basis of all that is orthogonal to the trend.
func contrastDensity(s engine.Samples, m Model, knownMean *float64) float64 {
	n := s.Len()
	sigma, trend, z := mat.NewDense(n, n, nil), mat.NewDense(n, 2, nil), mat.NewVecDense(n, slices.Clone(s.Z))
	for i := range n {
		for j := range n {
			sigma.Set(i, j, m.Covariance(s.X[i]-s.X[j], s.Y[i]-s.Y[j]))
		}
		if s.ErrorVariance != nil {
			sigma.Set(i, i, m.Sill()+s.ErrorVariance[i])
		}
		trend.SetRow(i, []float64{1, s.Covariates[0].Values[i]})
	}
	var qr mat.QR
	var q, covariance mat.Dense
	qr.Factorize(trend)
	qr.QTo(&q)
	k := q.Slice(0, n, 2, n)
	if knownMean != nil {
		k = &q
		z.AddScaledVec(z, -*knownMean, mat.NewVecDense(n, slices.Repeat([]float64{1}, n)))
	}
	covariance.Product(k.T(), sigma, k)
	var contrasts, solved mat.VecDense
	contrasts.MulVec(k.T(), z)
	if solved.SolveVec(&covariance, &contrasts) != nil {
		return math.NaN()
	}
	logDet, _ := mat.LogDet(&covariance)
	return -(float64(contrasts.Len())*math.Log(2*math.Pi) + logDet + mat.Dot(&contrasts, &solved)) / 2
}

const nested = "nugget(0.2)+sph(0.5,2500,azimuth=40,ratio=0.5)+matern(0.7,400,nu=1)"

func noisy(n int) engine.Samples {
	s := simulate(n, Model{Nugget: 0.2, Terms: []Term{{Shape: Exponential, Sill: 1, Range: 900}}}, 1)
	for i := range n {
		s.ErrorVariance = append(s.ErrorVariance, []float64{0, 0.1, 30}[i%3])
	}
	return s
}

func TestLikelihoodIsTheDensityOfContrasts(t *testing.T) {
	s := noisy(80)
	for _, mean := range []*float64{nil, new(4.5)} {
		got := fit(t, s, Options{Spec: spec(t, nested), Mean: mean})
		near(t, "Fit", got.LogLikelihood, contrastDensity(s, model(t, nested), mean), 1e-8)
		if got.Model.String() != nested {
			t.Errorf("the given model became %s", got.Model)
		}
	}
	s.ErrorVariance = nil
	l, err := NewLikelihood(t.Context(), s, model(t, nested))
	if err != nil {
		t.Fatal(err)
	}
	got, scale := l.Profile(s.Z)
	near(t, "Profile", got, contrastDensity(s, model(t, nested).inUnits(1, scale), nil), 1e-8)
	for _, off := range []float64{0.99, 1.01} {
		if !(contrastDensity(s, model(t, nested).inUnits(1, scale*off), nil) < got) {
			t.Errorf("%v times the scale is likelier", off)
		}
	}
}

func standard(t *testing.T, s engine.Samples) (*survey, summit) {
	data, err := prepare(s, Options{})
	if err != nil {
		t.Fatal(err)
	}
	m := data.toStandard(model(t, nested))
	return data, summit{form: formOf(m), model: m, parameters: parametersOf(formOf(m), 1e-3)}
}

func TestGradientsMatchDifferences(t *testing.T) {
	data, at := standard(t, noisy(200))
	for _, goal := range []objective{newExact(data), newVecchia(t.Context(), data, 0, 2), newVecchia(t.Context(), data, 6, 1), newBinned(t.Context(), data, 8)} {
		s, _ := goal.score(t.Context(), at.model, at.parameters)
		for j := range at.parameters {
			value := func(shift float64) float64 {
				x := at.position()
				x[j] += shift
				s, _ := goal.score(t.Context(), at.modelAt(x), nil)
				return s.value
			}
			near(t, fmt.Sprintf("%T, parameter %d", goal, j), s.gradient[j], (value(1e-5)-value(-1e-5))/2e-5, 1e-4)
		}
	}
}

func TestVecchiaIsExactWhenEveryEarlierSampleIsGiven(t *testing.T) {
	data, at := standard(t, noisy(90))
	v := newVecchia(t.Context(), data, 0, 1)
	v.blocks = nil
	var members []int
	for i := range 90 {
		if members = append(members, i); i%15 == 14 {
			v.blocks = append(v.blocks, block{members, i - 14})
		}
	}
	got, _ := v.score(t.Context(), at.model, at.parameters)
	want, _ := newExact(data).score(t.Context(), at.model, at.parameters)
	near(t, "value", got.value, want.value, 1e-10)
	for j := range want.gradient {
		near(t, "gradient", got.gradient[j], want.gradient[j], 1e-7)
	}
}

func TestBlockwiseProfileIsNearTheExactOne(t *testing.T) {
	m := model(t, "nugget(0.1)+exp(1,600)")
	s := simulate(exactLimit+1, m, 2)
	l, err := NewLikelihood(t.Context(), s, m)
	if err != nil {
		t.Fatal(err)
	}
	got, scale := l.Profile(s.Z)
	want, _ := newExact(l.survey).score(t.Context(), l.toStandard(m.inUnits(1, scale)), nil)
	near(t, "likelihood", got, want.value, 0.005)
	near(t, "scale", scale, 1, 0.1)
}
