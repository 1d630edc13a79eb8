package predict

import (
	"context"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/footprint"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/target"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// digger finds the deepest dig over all analytes that have a limit.
type digger struct {
	target.DigMap
	// joints has that of each analyte's first limit, and then those of the limits that all so far share.
	joints []*joint
	// unmapped has, for each analyte without a map, the dig that it asks of a place.
	unmapped []func(engine.Support) verdict.Dig
}

// joint is a dig that gathers those of several analytes.
type joint struct {
	result.Dig
	paths []string
}

func newDigger(site *survey.Site, settings target.Settings, geometries []orb.Geometry, to target.Destination) (d *digger, err error) {
	d = &digger{DigMap: target.DigMap{Site: site, Settings: settings, To: to}}
	// Each analyte tells how the grid was chosen.
	if d.Cells, err = target.ChooseGrid(site, settings.Grid, new(note.Log)); err != nil {
		return nil, err
	}
	d.start(level.Level{}, geometries)
	return d, to.Out.Reserve(target.DigFiles(level.Level{}, false, d.Cells != nil)...)
}

func (d *digger) start(limit level.Level, geometries []orb.Geometry) {
	j := &joint{Dig: result.Dig{Limit: limit, Bottom: depth.Whole(d.Settings.Layers).Bottom, Geometries: geometries}}
	if geometries != nil {
		j.Parcels = make([]verdict.Dig, len(geometries))
	}
	d.joints = append(d.joints, j)
}

func (d *digger) add(digs []*result.Dig, isFirst bool) {
	for k := 0; isFirst && k < len(digs); k++ {
		d.start(digs[k].Limit, d.joints[0].Geometries)
	}
	d.joints = slices.DeleteFunc(d.joints, func(j *joint) bool {
		k := slices.IndexFunc(digs, func(own *result.Dig) bool { return j.Limit.Text == "" || own.Limit == j.Limit })
		if k < 0 {
			return true
		}
		for row, own := range digs[k].Parcels {
			j.Parcels[row].Join(own)
		}
		if digs[k].Cells != nil {
			j.paths = append(j.paths, digs[k].Cells.Path)
		}
		return false
	})
}

// addUnmapped takes a layer for clean only where the analyte is under its limit, and its samples reach.
func (d *digger) addUnmapped(a *survey.Analyte, under bool) {
	var gauges []*footprint.Gauge
	if under {
		ground := target.GroundOf(a)
		gauges = list.Map(d.Settings.Layers, func(l depth.Layer) *footprint.Gauge { return ground.At(l.Depth).NewGauge() })
	}
	digOn := func(s engine.Support) (dig verdict.Dig) {
		for i, layer := range d.Settings.Layers {
			if under && !verdict.IsFar(gauges[i].FarShare(s)) {
				dig.Add(layer.Bottom, verdict.Clean)
			} else {
				dig.Add(layer.Bottom, verdict.Uncertain)
			}
		}
		return dig
	}
	d.joints, d.unmapped = d.joints[:1], append(d.unmapped, digOn)
	for row, g := range d.joints[0].Geometries {
		if polygons, ok := g.(orb.MultiPolygon); ok {
			d.joints[0].Parcels[row].Join(digOn(engine.Parcel(polygons)))
		}
	}
}

// conclude stages the maps.
func (d *digger) conclude(ctx context.Context) (digs []*result.Dig, err error) {
	var others func(engine.Support) float64
	if d.unmapped != nil {
		others = func(s engine.Support) (most float64) {
			for _, digOn := range d.unmapped {
				most = max(most, digOn(s).Most())
			}
			return most
		}
	}
	for _, j := range d.joints {
		if j.paths != nil {
			if j.Cells, err = d.Deepest(ctx, j.Limit, j.paths, others); err != nil {
				return nil, err
			}
		}
		digs = append(digs, &j.Dig)
	}
	return digs, nil
}
