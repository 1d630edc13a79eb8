package command

import (
	"cmp"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// ProfileOutputs are those of [Task.DescribeDepth].
var ProfileOutputs = []output.File{
	{Name: "profile", Kind: "table", Path: "profile.csv", Label: "Profile", Help: "With --depths, the mean and the quartiles of the samples at each depth."},
	{Name: "variogram_vertical", Kind: "table", Path: "variogram_vertical.csv", Label: "Vertical variogram", Help: "With --depths, the semivariance of samples in one borehole, by the metres between them."},
}

// DescribeDepth stages the analyte's profile, and the vertical variogram of its
// samples on some scale. down is that of [depth.Variogram].
func (t Task) DescribeDepth(scaled engine.Samples, down func(float64) float64) (*result.Profile, error) {
	p := &result.Profile{Levels: depth.Profile(t.Analyte.Depths, t.Analyte.StandIns()), Bins: depth.Variogram(scaled, down)}
	if len(p.Bins) == 0 {
		t.Log.Notef("too few boreholes have samples at several depths to give a vertical variogram")
	}
	level := func(name string, of func(depth.Level) float64) gisio.Field {
		return gisio.RealField(name, list.Map(p.Levels, of))
	}
	bin := func(name string, of func(depth.Bin) float64) gisio.Field {
		return gisio.RealField(name, list.Map(p.Bins, of))
	}
	return p, cmp.Or(t.Out.WriteTable(ProfileOutputs[0].Path, []gisio.Field{
		level("top", func(l depth.Level) float64 { return l.Span.Top }), level("bottom", func(l depth.Level) float64 { return l.Span.Bottom }),
		level("middle", func(l depth.Level) float64 { return l.Middle }), gisio.IntegerField("n", list.Map(p.Levels, func(l depth.Level) int64 { return int64(l.Count) }), nil),
		level("mean", func(l depth.Level) float64 { return l.Mean }), level("q1", func(l depth.Level) float64 { return l.Q1 }),
		level("median", func(l depth.Level) float64 { return l.Median }), level("q3", func(l depth.Level) float64 { return l.Q3 }),
	}), t.Out.WriteTable(ProfileOutputs[1].Path, []gisio.Field{
		gisio.IntegerField("pairs", list.Map(p.Bins, func(b depth.Bin) int64 { return int64(b.Pairs) }), nil),
		bin("distance", func(b depth.Bin) float64 { return b.Distance }), bin("gamma", func(b depth.Bin) float64 { return b.Gamma }), bin("model", func(b depth.Bin) float64 { return b.Model }),
	}))
}
