package job

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// Batch sizes do not depend on the threads, so that the results don't either.
const (
	parcelBatch = 32
	pointBatch  = 2048
)

// features are the parcels or the points of a run.
type features struct {
	*source
	survey       *survey
	parcels      bool
	noun         string
	layerOutput  Output
	tableOutput  Output
	batch        int
	samples      sampleIndex
	samplesReach float64
	// geometries are in the working CRS.
	geometries []orb.Geometry
	fields     *drift.Fields
	// adjacency is nil unless the method needs the parcels' neighbours.
	adjacency *adjacency
}

func (r *run) newFeatures(s *site, v *survey, layer *source) (f *features, err error) {
	f = &features{source: layer, survey: v, samples: newSampleIndex(v.X, v.Y), parcels: layer == s.parcels}
	if f.parcels {
		f.noun, f.layerOutput, f.tableOutput, f.batch = "parcel", outParcels, outParcelsTable, parcelBatch
	} else {
		f.noun, f.layerOutput, f.tableOutput, f.batch = "point", outPoints, outPointsTable, pointBatch
		f.samplesReach = hair(v.X, v.Y, s.working)
	}
	if f.geometries, err = layer.geometriesIn(s.working); err != nil {
		return nil, err
	}
	if f.fields, err = v.trend.Fields(layer.layer); err != nil {
		return nil, err
	}
	if f.fields != nil {
		r.warn(f.fields.Warnings...)
	}
	return f, nil
}

func (f *features) files() []string {
	return []string{f.layerOutput.File, f.tableOutput.File, styleOf(f.layerOutput.File)}
}

func (f *features) predict(r *run, fitted *model.Model, share float64) error {
	defer r.begin(f.noun+"s", len(f.geometries), share)()
	results := r.newColumns(len(f.geometries))
	if f.parcels && fitted.NeedsNeighbours(true) {
		f.adjacency = newAdjacency(f.geometries)
	}
	local := r.diagnosticsOf(fitted, f.parcels)
	localColumns := results.diagnosticColumns(local)
	start := func() (grid.Worker[[]int, struct{}], error) {
		w, err := newWorker(f.survey.trend, fitted.Predictor(f.parcels))
		return &featureWorker{w, f, results, local.newWorker(), localColumns}, err
	}
	err := units[[]int, struct{}]{
		name: f.noun + "s", tasks: slices.Chunk(spatialOrder(f.geometries), f.batch), start: start,
		size: func(rows []int) int { return len(rows) }, fields: results.storedFields, added: results.addedFields,
	}.run(r)
	if err != nil || r.division.isPartial() {
		return err
	}
	return f.finish(r, results, fitted.MethodName(f.parcels))
}

// finish takes the results of all rows to the summary, the report and the files.
func (f *features) finish(r *run, results *columns, method string) error {
	for _, row := range f.layer.Repaired {
		results.status[row] |= engine.Repaired
	}
	if err := f.judge(r, results); err != nil {
		return err
	}
	if err := f.summarise(r, results, method); err != nil {
		return err
	}
	f.present(r, results)
	return f.write(r, results)
}

type featureWorker struct {
	worker
	features     *features
	results      *columns
	local        *diagnosticWorker
	localColumns [][]float64
}

func (f *features) supports(rows []int) []engine.Support {
	supports := make([]engine.Support, len(rows))
	for i, row := range rows {
		switch g := f.geometries[row].(type) {
		case orb.Point:
			supports[i] = engine.Point(g[0], g[1])
		case orb.MultiPolygon:
			supports[i] = engine.Parcel(g)
		default:
			supports[i] = engine.Point(math.NaN(), math.NaN())
		}
	}
	return supports
}

func (w *featureWorker) targets(rows []int) (drift.Batch, error) {
	f := w.features
	if f.adjacency != nil {
		return w.neighbourly.parcels(w.reader, f, rows)
	}
	return w.reader.Features(f.supports(rows), f.fields, rows)
}

// Do writes straight to the results, since no two batches share a row.
func (w *featureWorker) Do(rows []int, _ *struct{}) error {
	f := w.features
	for _, row := range rows {
		w.results.samples[row] = f.samples.count(f.geometries[row], f.samplesReach)
	}
	batch, err := w.targets(rows)
	if err != nil {
		return err
	}
	for k, column := range w.local.diagnose(batch) {
		for i, row := range rows {
			w.localColumns[k][row] = column[i]
		}
	}
	for i, p := range w.predict(batch) {
		w.results.set(rows[i], p)
	}
	return nil
}

func (f *features) summarise(r *run, results *columns, method string) error {
	t := newTally(method, f.survey)
	for row, pred := range results.pred {
		t.add(pred, results.status[row])
	}
	r.say(f.layerOutput.Label, "%d of %d predicted by %s", t.Predicted, t.Count, method)
	t.Classes, t.Withheld, t.LikelyOver = map[string]map[string]int{}, map[string]int{}, map[string]int{}
	for i, threshold := range results.thresholds {
		counts := map[string]int{verdict.Clean: 0, verdict.Uncertain: 0, verdict.Exceeds: 0}
		for _, class := range results.classes[i] {
			if class != "" {
				counts[class]++
			}
		}
		t.Classes[threshold.text] = counts
		r.say("", "against %s, at %.6g%% confidence: %d clean, %d uncertain, %d exceeding",
			threshold.text, 100*results.rule.Confidence, counts[verdict.Clean], counts[verdict.Uncertain], counts[verdict.Exceeds])
		withheld, likelyOver := results.overruled(i, verdict.Clean), results.overruled(i, verdict.Exceeds)
		if t.Withheld[threshold.text] = withheld; withheld > 0 {
			r.say("", "  clean is withheld from %d of the uncertain: class_note says why", withheld)
		}
		if t.LikelyOver[threshold.text] = likelyOver; likelyOver > 0 {
			r.say("", "  treat %d of the uncertain as exceeding: class_note says which", likelyOver)
			r.warn(likelyOverText(likelyOver, f.noun, threshold))
		}
	}
	return r.report(t, f.noun, f.survey)
}

func likelyOverText(n int, noun string, t level) string {
	return fmt.Sprintf("treat %s classed uncertain as over %s: the probability says so, and only the predicted value does not (see class_note)", count(n, noun), t.text)
}

func (f *features) write(r *run, results *columns) error {
	layer, renames := f.layer.WithFields(results.fields()...)
	layer.CRS = f.crs
	for _, rename := range renames {
		r.warnf("the field %q of %v is written as %q, since the result needs its name", rename.From, f.source, rename.To)
	}
	if err := r.stageLayer(f.layerOutput, layer); err != nil {
		return err
	}
	if err := r.stageFile(f.tableOutput, layer.WriteCSV); err != nil {
		return err
	}
	byClass, byValue := qml.Class, qml.Graduated
	if !f.parcels {
		byClass, byValue = qml.PointClass, qml.PointGraduated
	}
	if len(results.thresholds) > 0 {
		return r.out.WriteFile(styleOf(f.layerOutput.File), byClass(results.thresholds[0].field("class_")))
	}
	return r.out.WriteFile(styleOf(f.layerOutput.File), byValue("pred", results.pred))
}
