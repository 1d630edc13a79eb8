package block

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
)

var models = map[string][]covar.Term{
	"exp":      {{Shape: "exp", Sill: 1, Range: 100}},
	"short":    {{Shape: "exp", Sill: 1, Range: 8}},
	"sph":      {{Shape: "sph", Sill: 1, Range: 150, Azimuth: 40, Ratio: 0.5}},
	"gau":      {{Shape: "gau", Sill: 1, Range: 120}},
	"nested":   {{Shape: "matern", Nu: 1, Sill: 0.5, Range: 400}, {Shape: "matern", Nu: 2.5, Sill: 0.5, Range: 30}},
	"very far": {{Shape: "exp", Sill: 1, Range: 1e5}},
}

// A figure is a set of rectangles, added or (the holes) taken away, so that the
// slow twin can integrate it with a fine product rule.
type figure struct{ parts, holes []orb.Bound }

func box(x0, y0, x1, y1 float64) orb.Bound {
	return orb.Bound{Min: orb.Point{x0, y0}, Max: orb.Point{x1, y1}}
}

var figures = map[string]figure{
	"square": {parts: []orb.Bound{box(0, 0, 40, 40)}},
	"sliver": {parts: []orb.Bound{box(0, 0, 90, 0.01)}},
	"hair":   {parts: []orb.Bound{box(0, 0, 90, 1e-7)}},
	"frame":  {parts: []orb.Bound{box(0, 0, 60, 50)}, holes: []orb.Bound{box(5, 10, 40, 45)}},
	"two":    {parts: []orb.Bound{box(0, 0, 20, 10), box(100, 70, 110, 100)}},
}

func (f figure) support(move func(orb.Point) orb.Point) engine.Support {
	var polygons orb.MultiPolygon
	for _, b := range f.parts {
		polygons = append(polygons, b.ToPolygon())
	}
	for _, b := range f.holes {
		polygons[0] = append(polygons[0], b.ToRing())
	}
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for i := range ring {
				ring[i] = move(ring[i])
			}
		}
	}
	return engine.Parcel(polygons)
}

func (f figure) fine(panels int) (r rule) {
	var area float64
	for i, b := range append(f.parts[:len(f.parts):len(f.parts)], f.holes...) {
		w, h, sign := b.Max[0]-b.Min[0], b.Max[1]-b.Min[1], 1.0
		if i >= len(f.parts) {
			sign = -1
		}
		nx, ny := panels, panels
		if h < 1 {
			nx, ny = panels*panels, 1
		}
		area += sign * w * h
		for k := range nx * ny * 4 {
			u, v := float64(k/4%nx)+gauss[2].at[k%2], float64(k/4/nx)+gauss[2].at[k/2%2]
			r.add(orb.Point{b.Min[0] + w*u/float64(nx), b.Min[1] + h*v/float64(ny)}, sign*w*h/float64(4*nx*ny))
		}
	}
	for i := range r.weight {
		r.weight[i] /= area
	}
	return r
}

func (r rule) mean(k *covar.Kernel, x, y float64) (sum float64) {
	row := make([]float64, len(r.x))
	k.Row(row, r.x, r.y, x, y)
	for i, w := range r.weight {
		sum += w * row[i]
	}
	return sum
}

func stay(p orb.Point) orb.Point { return p }

func TestIntegralsEqualAFineRule(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	xs, ys := []float64{0, 20, 20, 40, 17, 105}, []float64{0, 0, 20, 13, 0.005, 80}
	for range 40 {
		r, a := 600*math.Pow(rng.Float64(), 2), 7*rng.Float64()
		xs, ys = append(xs, 20+r*math.Cos(a)), append(ys, 20+r*math.Sin(a))
	}
	for name, terms := range models {
		kernel := covar.New(terms)
		g := NewIntegrator(kernel)
		check := func(shape string, f figure, s engine.Support) {
			g.Set(s)
			got, fine := make([]float64, len(xs)), f.fine(80)
			g.Covariances(got, xs, ys)
			for i := range xs {
				if want := fine.mean(kernel, xs[i], ys[i]); !(math.Abs(got[i]-want) < 1e-5) {
					t.Errorf("%s, %s, point %d: covariance %v, want %v", name, shape, i, got[i], want)
				}
			}
			outer, inner := f.fine(9), f.fine(50)
			var want float64
			for i, w := range outer.weight {
				want += w * inner.mean(kernel, outer.x[i], outer.y[i])
			}
			if got := g.Variance(); !(math.Abs(got-want) < 1e-4) {
				t.Errorf("%s, %s: variance %v, want %v", name, shape, got, want)
			}
		}
		for shape, f := range figures {
			check(shape, f, f.support(stay))
		}
		for _, side := range []float64{2, 10, 25, 60} {
			check("cell", figure{parts: []orb.Bound{box(0, 0, side, 0.8*side)}}, engine.Cell(side/2, 0.4*side, side, 0.8*side))
		}
	}
}

func TestIntegralsSurviveRotationFarFromTheOrigin(t *testing.T) {
	sin, cos := math.Sincos(0.6)
	move := func(p orb.Point) orb.Point { return orb.Point{1e7 + cos*p[0] - sin*p[1], 1e7 + sin*p[0] + cos*p[1]} }
	g := NewIntegrator(covar.New(models["exp"]))
	for shape, f := range figures {
		var results [2][2]float64
		for i, m := range []func(orb.Point) orb.Point{stay, move} {
			p := m(orb.Point{15, 0})
			g.Set(f.support(m))
			g.Covariances(results[i][:1], p[:1], p[1:])
			results[i][1] = g.Variance()
		}
		tolerance := 1e-6
		if shape == "hair" { // whose width is a few units in the last place out there
			tolerance = 2e-3
		}
		if !(math.Abs(results[0][0]-results[1][0]) < tolerance && math.Abs(results[0][1]-results[1][1]) < tolerance) {
			t.Errorf("%s: %v at the origin, %v when moved", shape, results[0], results[1])
		}
	}
}

// The variance of a huge block's mean tends to ∫C / area = 2π·range² / area,
// less a boundary term of 4·range³·perimeter / area².
func TestHugeBlockFollowsItsAsymptote(t *testing.T) {
	g := NewIntegrator(covar.New(models["short"]))
	g.Set(engine.Cell(0, 0, 800, 800))
	const area = 800 * 800
	if got, want := g.Variance(), 2*math.Pi*64/area-4*512*3200.0/area/area; !(math.Abs(got/want-1) <= 0.003) {
		t.Errorf("variance %v, want %v", got, want)
	}
}

func TestNodesKeepTheBlocksCentroidAndCovariates(t *testing.T) {
	for shape, f := range figures {
		target := engine.Target{Support: f.support(stay), Covariates: []float64{1.25}, Pieces: []engine.Piece{
			{Centre: orb.Point{0, 0}, Share: 0.75, Covariates: []float64{1}},
			{Centre: orb.Point{70, 0}, Share: 0.25, Covariates: []float64{2}},
		}}
		nodes := Nodes(target, 36)
		var x, covariate float64
		for _, n := range nodes {
			x, covariate = x+n.Share*n.Centre[0], covariate+n.Share*n.Covariates[0]
		}
		if len(nodes) < 18 || len(nodes) > 72 || !(math.Abs(x-target.Support.Centre()[0]) <= 1e-6) || !(math.Abs(covariate-1.25) <= 1e-12) {
			t.Errorf("%s: %d nodes with mean x %v and covariate %v", shape, len(nodes), x, covariate)
		}
	}
}

func TestContourVarianceEqualsTheAreaRule(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for name, terms := range models {
		g := NewIntegrator(covar.New(terms))
		for range 6 {
			var ring orb.Ring
			for k, corners := 0, 3+rng.IntN(12); k < corners; k++ {
				sin, cos := math.Sincos(2 * math.Pi * float64(k) / float64(corners))
				r := 15 + 25*rng.Float64()
				ring = append(ring, orb.Point{r * cos, 0.6 * r * sin})
			}
			g.Set(engine.Parcel(orb.MultiPolygon{{ring}}))
			g.inner = g.outline.sliceRule(900)
			if got, want := g.Variance(), g.Covariance(g); !(math.Abs(got-want) < 5e-6) {
				t.Errorf("%s, %d corners: %v, want %v", name, len(ring), got, want)
			}
			fair := Fair.NewIntegrator(g.kernel)
			if fair.Set(g.support); !(math.Abs(fair.Variance()-g.Variance()) < 1e-4) {
				t.Errorf("%s, %d corners: the fair variance is %v, want %v", name, len(ring), fair.Variance(), g.Variance())
			}
		}
	}
}
