package drift

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// indexed returns the source of zones, or without classes that of a distance.
func indexed(classes []string, geometries ...orb.Geometry) (Source, []string) {
	s, layer := Source{Name: "layer.gpkg", Layer: true}, &gisio.Layer{Path: "layer.gpkg", Geometries: geometries}
	if classes != nil {
		s.Classes, s.Field, layer.Fields = true, "use", []gisio.Field{gisio.TextField("use", classes)}
	}
	warnings := must(s.Index(layer, geometries, square(-1e7, -1e7, 2e7)))
	return s, warnings
}

func polygon(corners ...orb.Point) orb.MultiPolygon {
	return orb.MultiPolygon{{append(corners, corners[0])}}
}

func termOf(t *testing.T, trend *Trend, name string) int {
	t.Helper()
	term := slices.IndexFunc(trend.Covariates, func(c engine.Covariate) bool { return c.Name == name })
	if term < 0 {
		t.Fatalf("no term is %s", name)
	}
	return term
}

func TestZonesHaveExactSharesAndPurePieces(t *testing.T) {
	// Fill is the half of the site below a diagonal. A tip without samples lies on it.
	zones, warnings := indexed([]string{"fill", "tip"}, polygon(orb.Point{0, 0}, orb.Point{100, 0}, orb.Point{100, 100}), orb.MultiPolygon{square(60, 10, 4).ToPolygon()})
	if len(warnings) != 1 || !strings.Contains(warnings[0], "100% of") || !strings.Contains(warnings[0], "(tip) on") {
		t.Errorf("the warnings are %q", warnings)
	}
	raster := fixture{gisio.Placement{0, 10, 0, 100, 0, -10}, gisio.CRS{}, 10, noise}.write(t)
	r := newReader(t, Spec{Sources: append(numeric(raster), zones)}, scatter(square(0, 0, 100), 30))
	fill, tip, outside := termOf(t, r.trend, "use=fill"), termOf(t, r.trend, "use=tip"), termOf(t, r.trend, "use=(outside)")
	if c := r.trend.Covariates[tip]; c.Prior != 1 || slices.Max(c.Values) != 0 {
		t.Errorf("the tip's term is %v", c)
	}
	target, status := parcel(r, square(50, 0, 40).ToPolygon(), square(0, 90, 10).ToPolygon())
	near(t, "fill", target.Covariates[fill], 1584.0/1700, 1e-12)
	near(t, "tip", target.Covariates[tip], 16.0/1700, 1e-12)
	near(t, "outside", target.Covariates[outside], 100.0/1700, 1e-12)
	// Only pieces that are all 0 or 1 have this spread.
	near(t, "the spread of the tip", spread(t, target, tip), math.Sqrt(16*1684)/1700, 1e-9)
	if status != 0 || r.trend.Excursions(nil, &target) != nil {
		t.Errorf("a parcel with a sliver of tip has status %v, or an excursion", status)
	}
	target, _ = parcel(r, square(60, 10, 8).ToPolygon())
	if got := r.trend.Excursions(nil, &target); !slices.Equal(got, []Excursion{{Name: "use=tip", Value: 0.25, Unsampled: true}}) {
		t.Errorf("the excursions are %v", got)
	}
	g := grid.Grid{Top: 100, CellWidth: 25, CellHeight: 12.5, Cols: 4, Rows: 8}
	var area float64
	for _, cell := range must(r.Cells(Cells{Grid: g}, g.Whole())).Targets {
		p := cell.Covariates[fill]
		area += p * 25 * 12.5
		near(t, "the spread of fill", spread(t, cell, fill), math.Sqrt(p*(1-p)), 1e-7)
	}
	near(t, "the area of fill", area, 4984, 1e-9)
}

func TestLayersOnAGridInAnotherCRS(t *testing.T) {
	working, other := must(gisio.ParseCRS("EPSG:32631")), must(gisio.ParseCRS("EPSG:32632"))
	site := square(700000, 5700000, 200)
	zones, _ := indexed([]string{"fill"}, orb.MultiPolygon{square(700050, 5700050, 80).ToPolygon()})
	stack, _ := indexed(nil, site.Center())
	r := newReader(t, Spec{Sources: []Source{zones, stack}, CRS: working}, scatter(site, 40))
	transformer := must(gisio.NewTransformer(working, other))
	defer transformer.Close()
	centre := transformer.Geometry(site.Center()).(orb.Point)
	g := grid.Grid{Left: centre[0] - 100, Top: centre[1] + 100, CellWidth: 20, CellHeight: 20, Cols: 10, Rows: 10}
	fill, area := termOf(t, r.trend, "use=fill"), 0.0
	cells := must(r.Cells(Cells{Grid: g, CRS: other}, g.Whole())).Targets
	for _, cell := range cells {
		p := cell.Covariates[fill]
		area += 400 * p
		near(t, "the spread of fill", spread(t, cell, fill), math.Sqrt(p*(1-p)), 1e-3)
	}
	near(t, "the area of fill", area, 6400, 3)
	near(t, "the nearness on either side of the stack", cells[44].Covariates[0], cells[55].Covariates[0], 2e-3)
}

// fallout returns samples whose logarithms fall with the distance from a road.
func fallout(by decay, limit float64) (*Trend, engine.Samples) {
	road := orb.MultiLineString{{{0, 100}, {300, 250}, {500, 200}}}
	source, _ := indexed(nil, road)
	points, random := scatter(square(0, 0, 500), 150), rand.New(rand.NewPCG(5, 6))
	trend := must(must(Sample(Spec{Sources: []Source{source}}, nil, points)).Trend(list.Indices(len(points))))
	s := engine.Samples{Covariates: trend.Covariates}
	for _, p := range points {
		z := math.Exp(4*by.at(planar.DistanceFrom(road, p)) + 0.15*math.Sin(p[0]/40) + 0.15*random.NormFloat64())
		s.X, s.Y, s.Z, s.Censored = append(s.X, p[0]), append(s.Y, p[1]), append(s.Z, max(z, limit)), append(s.Censored, z < limit)
	}
	return trend.FitDecay(s, list.Indices(len(points)), false), s
}

func TestDecayIsRecovered(t *testing.T) {
	for _, c := range []struct {
		decay
		limit float64
	}{{decay{curve: curves[0], half: 15}, 0}, {decay{curve: curves[0], half: 80}, 0}, {decay{curve: curves[3], half: 60}, 0}, {decay{curve: curves[0], half: 80}, 4}} {
		trend, _ := fallout(c.decay, c.limit)
		got := trend.distances[0].decay
		// Past the detection limit the curve is not seen.
		for d := 0.0; 4*c.at(d) > max(0.1, math.Log(c.limit)); d += 5 {
			near(t, c.name+" fitted as "+got.name, got.at(d), c.at(d), 0.09)
		}
	}
}

func TestFalloutIsStretchedOnlyByAWind(t *testing.T) {
	source, _ := indexed(nil, orb.Point{200, 250})
	points, rows := scatter(square(0, 0, 500), 100), list.Indices(100)
	trend := must(must(Sample(Spec{Sources: []Source{source}}, nil, points)).Trend(rows))
	for _, ratio := range []float64{1, 2} {
		s, random := engine.Samples{Covariates: trend.Covariates}, rand.New(rand.NewPCG(7, 8))
		for _, p := range points {
			// The wind blows along the north-east diagonal.
			along, across := (p[0]-200+p[1]-250)/math.Sqrt2, (p[0]-200-p[1]+250)/math.Sqrt2
			s.X, s.Y, s.Z = append(s.X, p[0]), append(s.Y, p[1]), append(s.Z, math.Exp(4*math.Exp(-math.Hypot(along/ratio, across)/70)+0.2*random.NormFloat64()))
		}
		if got := trend.FitDecay(s, rows, false).distances[0].stretch; max(got.ratio, 1) != ratio || ratio > 1 && got.azimuth != 45 {
			t.Errorf("a ratio of %v is fitted as %+v", ratio, got)
		}
	}
}

func TestDistancesAreAveragedOnBlocks(t *testing.T) {
	trend, _ := fallout(decay{curve: curves[0], half: 15}, 0)
	r, d := must(trend.NewReader()), trend.distances[0]
	defer r.Close()
	slow := func(s engine.Support) (mean float64) {
		const side = 40
		w, h := s.Size()
		for i := range side * side {
			mean += d.at(d.ruler.Signed(orb.Point{s.Centre()[0] + w*((float64(i%side)+0.5)/side-0.5), s.Centre()[1] + h*((float64(i/side)+0.5)/side-0.5)})) / side / side
		}
		return mean
	}
	target, _ := parcel(r, square(250, 200, 80).ToPolygon())
	near(t, "a parcel on the road", target.Covariates[0], slow(target.Support), 2e-3)
	g, cut := grid.Grid{Left: 280, Top: 400, CellWidth: 10, CellHeight: 10, Cols: 3, Rows: 25}, 0
	for _, cell := range must(r.Cells(Cells{Grid: g}, g.Whole())).Targets {
		if near(t, "a cell", cell.Covariates[0], slow(cell.Support), 5e-3); spread(t, cell, 0) > 0 {
			cut++
		}
	}
	if cut == 0 || cut == g.Len() {
		t.Errorf("%d of %d cells have pieces", cut, g.Len())
	}
}

func TestCompositesHaveTheirAreasMeans(t *testing.T) {
	raster := fixture{gisio.Placement{0, 10, 0, 100, 0, -10}, gisio.CRS{}, 10, noise}.write(t)
	zones, _ := indexed([]string{"fill"}, orb.MultiPolygon{square(0, 0, 50).ToPolygon()})
	stack, _ := indexed(nil, orb.Point{45, 45})
	garden := square(35, 20, 40).ToPolygon()
	points, composites := scatter(square(0, 0, 100), 20), make([]engine.Composite, 20)
	points[3], composites[3] = orb.Point{55, 40}, engine.Composite{Area: engine.Parcel(orb.MultiPolygon{garden}), Aliquots: 5}
	sampled := must(Sample(Spec{Sources: append(numeric(raster), zones, stack), Degree: 2, DoubtDecay: true}, nil, points))
	sampled.Over(composites)
	r := must(must(sampled.Trend(list.Indices(20))).NewReader())
	defer r.Close()
	target, _ := parcel(r, garden)
	for term, c := range r.trend.Distances(r.trend.Covariates, list.Indices(20)) {
		near(t, c.Name, c.Values[3], target.Covariates[term], 1e-3)
	}
	near(t, "fill", target.Covariates[termOf(t, r.trend, "use=fill")], 15*30/1600.0, 1e-12)
}
