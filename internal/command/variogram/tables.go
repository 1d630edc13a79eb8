package variogram

import (
	"errors"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/output"
)

func writeTables(out output.Folder, f *finding, directional bool) error {
	err := errors.Join(
		out.WriteTable(outVariogram.Path, binFields(f.Description, directional)),
		out.WriteTable(outVariogramMap.Path, mapFields(f.Map)),
		out.WriteTable(outVariogramCloud.Path, cloudFields(f.Cloud, f.analyte.Label)))
	if err != nil || len(f.Candidates) == 0 {
		return err
	}
	return out.WriteTable(outVariogramFits.Path, fitFields(f))
}

func binFields(d variogram.Description, directional bool) []gisio.Field {
	type bin = variogram.Bin
	bins, directions := d.Bins, slices.Repeat([]float64{math.NaN()}, len(d.Bins))
	if directional {
		bins, directions = slices.Concat(d.Directions...), nil
		for k, along := range d.Directions {
			directions = append(directions, slices.Repeat(d.View.Azimuths[k:k+1], len(along))...)
		}
	}
	column := func(name string, value func(bin) float64) gisio.Field {
		return gisio.RealField(name, list.Map(bins, value))
	}
	return []gisio.Field{
		gisio.IntegerField("pairs", list.Map(bins, func(b bin) int64 { return int64(b.Pairs) }), nil),
		column("distance", func(b bin) float64 { return b.Distance }),
		column("gamma", func(b bin) float64 { return b.Gamma }),
		column("gamma_robust", func(b bin) float64 { return b.Robust }),
		column("gamma_relative", func(b bin) float64 { return b.Relative }),
		column("covariance", func(b bin) float64 { return b.Covariance }),
		column("correlation", func(b bin) float64 { return b.Correlation }),
		column("lag_low", func(b bin) float64 { return b.Low }),
		column("lag_high", func(b bin) float64 { return b.High }),
		gisio.RealField("direction", directions),
	}
}

func mapFields(cells []variogram.MapCell) []gisio.Field {
	type cell = variogram.MapCell
	return []gisio.Field{
		gisio.RealField("dx", list.Map(cells, func(c cell) float64 { return c.East })),
		gisio.RealField("dy", list.Map(cells, func(c cell) float64 { return c.North })),
		gisio.IntegerField("pairs", list.Map(cells, func(c cell) int64 { return int64(c.Pairs) }), nil),
		gisio.RealField("gamma", list.Map(cells, func(c cell) float64 { return c.Gamma })),
	}
}

func cloudFields(cloud []variogram.Pair, label func(sample int) string) []gisio.Field {
	type pair = variogram.Pair
	return []gisio.Field{
		gisio.TextField("first", list.Map(cloud, func(p pair) string { return label(p.First) })),
		gisio.TextField("second", list.Map(cloud, func(p pair) string { return label(p.Second) })),
		gisio.RealField("distance", list.Map(cloud, func(p pair) float64 { return p.Distance })),
		gisio.RealField("gamma", list.Map(cloud, func(p pair) float64 { return p.Gamma })),
	}
}

func fitFields(f *finding) []gisio.Field {
	type candidate = variogram.Candidate
	return []gisio.Field{
		gisio.TextField("variogram", list.Map(f.Candidates, func(c candidate) string { return c.Model.String() })),
		gisio.TextField("transform", slices.Repeat([]string{string(f.TransformSetting)}, len(f.Candidates))),
		gisio.BooleanField("chosen", list.Map(f.Candidates, func(c candidate) bool { return c.Chosen }), nil),
		gisio.RealField("score", list.Map(f.Candidates, f.lead)),
		gisio.RealField("nugget", list.Map(f.Candidates, func(c candidate) float64 { return c.Model.Nugget })),
		gisio.RealField("sill", list.Map(f.Candidates, func(c candidate) float64 { return c.Model.Sill() })),
		gisio.RealField("practical_range", list.Map(f.Candidates, func(c candidate) float64 { return c.Model.PracticalRange() })),
	}
}
