package drift

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
)

func wantInputError(t *testing.T, err error, text string) {
	t.Helper()
	if !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), text) {
		t.Errorf("got %v, want an input error with %q", err, text)
	}
}

func TestRedundantTermsAreNamedAndDropped(t *testing.T) {
	metres := fixtures()["offset"]
	feet, flat := metres, metres
	feet.value = func(col, row int) float64 { return 100 + noise(col, row)/0.3048 }
	flat.value = func(int, int) float64 { return 0.1 }
	var transect []orb.Point
	for i := range 30 {
		transect = append(transect, orb.Point{east + 10*float64(i), north + 7*float64(i)})
	}
	paths := []string{metres.write(t), feet.write(t), flat.write(t)}
	r := newReader(t, Spec{Sources: numeric(paths...), Degree: 1, CRS: utm()}, transect)
	if c := r.trend.Covariates; len(c) != 2 || c[0].Name != "cover" || c[1].Name != "x" {
		t.Fatalf("got %v", c)
	}
	for i, want := range []string{paths[1] + " is collinear with cover ", paths[2] + " is the same", "y is collinear with"} {
		if !strings.Contains(r.trend.Warnings[i], want) {
			t.Errorf("got %q, want %q", r.trend.Warnings[i], want)
		}
	}
	at := must(r.Features([]engine.Support{engine.Point(transect[4][0], transect[4][1])}, nil, nil)).Targets[0]
	for k, c := range r.trend.Covariates {
		near(t, c.Name, at.Covariates[k], c.Values[4], 0)
	}
}

func TestSamplesOffARasterGetTheLikelyCause(t *testing.T) {
	f := fixtures()["offset"]
	holes := f
	holes.value = func(int, int) float64 { return math.NaN() }
	for cause, c := range map[string]struct {
		fixture
		samples orb.Bound
	}{"swapped": {f, square(north, east, 400)}, "the CRS of each": {f, square(0, 0, 400)}, "nodata": {holes, site}} {
		sampled := must(Sample(Spec{Sources: numeric(c.write(t)), CRS: utm()}, nil, scatter(c.samples, 3)))
		wantInputError(t, sampled.CheckOverlap([]int{0, 1, 2}), cause)
	}
}

func TestMeasuredSurfaceIsRefusedAsClasses(t *testing.T) {
	source := Source{Name: fixtures()["offset"].write(t), Raster: true, Classes: true}
	sampled := must(Sample(Spec{Sources: []Source{source}}, nil, scatter(site, 40)))
	check(sampled.CheckOverlap(keptRows(sampled)))
	_, err := sampled.Trend(keptRows(sampled))
	wantInputError(t, err, "use --covariate")
}

func TestFieldCovariates(t *testing.T) {
	layer := func(depths []float64, soils ...string) *gisio.Layer {
		return &gisio.Layer{Geometries: make([]orb.Geometry, len(soils)), Fields: []gisio.Field{gisio.RealField("depth", depths), gisio.TextField("soil", soils)}}
	}
	spec := Spec{Sources: []Source{{Name: "depth"}, {Name: "soil", Classes: true}}}
	samples := layer([]float64{1, 2, 4, 8, math.NaN(), 3, 7}, "clay", "10", "2", "clay", "peat", "", "2.0")
	sampled := must(Sample(spec, samples, scatter(site, 7)))
	if sampled.Missing(4) != "depth" || sampled.Missing(5) != "soil" {
		t.Errorf("missing: %q, %q", sampled.Missing(4), sampled.Missing(5))
	}
	trend := must(sampled.Trend(keptRows(sampled)))
	if got := fmt.Sprint(trend.Covariates); got != "[{depth [1 2 4 8 7] 0} {soil=10 [0 1 0 0 0] 0} {soil=clay [1 0 0 1 0] 0}]" {
		t.Errorf("got %s", got)
	}

	r := must(trend.NewReader())
	defer r.Close()
	fields := must(trend.Fields(layer([]float64{5, 6, math.NaN()}, "peat", " clay", "2")))
	batch := must(r.Features(make([]engine.Support, 3), fields, []int{1, 0, 2}))
	if got := fmt.Sprint(batch.Targets[0].Covariates, batch.Status); got != "[6 0 1] [ok unknown_class no_covariate]" {
		t.Errorf("got %s", got)
	}

	_, err := trend.Fields(&gisio.Layer{})
	wantInputError(t, err, "must be a field of the targets")
	_, err = r.Cells(Cells{}, grid.Tile{})
	wantInputError(t, err, "cells do not have")
}
