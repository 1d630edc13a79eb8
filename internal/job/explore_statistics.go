package job

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/transform"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/model"
)

func (e *exploration) examine(bandwidth gwr.Bandwidth) error {
	defer e.begin("explore", 0, 0.4)()
	v := e.survey
	e.values = engine.Samples{X: v.X, Y: v.Y, Z: slices.Clone(v.Z)}
	for i, censored := range v.Censored {
		if censored && v.nonDetect[i] {
			e.values.Z[i] /= 2
		}
	}
	e.hasNegatives = slices.Min(v.Z) < 0
	if v.Above != nil {
		e.warnf("only the choice of a transform models the results over range: the statistics and maps count each at its limit")
	}
	if v.Censored != nil && slices.Contains(v.nonDetect, true) {
		e.warnf("only the choice of a transform models the non-detects: the statistics and maps count each as half its detection limit")
	}
	if err := e.chooseScale(); err != nil {
		return err
	}
	if err := e.weighLocally(bandwidth); err != nil {
		return err
	}
	if err := e.decluster(); err != nil {
		return err
	}
	return e.findOutliers()
}

// chooseScale applies the best of the named transforms.
func (e *exploration) chooseScale() (err error) {
	if e.chosen, err = model.ChooseTransform(e.ctx, e.survey.Samples, e.modelSettings()); err != nil {
		return err
	}
	e.record.Transform, e.record.Lambda, e.record.Shift = e.chosen.Transform, e.chosen.Lambda, e.chosen.Shift
	for _, c := range e.chosen.Choices {
		e.choose(c.What, c.Value, c.Why)
	}
	if e.scaled = e.values; e.chosen.Transform == "none" {
		return nil
	}
	// Zeros stand at half the least other value, where a logarithm exists.
	floor := slices.Min(slices.DeleteFunc(slices.Clone(e.values.Z), func(z float64) bool { return z <= 0 })) / 2
	e.scaled.Z = make([]float64, e.values.Len())
	for i, z := range e.values.Z {
		e.scaled.Z[i] = e.scale().Score(max(z, floor))
	}
	return nil
}

func (e *exploration) scale() transform.BoxCox {
	return transform.BoxCox{Lambda: e.chosen.Lambda, Shift: e.chosen.Shift}
}

func (e *exploration) weighLocally(bandwidth gwr.Bandwidth) (err error) {
	if e.weighted, err = explore.NewWeighted(e.values, e.kernel, bandwidth); err != nil {
		return fmt.Errorf("%v: %w", optExploreBandwidth, err)
	}
	if bandwidth == (gwr.Bandwidth{}) {
		e.choose("bandwidth", e.weighted.Bandwidth().String(), "twice the root of the number of samples, kept from 20 to 100")
	} else if bandwidth.Neighbours > e.values.Len() {
		e.warnf("%v %v is more than there are samples, so all %d are used", optExploreBandwidth, bandwidth, e.values.Len())
	}
	e.local = e.weighted.At(e.values.X, e.values.Y)
	if e.scaledLocal = e.local; e.chosen.Transform == "none" {
		return nil
	}
	scaled, err := explore.NewWeighted(e.scaled, e.kernel, bandwidth)
	if err == nil {
		e.scaledLocal = scaled.At(fewEnough(e.values.X), fewEnough(e.values.Y))
	}
	return err
}

// decluster weights each sample by the area of its Voronoi cell.
func (e *exploration) decluster() (err error) {
	if e.outline, err = e.siteOutline(); err != nil {
		return err
	}
	box := e.outline.Bound()
	rings, err := explore.Voronoi(e.ctx, e.values.X, e.values.Y, box.Pad(diagonal(box)/100), e.threads())
	if err != nil {
		return err
	}
	if e.cells, err = gisio.ClipRings(e.ctx, rings, e.outline); err != nil {
		return err
	}
	e.areas = make([]float64, len(e.cells))
	var outside []string
	for i, cell := range e.cells {
		if cell == nil {
			outside = append(outside, e.sampleLabel(i))
		} else {
			e.areas[i] = planar.Area(cell)
		}
	}
	if outside != nil {
		e.warnf("the declustered statistics give no weight to %s, since other samples are nearer to all of the site: %s", count(len(outside), "sample"), firstFew(outside))
	}
	e.plain, e.declustered = explore.Summarise(e.values.Z, nil), explore.Summarise(e.values.Z, e.areas)
	return nil
}

func (e *exploration) siteOutline() (outline orb.MultiPolygon, err error) {
	if e.site.mask == nil {
		e.choose("outline", "the samples' convex hull, grown by half their spacing", "no --mask gives the site's own")
		return orb.MultiPolygon{{explore.Outline(e.values.X, e.values.Y)}}, nil
	}
	geometries, err := e.site.mask.geometriesIn(e.site.working)
	for _, g := range geometries {
		polygons, _ := g.(orb.MultiPolygon)
		outline = append(outline, polygons...)
	}
	return outline, err
}

func (e *exploration) findOutliers() (err error) {
	if n := e.values.Len(); n <= explore.ContrastNeighbours {
		unknown := slices.Repeat([]float64{math.NaN()}, n)
		e.contrast = explore.Contrast{Around: unknown, Score: unknown}
		return nil
	}
	if e.contrast, err = explore.Contrasts(e.ctx, e.scaled, e.threads()); err != nil {
		return err
	}
	scores := e.contrast.Score
	for i, score := range scores {
		// A high detection limit does not show a high value.
		if score < -e.contrast.Limit && !e.survey.overRange[i] || score > e.contrast.Limit && !e.survey.nonDetect[i] {
			e.outliers = append(e.outliers, i)
		}
	}
	slices.SortStableFunc(e.outliers, func(a, b int) int { return cmp.Compare(math.Abs(scores[b]), math.Abs(scores[a])) })
	return nil
}

// around returns the median of a sample's neighbours, in the samples' unit.
func (e *exploration) around(i int) float64 {
	if median := e.contrast.Around[i]; e.chosen.Transform == "none" || math.IsNaN(median) {
		return median
	}
	return e.scale().Value(e.contrast.Around[i])
}
