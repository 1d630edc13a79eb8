package target

import (
	"context"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// Layers returns those that have a result of their own. Points alone have none.
func (t *Targets) Layers() []depth.Layer {
	if t.Cells == nil && t.analyte.Site.Parcels == nil {
		return nil
	}
	return t.settings.Layers
}

// in returns the targets of one layer, or with nil the points, which are at their own depths.
func (t *Targets) in(layer *depth.Layer) *Targets {
	part := *t
	part.layer, part.settings.Layers = layer, nil
	part.Features = slices.DeleteFunc(slices.Clone(t.Features), func(f *Features) bool { return f.Parcels != (layer != nil) })
	if layer == nil {
		part.Cells = nil
	}
	return &part
}

// depthOf returns that of a row of features, or of any cell if they are nil.
func (t *Targets) depthOf(f *Features, row int) engine.Depth {
	switch {
	case t.layer != nil:
		return t.layer.Depth
	case f != nil && f.Depths != nil:
		return f.Depths[row]
	}
	return engine.Depth{}
}

// lower moves a batch down to its depths.
func (t *Targets) lower(batch drift.Batch, f *Features, rows []int) {
	for i := 0; t.analyte.Depths != nil && i < len(batch.Targets); i++ {
		row := 0
		if f != nil {
			row = rows[i]
		}
		batch.Targets[i].Support = batch.Targets[i].Support.At(t.depthOf(f, row))
	}
}

func (t *Targets) layerFiles() []string {
	files := t.in(nil).Files()
	for _, layer := range t.Layers() {
		for _, name := range append(t.in(&layer).Files(), output.Job.Path, output.Record.Path, output.Report.Path) {
			files = append(files, layer.Folder+"/"+name)
		}
	}
	for _, limit := range t.settings.Question.Thresholds {
		files = append(files, DigFiles(limit, t.analyte.Site.Parcels != nil, t.Cells != nil)...)
	}
	return files
}

// warnOfReach says where the layers and the samples do not cover the same depths.
func (t *Targets) warnOfReach(log *note.Log) {
	a, layers := t.analyte, t.Layers()
	if layers == nil {
		return
	}
	sampled, whole := depth.Span(a.Depths), depth.Whole(layers)
	holes := depth.Boreholes(a.Samples)
	var unreached []string
	for _, layer := range layers {
		if len(depth.Reaching(holes, layer.Depth)) == 0 {
			unreached = append(unreached, depth.Text(layer.Depth))
		}
	}
	if unreached != nil {
		log.Warnf("no borehole was sampled through %s, since the samples are from %s: the values there are extrapolated, and no ground there is clean. Drill deeper, or correct --depths, which is in metres",
			note.FirstFew(unreached), depth.Text(sampled))
	}
	for _, limit := range t.settings.Question.Thresholds {
		if whole.Top > 0 {
			log.Warnf("the ground above %.6g m is not judged, so it may be over the limit where nothing is to be dug: start --depths at 0 to judge it", whole.Top)
		}
		if under := t.overAndUnder(list.Indices(a.Len()), limit.Value); under != nil {
			log.Warnf("the layers end at %.6g m, but deeper samples are over %s, so the depths to dig leave contamination behind: %s. Extend --depths to %.6g",
				whole.Bottom, a.WithUnit(limit.Text), note.FirstFew(list.Map(under, t.showSample)), sampled.Bottom)
		}
	}
}

// overAndUnder keeps the samples that are over a limit, and reach under the deepest layer.
func (t *Targets) overAndUnder(samples []int, limit float64) (kept []int) {
	a, deepest := t.analyte, t.settings.Layers[len(t.settings.Layers)-1]
	for _, i := range samples {
		if depth.IsUnder(a.Depths[i], deepest.Depth) && asEvidence(a, i).IsOver(limit) {
			kept = append(kept, i)
		}
	}
	return kept
}

func (t *Targets) showSample(i int) string {
	a := t.analyte
	return fmt.Sprintf("%s at %s (%s)", a.Show(a.Z[i]), depth.Text(a.Depths[i]), a.Label(i))
}

// layerDivision keeps a layer's pieces apart from those of the others.
type layerDivision struct {
	Division
	folder string
}

func (d layerDivision) Piece(set string, i, count int, compute func() ([]byte, error), restore func([]byte) error) error {
	return d.Division.Piece(d.folder+"/"+set, i, count, compute, restore)
}

// predictLayers starts with the deepest, so that a sink can know what lies under each.
func (t *Targets) predictLayers(ctx context.Context, sourceOf SourceOf, to Destination) (*result.Result, error) {
	layers, points := t.Layers(), t.in(nil)
	points.later = len(layers)
	r, err := points.Predict(ctx, sourceOf, to)
	if err != nil || layers == nil {
		return r, err
	}
	r.Layers = make([]*result.Result, len(layers))
	var remarks note.Remarks
	for i, layer := range slices.Backward(layers) {
		prefix, part := depth.Text(layer.Depth)+": ", t.in(&layer)
		own := Destination{Out: to.Out.Sub(layer.Folder), Meter: to.Meter, Log: to.Log.Fork(prefix)}
		if to.Division != nil {
			own.Division = layerDivision{to.Division, layer.Folder}
		}
		part.later = i * part.sets()
		if r.Layers[i], err = part.Predict(ctx, sourceOf, own); err != nil {
			return nil, fmt.Errorf("%s%w", prefix, err)
		}
		r.Layers[i].Layer = &result.Layer{Layer: layer, Log: own.Log}
		remarks = own.Log.Beyond(to.Log.Remarks, prefix).Plus(remarks)
	}
	to.Log.Remarks = to.Log.Plus(remarks) // they have been shown
	if to.isPartial() {
		return r, nil
	}
	return r, t.dig(ctx, r, to)
}
