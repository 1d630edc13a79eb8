package kriging_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

func logsOf(t *testing.T, rows []record, column string) engine.Samples {
	s := engine.Samples{X: numbers(t, rows, "x"), Y: numbers(t, rows, "y"), Z: numbers(t, rows, column)}
	for i, z := range s.Z {
		s.Z[i] = math.Log(z)
	}
	return s
}

func TestDepthEqualsGstat(t *testing.T) {
	survey, rows := readRecords(t, "../../examples/meuse/samples.csv"), readRecords(t, "testdata/depth.csv")
	s := logsOf(t, survey, "zinc")
	for _, elevation := range numbers(t, survey, "elev") {
		s.Depths = append(s.Depths, engine.Depth{Top: elevation / 3, Bottom: elevation / 3})
	}
	m := fit(t, s, "nugget(0.05)+exp(0.4,512,vertical=0.5)+sph(0.15,1024)", kriging.Options{})
	for i := range rows {
		get := func(column string) float64 { return numbers(t, rows[i:i+1], column)[0] }
		depth, tolerance := engine.Depth{Top: get("depth") - get("thickness")/2, Bottom: get("depth") + get("thickness")/2}, 1e-8
		if get("side") > 0 {
			tolerance = 1e-3
		} else if k := slices.Index(s.X, get("x")); k >= 0 {
			depth = s.Depths[k] // the table has lost its last digits
		}
		got := predict(m, engine.Target{Support: engine.Cell(get("x"), get("y"), get("side"), get("side")).At(depth)})[0]
		same(t, fmt.Sprint("row ", i), got, engine.Gaussian(get("pred"), get("var")), tolerance)
	}
}

func TestCokrigingEqualsGstat(t *testing.T) {
	survey, rows := readRecords(t, "../../examples/meuse/samples.csv"), readRecords(t, "testdata/cokriging.csv")
	var third []record
	for i := 0; i < len(survey); i += 3 {
		third = append(third, survey[i])
	}
	s := logsOf(t, third, "zinc")
	s.Covariates, s.Secondary = []engine.Covariate{{Values: numbers(t, third, "elev")}}, []engine.Secondary{{Samples: logsOf(t, survey[10:], "copper")}}
	m, err := kriging.Fit(s, variogram.Model{
		Nugget: 0.05, Terms: []variogram.Term{{Shape: "exp", Sill: 0.5, Range: 450}, {Shape: "exp", Range: 450}},
		Secondary: []variogram.Secondary{{Loadings: []float64{0.3 / math.Sqrt(0.5), math.Sqrt(0.25 - 0.3*0.3/0.5)}, Nugget: 0.08, CrossNugget: 0.04}},
	}, kriging.Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i := range rows {
		get := func(column string) float64 { return numbers(t, rows[i:i+1], column)[0] }
		got := predict(m, engine.Target{Support: engine.Point(get("x"), get("y")), Covariates: []float64{get("elev")}})[0]
		same(t, fmt.Sprint("row ", i), got, engine.Gaussian(get("pred"), get("var")), 1e-8)
	}
}

// boreholes has intervals of many lengths, which may overlap.
func boreholes(holes, each int, side float64) engine.Samples {
	flat, rng := survey(holes, side), rand.New(rand.NewPCG(3, 4))
	var rows []int
	for i := range holes * each {
		rows = append(rows, i/each)
	}
	s := flat.Subset(rows)
	for i := range rows {
		top := 0.5*float64(i%each) + 0.1*float64(rng.IntN(2))
		s.Depths, s.Z[i] = append(s.Depths, engine.Depth{Top: top, Bottom: top + 0.1*float64(rng.IntN(9))}), s.Z[i]-top+0.3*rng.NormFloat64()
	}
	return s
}

func composites(n int) engine.Samples {
	s := survey(n, 400)
	for i := range n {
		s.Composites = append(s.Composites, engine.Composite{Area: engine.Cell(s.X[i], s.Y[i], 90, 50), Aliquots: []int{0, 5, 30}[i%3]})
	}
	return s
}

// directMean averages a model's terms over two boxes. Along each axis the difference
// of two points has a trapezoid for its density, which it sums at many midpoints.
func directMean(v variogram.Model, a, b engine.Support) (sum float64) {
	axis := func(apart, first, second float64) (at, weights []float64) {
		const steps = 61
		if first+second == 0 {
			return []float64{apart}, []float64{1}
		}
		for k := range steps {
			offset := ((float64(k)+0.5)/steps - 0.5) * (first + second)
			at, weights = append(at, apart+offset), append(weights, min(1, ((first+second)/2-math.Abs(offset))/min(first, second)))
		}
		floats.Scale(1/floats.Sum(weights), weights)
		return at, weights
	}
	aw, ah := a.Size()
	bw, bh := b.Size()
	xs, wx := axis(a.Centre()[0]-b.Centre()[0], aw, bw)
	ys, wy := axis(a.Centre()[1]-b.Centre()[1], ah, bh)
	ds, wd := axis(a.Depth().Middle()-b.Depth().Middle(), a.Depth().Thickness(), b.Depth().Thickness())
	for index, term := range v.Terms {
		if s := v.Swell; s != nil {
			// One straight line spans all the depths.
			slope := (s.Factors[index][1] - s.Factors[index][0]) / s.Depths[1]
			term.Sill *= (s.Factors[index][0] + slope*a.Depth().Middle()) * (s.Factors[index][0] + slope*b.Depth().Middle())
		}
		for k, down := range ds {
			for i, x := range xs {
				for j, y := range ys {
					u := (x*x+y*y)/(term.Range*term.Range) + math.Pow(down/cmp.Or(term.Vertical, math.Inf(1)), 2)
					sum += term.Sill * wd[k] * wx[i] * wy[j] * math.Exp(-math.Sqrt(u))
				}
			}
		}
	}
	return sum
}

// direct is ordinary kriging by dense algebra, with each term that has a prior in the covariance.
func direct(t *testing.T, s engine.Samples, v variogram.Model, target engine.Target) engine.Prediction {
	between := func(a, b engine.Target) float64 {
		c := directMean(v, a.Support, b.Support)
		if a.Support == b.Support && a.Support.IsPoint() {
			c += v.Nugget
		} else if a.Support == b.Support && a.Aliquots > 0 && b.Aliquots > 0 {
			spot := engine.Point(0, 0).At(a.Support.Depth())
			c += (v.Nugget + directMean(v, spot, spot) - c) / float64(a.Aliquots)
		}
		for j, term := range s.Covariates {
			c += term.Prior * term.Prior * v.Sill() * a.Covariates[j] * b.Covariates[j]
		}
		return c
	}
	n := s.Len()
	left, right := mat.NewSymDense(n+1, nil), mat.NewVecDense(n+1, nil)
	for i := range n {
		for j := range i + 1 {
			left.SetSym(i, j, between(s.Target(i), s.Target(j)))
		}
		left.SetSym(n, i, 1)
		right.SetVec(i, between(s.Target(i), target))
	}
	right.SetVec(n, 1)
	var weights mat.VecDense
	if err := weights.SolveVec(left, right); err != nil {
		t.Fatal(err)
	}
	return engine.Gaussian(floats.Dot(s.Z, weights.RawVector().Data[:n]), between(target, target)-mat.Dot(&weights, right))
}

func TestSupportsEqualADirectComputation(t *testing.T) {
	layer := engine.Depth{Top: 0.3, Bottom: 1}
	holes, mixed, classed, deepMixed := boreholes(5, 3, 200), composites(15), survey(20, 300), composites(4)
	holes.Covariates, mixed.Covariates, deepMixed.Covariates = nil, nil, nil
	deepMixed.Depths = []engine.Depth{layer, {Bottom: 0.3}, layer, {Top: 1, Bottom: 2}}
	classed.Covariates = []engine.Covariate{{Values: make([]float64, 20), Prior: 1}, {Values: make([]float64, 20), Prior: 0.5}}
	classed.Covariates[1].Values[3] = 1
	for name, c := range map[string]struct {
		samples engine.Samples
		spec    string
		targets []engine.Target
	}{
		"boreholes": {holes, "nugget(0.1)+exp(0.7,120,vertical=0.5)+exp(0.2,200)", []engine.Target{
			{Support: engine.Point(holes.X[0], holes.Y[0]).At(layer)}, holes.Target(4), {Support: engine.Cell(holes.X[3]+9, holes.Y[3], 80, 60).At(layer)},
		}},
		"composites": {mixed, "nugget(0.2)+exp(0.8,120)", []engine.Target{
			{Support: mixed.Composites[1].Area}, {Support: engine.Point(mixed.X[2]+7, mixed.Y[2])}, {Support: engine.Cell(200, 200, 120, 70)}, {Support: engine.Cell(90, 300, 40, 70), Aliquots: 5},
		}},
		"composites with depths": {deepMixed, "nugget(0.2)+exp(0.8,120,vertical=1)", []engine.Target{{Support: deepMixed.Composites[1].Area.At(layer)}}},
		"classes": {classed, "nugget(0.2)+exp(0.8,120)", []engine.Target{
			{Support: engine.Point(50, 50), Covariates: []float64{1, 0}}, {Support: engine.Cell(150, 50, 30, 30), Covariates: []float64{0.3, 0.7}},
		}},
	} {
		m := fit(t, c.samples, c.spec, kriging.Options{})
		if v := m.Variogram(); len(v.Terms) == 2 {
			v.Swell = &variogram.Swell{Depths: []float64{0, 3}, Factors: [][]float64{{0.8, 1.5}, {2, 0.2}}}
			m = mustFit(t, c.samples, v, kriging.Options{})
		}
		for i, target := range c.targets {
			want := direct(t, c.samples, m.Variogram(), target)
			same(t, fmt.Sprint(name, " ", i), predict(m, target)[0], want, 1e-3)
			if !target.Support.IsPoint() {
				target.Support = engine.Parcel(target.Support.Polygons()).At(target.Support.Depth())
				same(t, fmt.Sprint(name, " as a parcel ", i), predict(m, target)[0], want, 1e-3)
			}
		}
	}
}

func TestALayerIsTheMeanOfItsHalves(t *testing.T) {
	s := boreholes(30, 4, 400)
	s.Profile = []float64{0.2, 1, 1.8}
	for _, spec := range []string{"nugget(0.1)+exp(0.7,120,vertical=0.5)+exp(0.2,200)", "nugget(0.1)+sph(1,200,vertical=1.5,azimuth=30,ratio=0.5)", "nugget(0.1)+matern(1,60,nu=1.5,vertical=0.3)"} {
		m, layer := fit(t, s, spec, kriging.Options{}), engine.Depth{Top: 0.3, Bottom: 1.5}
		for _, area := range []engine.Support{engine.Cell(s.X[0], s.Y[0], 10, 10), parcel(orb.Point{50, 60}, orb.Point{200, 80}, orb.Point{120, 190})} {
			p := predict(m, on(area.At(layer)), on(area.At(layer.Slice(0, 2))), on(area.At(layer.Slice(1, 2))))
			near(t, spec, p[0].Value, (p[1].Value+p[2].Value)/2, 3e-4)
		}
	}
}

// withReadings adds a secondary variable, some of which is read at the samples' spots.
func withReadings(s engine.Samples, count int, side float64) (engine.Samples, variogram.Model) {
	other := survey(count, side)
	copy(other.X, s.X[:s.Len()/2])
	copy(other.Y, s.Y[:s.Len()/2])
	s.Secondary = []engine.Secondary{{Samples: other.Plain()}}
	return s, variogram.Model{
		Nugget: 0.1, Terms: []variogram.Term{{Shape: "exp", Sill: 0.6, Range: 150}, {Shape: "exp", Sill: 0.3, Range: 80}},
		Secondary: []variogram.Secondary{{Loadings: []float64{0.9, 0}, Nugget: 0.2, CrossNugget: 0.05}},
	}
}

func generalCases(t *testing.T, scale int) (samples []engine.Samples, variograms []variogram.Model) {
	holes := boreholes(20*scale, 4, 600)
	holes.Profile = []float64{0.2, 1, 1.8}
	both, cross := withReadings(survey(20*scale, 600), 60*scale, 600)
	v := fit(t, holes, "nugget(0.1)+exp(0.7,120,vertical=0.5)+exp(0.2,200)", kriging.Options{}).Variogram()
	return []engine.Samples{holes, both, composites(30)}, []variogram.Model{v, cross, v}
}

func mustFit(t *testing.T, s engine.Samples, v variogram.Model, opts kriging.Options) *kriging.Model {
	t.Helper()
	m, err := kriging.Fit(s, v, opts)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func elsewhere(s engine.Samples, x float64) engine.Samples {
	var rest []int
	for j := range s.Z {
		if s.X[j] != x {
			rest = append(rest, j)
		}
	}
	return s.Subset(rest)
}

func TestLeavingOutASpotEqualsRefitting(t *testing.T) {
	samples, variograms := generalCases(t, 1)
	for k, s := range samples {
		left := leaveOneOut(t, mustFit(t, s, variograms[k], kriging.Options{}))
		for _, i := range []int{0, 1, 5, 14} {
			rest := elsewhere(s, s.X[i])
			if s.Secondary != nil {
				rest.Secondary = []engine.Secondary{{Samples: elsewhere(s.Secondary[0].Samples, s.X[i])}}
			}
			want := predict(mustFit(t, rest, variograms[k], kriging.Options{}), s.Target(i))[0]
			same(t, fmt.Sprint("case ", k, ", sample ", i), left[i], want, []float64{1e-4, 1e-9, 1e-3}[k])
			near(t, "within", left[i].Within, want.Within, 1e-9)
		}
	}
}

func TestShortCutsFollowTheFullProductWhateverTheSamples(t *testing.T) {
	samples, variograms := generalCases(t, 7)
	for k, s := range samples[:2] {
		targets := lattice(60, 0.5, 0.5)
		for i := 0; i < len(targets) && s.Depths != nil; i++ {
			targets[i].Support = targets[i].Support.At(engine.Depth{Top: 0.3, Bottom: 1})
		}
		fallbacks := new(kriging.Fallbacks)
		whole, local := mustFit(t, s, variograms[k], kriging.Options{Fallbacks: fallbacks}), mustFit(t, s, variograms[k], kriging.Options{Neighbours: 64})
		w, fast := whole.NewWorker(), make([]engine.Prediction, len(targets))
		w.Predict(targets, fast)
		if ran, _ := kriging.FastPaths(w); !ran || len(fallbacks.Counts()) > 0 {
			t.Errorf("case %d: the far field did not serve: %v", k, fallbacks.Counts())
		}
		nearby := predict(local, targets...)
		for i := 0; i < len(targets); i += 97 {
			want := predict(whole, targets[i])[0]
			same(t, "far field", fast[i], want, 1e-6)
			same(t, "a batch of squares", nearby[i], predict(local, targets[i])[0], 1e-9)
			near(t, "value from the neighbours", nearby[i].Value, want.Value, 0.3*math.Sqrt(want.Variance))
			near(t, "variance from the neighbours", nearby[i].Variance, want.Variance, 0.03*want.Variance)
		}
	}
}
