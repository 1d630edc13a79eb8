package drift

import (
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
)

// The site is just south of the equator, where UTM northings are near 1e7.
const east, north = 500_000, 9_990_000

var site = square(east, north, 400)

func utm() gisio.CRS { return must(gisio.ParseCRS("EPSG:32731")) }

func fixtures() map[string]fixture {
	return map[string]fixture{
		"offset":   {gisio.Placement{east - 13, 17, 0, north + 431, 0, -11}, utm(), 45, noise},
		"south-up": {gisio.Placement{east - 13, 17, 0, north - 20, 0, 11}, gisio.CRS{}, 45, noise},
		"rotated":  {gisio.Placement{east - 250, 16, 12, north + 200, 12, -16}, utm(), 45, noise},
		"lon/lat":  {gisio.Placement{2.999, 0.00015, 0, -0.086, 0, -0.00015}, must(gisio.ParseCRS("EPSG:4326")), 45, noise},
		"fine":     {gisio.Placement{east, 1, 0, north + 400, 0, -1}, utm(), 400, noise},
	}
}

// supersample returns the mean and spread of a fixture on a regular sample of polygons.
func supersample(f fixture, polygons orb.MultiPolygon, n int) (mean, sd float64) {
	var points orb.MultiPoint
	b := polygons.Bound()
	for i := range n {
		// A golden-ratio lattice lines up with no raster.
		_, v := math.Modf((float64(i) + 0.5) * math.Phi)
		p := orb.Point{b.Left() + (float64(i)+0.5)/float64(n)*(b.Right()-b.Left()), b.Bottom() + v*(b.Top()-b.Bottom())}
		if planar.MultiPolygonContains(polygons, p) {
			points = append(points, p)
		}
	}
	return stat.PopMeanStdDev(slices.DeleteFunc(f.at(utm(), points), math.IsNaN), nil)
}

var holedParcel = orb.MultiPolygon{
	{
		{{east + 50, north + 60}, {east + 250, north + 90}, {east + 180, north + 170}, {east + 230, north + 280}, {east + 70, north + 240}, {east + 50, north + 60}},
		square(east+90, north+120, 55).ToRing(),
	},
	square(east+260, north+130, 31).ToPolygon(),
}

func TestValuesMatchSupersampling(t *testing.T) {
	for name, f := range fixtures() {
		t.Run(name, func(t *testing.T) {
			points := scatter(site, 50)
			r := newReader(t, Spec{Sources: numeric(f.write(t)), CRS: utm()}, points)
			if got, want := r.trend.Covariates[0].Values, slices.DeleteFunc(f.at(utm(), points), math.IsNaN); !slices.Equal(got, want) {
				t.Errorf("at the samples: got %v, want %v", got, want)
			}

			target, status := parcel(r, holedParcel...)
			mean, sd := supersample(f, holedParcel, 300_000)
			near(t, "the parcel's mean", target.Covariates[0], mean, 0.1)
			near(t, "the parcel's spread", spread(t, target, 0), sd, 0.03*sd)
			if status != 0 || len(target.Pieces) > 1024 {
				t.Errorf("status %v with %d pieces", status, len(target.Pieces))
			}

			cells := Cells{Grid: must(grid.New(square(east+150, north+150, 60), 30, 20)), CRS: utm()}
			for _, target := range must(r.Cells(cells, cells.Grid.Whole())).Targets {
				mean, sd := supersample(f, target.Support.Polygons(), 40_000)
				near(t, "a cell's mean", target.Covariates[0], mean, 0.1)
				near(t, "a cell's spread", spread(t, target, 0), sd, 0.25*sd)
			}
			cells.Points = true
			for i, target := range must(r.Cells(cells, cells.Grid.Whole())).Targets {
				near(t, "a centre", target.Covariates[0], f.at(utm(), orb.MultiPoint{cells.Grid.Centre(i%2, i/2)})[0], 0)
			}
		})
	}
}

func TestCellMeansMatchGdalwarp(t *testing.T) {
	if _, err := exec.LookPath("gdalwarp"); err != nil {
		t.Skip("gdalwarp is not installed")
	}
	f := fixtures()["offset"]
	f.value = func(col, row int) float64 {
		if col/5 == 2 && row/8 == 2 {
			return math.NaN()
		}
		return noise(col, row)
	}
	path, warped := f.write(t), filepath.Join(t.TempDir(), "warped.tif")
	must(exec.Command("gdalwarp", "-r", "average", "-ot", "Float64", "-tr", "25", "25", "-te", "500000", "9990000", "500400", "9990400", path, warped).Output())
	raster := must(gisio.OpenRaster(warped))
	defer raster.Close()
	r := newReader(t, Spec{Sources: numeric(path), CRS: utm()}, scatter(site, 20))
	batch := must(r.Cells(Cells{Grid: must(raster.Grid()), CRS: utm()}, raster.Whole()))
	for i, want := range must(raster.Read(raster.Whole(), nil)) {
		if math.IsNaN(want) != (batch.Status[i] == engine.NoCovariate) {
			t.Errorf("cell %d: status %v for %v", i, batch.Status[i], want)
		} else if !math.IsNaN(want) {
			near(t, "a mean", batch.Targets[i].Covariates[0], want, 1e-6)
		}
	}
	if !slices.Contains(batch.Status, engine.PartCovered) || !slices.Contains(batch.Status, engine.NoCovariate) {
		t.Error("the hole left no mark")
	}
}

func TestTargetsDoNotDependOnTheTileSize(t *testing.T) {
	all := fixtures()
	spec := Spec{Sources: numeric(all["offset"].write(t), all["rotated"].write(t), all["lon/lat"].write(t)), Degree: 2, CRS: utm()}
	r := newReader(t, spec, scatter(site, 50))
	for _, cells := range []Cells{
		{Grid: must(grid.New(site.Pad(60), 31, 43)), CRS: utm()},
		{Grid: grid.Grid{Left: 2.999, Top: -0.086, CellWidth: 0.00015, CellHeight: 0.00015, Cols: 20, Rows: 15}, CRS: all["lon/lat"].crs},
	} {
		cells.Mask = grid.NewMask(cells.Grid, orb.MultiPolygon{cells.Grid.Bound().Pad(-cells.Grid.CellWidth).ToPolygon()})
		describe := func(size int) []string {
			texts := make([]string, cells.Grid.Len())
			for tile := range cells.Grid.Tiles(size) {
				batch := must(r.Cells(cells, tile))
				for i, target := range batch.Targets {
					text := batch.Status[i].String()
					if batch.Status[i]&Empty == 0 {
						spread(t, target, 0)
						text += fmt.Sprint(target)
					}
					texts[(tile.Row+i/tile.Cols)*cells.Grid.Cols+tile.Col+i%tile.Cols] = text
				}
			}
			return texts
		}
		if whole := describe(100); !slices.Equal(whole, describe(1)) || !slices.Equal(whole, describe(7)) || whole[0] != "masked" {
			t.Errorf("the targets differ on %+v", cells.Grid)
		}
	}
}

func TestOwnLatticeGivesCellValuesWithoutPieces(t *testing.T) {
	for _, rowStep := range []float64{-0.1, 0.1} {
		f := fixture{gisio.Placement{1e7 + 0.3, 0.1, 0, 1e7 + 0.7, 0, rowStep}, gisio.CRS{}, 70, noise}
		path := f.write(t)
		raster := must(gisio.OpenRaster(path))
		cells := Cells{Grid: must(raster.Grid())}
		raster.Close()
		r := newReader(t, Spec{Sources: numeric(path), Degree: 1}, scatter(cells.Grid.Bound(), 20))
		cells.Grid.Left -= 0.2
		batch := must(r.Cells(cells, cells.Grid.Whole()))
		for i, target := range batch.Targets {
			want := f.at(gisio.CRS{}, orb.MultiPoint{target.Support.Centre()})[0]
			if math.IsNaN(want) && batch.Status[i] == engine.NoCovariate {
				continue
			}
			if batch.Status[i] != 0 || target.Covariates[0] != want || target.Pieces != nil {
				t.Fatalf("cell %d: got %v (%v), want %v", i, target, batch.Status[i], want)
			}
		}
		if n := testing.AllocsPerRun(3, func() { must(r.Cells(cells, cells.Grid.Whole())) }); !(n <= 20) {
			t.Errorf("%v allocations for %d cells", n, cells.Grid.Len())
		}
	}
}

func TestPointOnAnEdgeBelongsToTheNextCell(t *testing.T) {
	f := fixture{gisio.Placement{1e7, 0.1, 0, 1e7, 0, -0.1}, gisio.CRS{}, 10, noise}
	var points []orb.Point
	for i := range 11 {
		points = append(points, orb.Point{1e7 + float64(i)/10, 1e7 - float64(i)/10})
	}
	sampled := must(Sample(Spec{Sources: numeric(f.write(t))}, nil, points))
	for i, v := range must(sampled.Trend(keptRows(sampled))).Covariates[0].Values {
		near(t, "a corner", v, noise(i, i), 0)
	}
	if sampled.Missing(9) != "" || sampled.Missing(10) == "" {
		t.Error("only the far corner is outside")
	}
}

func TestCrowdedSamplesGetTheirOwnCells(t *testing.T) {
	const side = 300 // so that some squares are crowded, and the one in the corner is not
	f := fixture{gisio.Placement{0, 1, 0, side, 0, -1}, gisio.CRS{}, side, noise}
	points := scatter(square(0, 0, side), 4000)
	sampled := must(Sample(Spec{Sources: numeric(f.write(t))}, nil, points))
	for i, v := range must(sampled.Trend(keptRows(sampled))).Covariates[0].Values {
		near(t, "a sample's covariate", v, noise(int(points[i][0]), int(side-points[i][1])), 0)
	}
}

func TestClassShares(t *testing.T) {
	// Stripes 100 wide of classes 7, 3, 5, then 9, which has no samples.
	f := fixture{gisio.Placement{0, 100, 0, 400, 0, -100}, gisio.CRS{}, 4, func(col, _ int) float64 { return []float64{7, 3, 5, 9}[col] }}
	r := newReader(t, Spec{Sources: []Source{{Name: f.write(t), Raster: true, Classes: true}}}, scatter(square(0, 0, 300), 30))
	if c := r.trend.Covariates; len(c) != 2 || c[0].Name != "cover=5" || c[1].Name != "cover=7" {
		t.Fatalf("got %v", c)
	}
	for _, c := range []struct {
		left, side, five, seven float64
		status                  engine.Status
	}{
		{10, 50, 0, 1, 0},
		{75, 200, 0.375, 0.125, 0},
		{-50, 200, 0, 2. / 3, engine.PartCovered},
		{220, 100, 1, 0, engine.PartCovered},
		{280, 100, 0, 0, engine.UnknownClass},
		{400, 100, 0, 0, engine.NoCovariate},
	} {
		target, status := parcel(r, square(c.left, 50, c.side).ToPolygon())
		if status != c.status {
			t.Errorf("%v: got %v", c, status)
		} else if status&Empty == 0 {
			near(t, "class 5", target.Covariates[0], c.five, 1e-12)
			near(t, "class 7", target.Covariates[1], c.seven, 1e-12)
			if status == 0 {
				near(t, "the spread of a dummy", spread(t, target, 1), math.Sqrt(c.seven*(1-c.seven)), 1e-12)
			}
		}
	}
	batch := must(r.Features([]engine.Support{engine.Point(350, 9), engine.Point(math.NaN(), 0), engine.Point(250, 9)}, nil, nil))
	if !slices.Equal(batch.Status, []engine.Status{engine.UnknownClass, engine.NoGeometry, 0}) || !slices.Equal(batch.Targets[2].Covariates, []float64{1, 0}) {
		t.Errorf("got %v", batch)
	}
}

func TestAwkwardParcelsKeepFewPieces(t *testing.T) {
	f := fixtures()["fine"]
	r := newReader(t, Spec{Sources: numeric(f.write(t)), Degree: 1, CRS: utm()}, scatter(site, 20))
	var islands []orb.Polygon
	var sum float64
	for i := range 3000 {
		col, row := i%60*6, i/60*7
		islands, sum = append(islands, square(east+float64(col), north+399.25-float64(row), 0.5).ToPolygon()), sum+noise(col, row)
	}
	thread := orb.Polygon{{{east + 1, north + 1}, {east + 399, north + 390}, {east + 399, north + 390.001}, {east + 1, north + 1}}}
	for i, polygons := range [][]orb.Polygon{islands, {thread}} {
		target, status := parcel(r, polygons...)
		if status != 0 || len(target.Pieces) > 1024 || !(spread(t, target, 0) >= 20) {
			t.Errorf("parcel %d: status %v with %d pieces", i, status, len(target.Pieces))
		}
		if i == 0 {
			near(t, "the islands' mean", target.Covariates[0], sum/3000, 1e-9)
		}
	}
}

func TestPolynomialIsAveragedExactly(t *testing.T) {
	r := newReader(t, Spec{Degree: 2}, append(scatter(site, 20), site.Min, site.Max))
	// On the triangle (0,0), (1,0), (0,1): E x = 1/3, E x² = 1/6, E xy = 1/12.
	target, _ := parcel(r, orb.Polygon{{site.Center(), {east + 200, north + 400}, {east + 400, north + 200}, site.Center()}})
	for k, want := range []float64{1. / 3, 1. / 3, 1. / 6, 1. / 12, 1. / 6} {
		near(t, monomialNames[k], target.Covariates[k], want, 1e-10)
	}
	near(t, "the spread of x", spread(t, target, 0), math.Sqrt(1./18), 1e-3)

	// On [-1,0] x [0,1]: E x² = 1/3, E xy = -1/4.
	cells := Cells{Grid: must(grid.New(site, 200, 200))}
	for k, want := range []float64{-0.5, 0.5, 1. / 3, -0.25, 1. / 3} {
		near(t, monomialNames[k], must(r.Cells(cells, cells.Grid.Whole())).Targets[0].Covariates[k], want, 1e-12)
	}
	// A square of side 2 less a hole of side 1: E x² = (16/12 - 1/12) / 3.
	target, _ = parcel(r, orb.Polygon{site.ToRing(), site.Pad(-100).ToRing()})
	near(t, "x^2 round a hole", target.Covariates[2], 5./12, 1e-12)
}

func TestCellsInDegreesGetTheirSizeInMetres(t *testing.T) {
	r := newReader(t, Spec{CRS: must(gisio.ParseCRS("EPSG:32631"))}, scatter(site, 20))
	cells := Cells{Grid: grid.Grid{Left: 2.9995, Top: 60.0005, CellWidth: 0.001, CellHeight: 0.001, Cols: 1, Rows: 1}, CRS: must(gisio.ParseCRS("EPSG:4326"))}
	support := must(r.Cells(cells, cells.Grid.Whole())).Targets[0].Support
	// At 60°N a degree is 55.80 km of longitude and 111.41 km of latitude.
	if w, h := support.Size(); w != 55.8 || h != 111 {
		t.Errorf("got %v x %v", w, h)
	}
	near(t, "the easting of the central meridian", support.Centre()[0], 500_000, 1e-6)
}

func BenchmarkMillionCells(b *testing.B) {
	own := fixture{gisio.Placement{east, 0.4, 0, north + 400, 0, -0.4}, utm(), 1000, noise}
	other := own
	other.value = func(col, row int) float64 { return noise(row, col) }
	shifted := other
	shifted.placement[0] -= 0.1
	for name, second := range map[string]fixture{"own": other, "shifted": shifted, "lonlat": fixtures()["lon/lat"]} {
		b.Run(name, func(b *testing.B) {
			r := newReader(b, Spec{Sources: numeric(own.write(b), second.write(b)), CRS: utm()}, scatter(site, 50))
			cells := Cells{Grid: must(grid.New(site, 0.4, 0.4)), CRS: utm()}
			b.ReportAllocs()
			for b.Loop() {
				for tile := range cells.Grid.Tiles(128) {
					must(r.Cells(cells, tile))
				}
			}
		})
	}
}
