// Package target takes predictions of cells, parcels and points through one
// loop to their files, whether a model or a simulation makes them.
package target

import (
	"context"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// Settings say what to predict, and what to ask of it.
type Settings struct {
	Grid     GridSettings
	Question result.Question
	// Layers is nil for a flat run.
	Layers []depth.Layer
	// Contours is nil for none.
	Contours *ContourLevels
	// COG makes the maps Cloud Optimized GeoTIFFs.
	COG bool
	// Digest keeps what a report shows of the maps.
	Digest  bool
	Threads int
}

// Targets are all that one analyte is predicted on.
type Targets struct {
	// Features has the parcels, then the points.
	Features []*Features
	// Cells is nil without maps.
	Cells *Grid

	analyte  *survey.Analyte
	settings Settings
	// ground is nil without a limit, so that nothing can be clean.
	ground *Ground
	// layer is set in those of one layer, which so many sets of targets will follow.
	layer *depth.Layer
	later int
}

// Prepare does everything about the targets that can fail on bad input, so that
// nobody waits for a fit to hear of it.
func Prepare(a *survey.Analyte, s Settings, log *note.Log) (t *Targets, err error) {
	t = &Targets{analyte: a, settings: s}
	if len(s.Question.Rule(a.Site.Units()).Limits) > 0 {
		t.ground = GroundOf(a)
	}
	for _, source := range []*survey.Source{a.Site.Parcels, a.Site.Points} {
		if source == nil {
			continue
		}
		features, err := NewFeatures(a, source, log)
		if err != nil {
			return nil, err
		}
		t.Features = append(t.Features, features)
	}
	if t.Cells, err = ChooseGrid(a.Site, s.Grid, log); err == nil && t.Cells == nil && s.Contours != nil {
		err = engine.InputErrorf("--contours traces a map, but only parcels or points are predicted: give a grid with --cell or --like")
	}
	if err == nil {
		t.warnOfReach(log)
	}
	return t, err
}

// Files names every output that Predict may stage, but for a source's own maps.
func (t *Targets) Files() (files []string) {
	if t.settings.Layers != nil {
		return t.layerFiles()
	}
	styled := func(path string) { files = append(files, path, output.StyleOf(path)) }
	for _, f := range t.Features {
		styled(f.file.Path)
		files = append(files, f.table.Path)
	}
	if t.Cells == nil {
		return files
	}
	for _, m := range t.maps() {
		styled(m.Path)
	}
	if styled(output.Status.Path); t.settings.Contours != nil {
		styled(output.Contours.Path)
		for _, threshold := range t.settings.Question.Thresholds {
			styled(output.Zone.Named(threshold.Text))
		}
	}
	return files
}

// Source is where the predictions of one set of targets come from.
type Source struct {
	model.Fitted
	Transform model.Transform
	// Diagnostics writes the local quantities too.
	Diagnostics bool
	// Maps are written after the usual ones.
	Maps []Map
	// Draws, unless 0, is the number of values that each prediction holds. Batches
	// are then smaller, and features come in the order of their file.
	Draws int
	// Exceedance, if not nil, gives a feature's probability in place of its distribution.
	Exceedance func(p *engine.Prediction, limit float64) float64
	// Sink, if not nil, also gets every batch.
	Sink Sink
}

// Sink sees a batch's predictions, and its targets' areas in the working CRS,
// on the goroutine that made them. Rows is nil for cells. What it returns is
// called in the order of the batches.
type Sink func(rows []int, areas []float64, predictions []engine.Prediction) func() error

// Destination is where predictions go.
type Destination struct {
	Out   output.Folder
	Meter *progress.Meter
	Log   *note.Log
	// Division is nil if no piece is kept for, or taken from, another process.
	Division Division
}

// SourceOf gives the source of one set of targets, just before they are predicted.
// The features are nil for cells, and the layer for points and in a flat run.
type SourceOf func(*Features, *depth.Layer) Source

func (t *Targets) sets() int {
	if t.Cells != nil {
		return len(t.Features) + 1
	}
	return len(t.Features)
}

// Predict stages the outputs of all targets. Under a partial division the result is empty.
func (t *Targets) Predict(ctx context.Context, sourceOf SourceOf, to Destination) (*result.Result, error) {
	if t.settings.Layers != nil {
		return t.predictLayers(ctx, sourceOf, to)
	}
	r, left := result.Of(t.analyte, t.settings.Question), t.sets()+t.later
	for i, f := range t.Features {
		found, err := t.predictFeatures(ctx, f, sourceOf(f, t.layer), to, 1/float64(left-i))
		if err != nil {
			return nil, err
		} else if found != nil {
			r.Features, r.Tallies[f.Noun+"s"] = append(r.Features, found), found.Tally
		}
	}
	if t.Cells == nil {
		return r, nil
	}
	var err error
	if r.Cells, err = t.predictCells(ctx, sourceOf(nil, t.layer), to); r.Cells != nil {
		r.Tallies["cells"] = r.Cells.Tally
	}
	return r, err
}
