package explore

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

func (a analysis) examine(ctx context.Context, t command.Task) (_ *finding, err error) {
	defer t.Meter.Begin("explore", 0, 0.4)()
	v := t.Analyte
	values := withStandIns(v, t.Log)
	f := &finding{
		analyte: v, breaks: a.classes.breaks(values.Z),
		hasNegatives: slices.Min(v.Z) < 0, isConstant: slices.Min(v.Z) == slices.Max(v.Z), isOnLine: isOnLine(v.X, v.Y),
	}
	if f.chosen, err = model.ChooseTransform(ctx, v.Samples, a.model); err != nil {
		return nil, err
	}
	t.Log.Choices = append(t.Log.Choices, f.chosen.Choices...)
	if f.weighted, err = a.weigh(values, t.Log); err != nil {
		return nil, err
	}
	f.measured = distributionOf(values, f.weighted.At(v.X, v.Y))
	if f.scaled = f.measured; f.isTransformed() {
		if f.scaled, err = a.transformed(values, f.chosen); err != nil {
			return nil, err
		}
	}
	if f.ground, err = a.decluster(ctx, v, values.Z, t.Log); err != nil {
		return nil, err
	}
	f.statistics = statisticsOf(f.measured, f.ground, f.hasNegatives)
	f.contrast, err = a.compare(ctx, v, f.scaled.Samples, f.chosen)
	return f, err
}

// withStandIns returns the samples with a number for every censored result.
func withStandIns(v *survey.Analyte, log *note.Log) engine.Samples {
	values := engine.Samples{X: v.X, Y: v.Y, Z: v.StandIns()}
	if v.Above != nil {
		log.Notef("only the choice of a transform models the results over range: the statistics and maps count each at its limit")
	}
	if v.Censored != nil && slices.Contains(v.NonDetect, true) {
		log.Notef("only the choice of a transform models the non-detects: the statistics and maps count each as half its detection limit")
	}
	return values
}

// isOnLine reports whether the sites spread 100 times as far along one axis as across it.
func isOnLine(x, y []float64) bool {
	xx, yy, xy := stat.Variance(x, nil), stat.Variance(y, nil), stat.Covariance(x, y, nil)
	return !(xx*yy-xy*xy > 1e-4*(xx+yy)*(xx+yy))
}

func (a analysis) weigh(values engine.Samples, log *note.Log) (*explore.Weighted, error) {
	weighted, err := explore.NewWeighted(values, a.kernel, a.bandwidth)
	if err != nil {
		return nil, fmt.Errorf("%v: %w", optBandwidth, err)
	}
	if a.bandwidth == (gwr.Bandwidth{}) {
		log.Choose("bandwidth", weighted.Bandwidth().String(), "twice the root of the number of samples, kept from 20 to 100")
	} else if a.bandwidth.Neighbours > values.Len() {
		log.Notef("%v %v is more than there are samples, so all %d are used", optBandwidth, a.bandwidth, values.Len())
	}
	return weighted, nil
}

func distributionOf(values engine.Samples, locals []explore.Local) distribution {
	means := list.Map(locals, func(l explore.Local) float64 { return l.Mean })
	deviations := list.Map(locals, func(l explore.Local) float64 { return l.SD })
	quartiles := explore.Summarise(deviations, nil)
	return distribution{values, explore.Summarise(values.Z, nil), spread{means, deviations, stat.Correlation(means, deviations, nil), quartiles.Q3 / quartiles.Q1}}
}

func scaleOf(m *model.Model) transform.BoxCox {
	return transform.BoxCox{Lambda: m.Lambda, Shift: m.Shift}
}

func scoresOf(values []float64, chosen *model.Model) []float64 {
	// Zeros stand at half the least other value, where a logarithm exists.
	floor := slices.Min(slices.DeleteFunc(slices.Clone(values), func(z float64) bool { return z <= 0 })) / 2
	return list.Map(values, func(z float64) float64 { return scaleOf(chosen).Score(max(z, floor)) })
}

func (a analysis) transformed(values engine.Samples, chosen *model.Model) (distribution, error) {
	values.Z = scoresOf(values.Z, chosen)
	weighted, err := explore.NewWeighted(values, a.kernel, a.bandwidth)
	if err != nil {
		return distribution{}, err
	}
	return distributionOf(values, weighted.At(fewEnough(values.X), fewEnough(values.Y))), nil
}

// chartStep is the stride through n points that keeps a chart light.
func chartStep(n int) int { return (n + 1999) / 2000 }

func fewEnough(values []float64) (few []float64) {
	for i := 0; i < len(values); i += chartStep(len(values)) {
		few = append(few, values[i])
	}
	return few
}

// decluster weights each sample by the area of its Voronoi cell.
func (a analysis) decluster(ctx context.Context, v *survey.Analyte, values []float64, log *note.Log) (g ground, err error) {
	if g.outline, err = outlineOf(v, log); err != nil {
		return g, err
	}
	box := g.outline.Bound()
	rings, err := explore.Voronoi(ctx, v.X, v.Y, box.Pad(geo.Diagonal(box)/100), a.run.Threads)
	if err != nil {
		return g, err
	}
	if g.cells, err = gisio.ClipRings(ctx, rings, g.outline); err != nil {
		return g, err
	}
	g.areas = make([]float64, len(g.cells))
	var outside []string
	for i, cell := range g.cells {
		if cell == nil {
			outside = append(outside, v.Label(i))
		} else {
			g.areas[i] = planar.Area(cell)
		}
	}
	if outside != nil {
		log.Notef("the declustered statistics give no weight to %s, since other samples are nearer to all of the site: %s", note.Count(len(outside), "sample"), note.FirstFew(outside))
	}
	g.area, g.declustered = floats.Sum(g.areas), explore.Summarise(values, g.areas)
	return g, nil
}

func outlineOf(v *survey.Analyte, log *note.Log) (outline orb.MultiPolygon, err error) {
	if v.Site.Mask == nil {
		log.Choose("outline", "the samples' convex hull, grown by half their spacing", "no --mask gives the site's own")
		return orb.MultiPolygon{{explore.Outline(v.X, v.Y)}}, nil
	}
	geometries, err := v.Site.Mask.In(v.Site.CRS)
	for _, g := range geometries {
		polygons, _ := g.(orb.MultiPolygon)
		outline = append(outline, polygons...)
	}
	return outline, err
}

func statisticsOf(measured distribution, g ground, hasNegatives bool) []statistic {
	// Negative values leave the coefficient of variation without meaning.
	variation := func(s explore.Summary) float64 {
		if hasNegatives {
			return math.NaN()
		}
		return s.CV()
	}
	var weighed []float64
	for i, area := range g.areas {
		if area > 0 {
			weighed = append(weighed, measured.Z[i])
		}
	}
	p, d, z := measured.Summary, g.declustered, measured.Z
	return []statistic{
		{"n", "Samples", float64(len(z)), float64(len(weighed))},
		{"min", "Least", slices.Min(z), slices.Min(weighed)},
		{"q1", "Lower quartile", p.Q1, d.Q1},
		{"median", "Median", p.Median, d.Median},
		{"q3", "Upper quartile", p.Q3, d.Q3},
		{"max", "Greatest", slices.Max(z), slices.Max(weighed)},
		{"mean", "Mean", p.Mean, d.Mean},
		{"sd", "Standard deviation", p.SD, d.SD},
		{"cv", "Coefficient of variation", variation(p), variation(d)},
		{"skewness", "Skewness", p.Skewness, d.Skewness},
	}
}

// compare takes the samples on the chosen scale.
func (a analysis) compare(ctx context.Context, v *survey.Analyte, scaled engine.Samples, chosen *model.Model) (c contrast, err error) {
	if v.Len() <= explore.ContrastNeighbours {
		unknown := slices.Repeat([]float64{math.NaN()}, v.Len())
		return contrast{Contrast: explore.Contrast{Around: unknown, Score: unknown}, medians: unknown, likeness: math.NaN()}, nil
	}
	if c.Contrast, err = explore.Contrasts(ctx, scaled, a.run.Threads); err != nil {
		return c, err
	}
	c.likeness = stat.Correlation(scaled.Z, c.Around, nil)
	if c.medians = c.Around; chosen.Transform != model.None {
		c.medians = list.Map(c.Around, scaleOf(chosen).Value)
	}
	for i, score := range c.Score {
		// A high detection limit does not show a high value.
		if score < -c.Limit && !v.OverRange[i] || score > c.Limit && !v.NonDetect[i] {
			c.outliers = append(c.outliers, i)
		}
	}
	slices.SortStableFunc(c.outliers, func(i, j int) int { return cmp.Compare(math.Abs(c.Score[j]), math.Abs(c.Score[i])) })
	return c, nil
}
