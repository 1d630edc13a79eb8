package drift

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
)

// must is for steps whose failure leaves nothing to test.
func must[T any](v T, err error) T {
	check(err)
	return v
}

func check(err error) {
	if err != nil {
		panic(err)
	}
}

// fixture is a raster of side x side cells, known by formula.
type fixture struct {
	placement gisio.Placement
	crs       gisio.CRS
	side      int
	value     func(col, row int) float64
}

func noise(col, row int) float64 { return float64((col*7919 + row*104729 + col*row*31) % 97) }

func (f fixture) write(t testing.TB) string {
	path := filepath.Join(t.TempDir(), "cover.tif")
	g := grid.Grid{Top: 9, CellWidth: 1, CellHeight: 1, Cols: f.side, Rows: f.side}
	values := make([]float32, g.Len())
	for i := range values {
		values[i] = float32(f.value(i%f.side, i/f.side))
	}
	w := must(gisio.CreateRaster(path, gisio.RasterSpec{Grid: g, CRS: f.crs}))
	check(w.Write(g.Whole(), values))
	check(w.Close())
	// The sidecar overrides the file's own placement, which can only be north-up.
	p := f.placement
	sidecar := fmt.Sprintf("<PAMDataset><GeoTransform>%v,%v,%v,%v,%v,%v</GeoTransform></PAMDataset>", p[0], p[1], p[2], p[3], p[4], p[5])
	check(os.WriteFile(path+".aux.xml", []byte(sidecar), 0o600))
	return path
}

// at returns the values at points given in crs.
func (f fixture) at(crs gisio.CRS, points orb.MultiPoint) []float64 {
	transformer := must(gisio.NewTransformer(crs, f.crs))
	defer transformer.Close()
	var values []float64
	for _, p := range transformer.Geometry(points).(orb.MultiPoint) {
		col, row := f.placement.Position(p)
		v := math.NaN()
		if min(col, row) >= 0 && max(col, row) < float64(f.side) {
			v = f.value(int(col), int(row))
		}
		values = append(values, v)
	}
	return values
}

func scatter(bound orb.Bound, n int) orb.MultiPoint {
	random := rand.New(rand.NewPCG(1, 2))
	points := make(orb.MultiPoint, n)
	for i := range points {
		points[i] = orb.Point{bound.Left() + random.Float64()*(bound.Right()-bound.Left()), bound.Bottom() + random.Float64()*(bound.Top()-bound.Bottom())}
	}
	return points
}

func square(left, bottom, side float64) orb.Bound {
	return orb.Bound{Min: orb.Point{left, bottom}, Max: orb.Point{left + side, bottom + side}}
}

func keptRows(s *Sampled) (rows []int) {
	for row := range s.points {
		if s.Missing(row) == "" {
			rows = append(rows, row)
		}
	}
	return rows
}

func newReader(t testing.TB, spec Spec, points []orb.Point) *Reader {
	sampled := must(Sample(spec, nil, points))
	r := must(must(sampled.Trend(keptRows(sampled))).NewReader())
	t.Cleanup(r.Close)
	return r
}

func numeric(paths ...string) (sources []Source) {
	for _, path := range paths {
		sources = append(sources, Source{Name: path, Raster: true})
	}
	return sources
}

func parcel(r *Reader, polygons ...orb.Polygon) (engine.Target, engine.Status) {
	batch := must(r.Features([]engine.Support{engine.Parcel(polygons)}, nil, nil))
	return batch.Targets[0], batch.Status[0]
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s: got %v, want %v within %v", what, got, want, tolerance)
	}
}

// spread returns the pieces' standard deviation in a term, after checking that
// they add up to the target.
func spread(t *testing.T, target engine.Target, term int) float64 {
	t.Helper()
	var total, mean, squares float64
	bound := target.Support.Polygons().Bound().Pad(1e-6)
	for _, p := range target.Pieces {
		d := p.Covariates[term] - target.Covariates[term]
		total, mean, squares = total+p.Share, mean+p.Share*d, squares+p.Share*d*d
		if !bound.Contains(p.Centre) {
			t.Errorf("a piece at %v is outside %v", p.Centre, bound)
		}
	}
	if len(target.Pieces) > 0 {
		near(t, "the sum of the shares", total, 1, 1e-12)
		near(t, "the pieces' mean less the target's", mean, 0, 1e-10)
	}
	return math.Sqrt(squares)
}
