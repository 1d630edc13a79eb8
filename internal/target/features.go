package target

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// Batch sizes do not depend on the threads, so that the results don't either.
const (
	ParcelBatch = 32
	PointBatch  = 2048
	drawnBatch  = 128
)

// Features are the parcels or the points to predict.
type Features struct {
	*survey.Source
	Parcels bool
	// Noun is "parcel" or "point".
	Noun string
	// Geometries are in the working CRS.
	Geometries []orb.Geometry
	// Fields holds the covariates that are fields, or is nil.
	Fields *drift.Fields

	file, table output.File
	batch       int
	// reach is the distance within which a sample is at a point.
	reach float64
}

// NewFeatures brings the site's parcels or points to an analyte.
func NewFeatures(a *survey.Analyte, source *survey.Source, log *note.Log) (f *Features, err error) {
	f = &Features{Source: source, Parcels: true, Noun: "parcel", file: output.Parcels, table: output.ParcelsTable, batch: ParcelBatch}
	if source != a.Site.Parcels {
		f = &Features{Source: source, Noun: "point", file: output.Points, table: output.PointsTable, batch: PointBatch, reach: a.SameSpot()}
	}
	if f.Geometries, err = source.In(a.Site.CRS); err != nil {
		return nil, err
	}
	if f.Fields, err = a.Trend.Fields(source.Layer); err != nil {
		return nil, note.Blame(source.Path, err)
	}
	if f.Fields != nil {
		log.Warn(f.Fields.Warnings...)
	}
	return f, nil
}

// Supports returns those of some rows. One without a geometry is nowhere.
func (f *Features) Supports(rows []int) []engine.Support {
	supports := make([]engine.Support, len(rows))
	for i, row := range rows {
		switch g := f.Geometries[row].(type) {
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

// featureSet fills the columns of features.
type featureSet struct {
	*Features
	targets     *Targets
	source      Source
	samples     *survey.Locator
	columns     *result.Columns
	diagnostics [][]float64
	// adjacency is nil unless the method needs the parcels' neighbours.
	adjacency *adjacency
}

// predictFeatures takes the given share of the run's remaining time.
func (t *Targets) predictFeatures(ctx context.Context, f *Features, source Source, to Destination, share float64) (*result.Features, error) {
	defer to.Meter.Begin(f.Noun+"s", len(f.Geometries), share)()
	a, local := t.analyte, source.diagnostics(to.Log)
	s := &featureSet{Features: f, targets: t, source: source, samples: a.NewLocator(), columns: result.NewColumns(t.settings.Question, a.Site.Units(), len(f.Geometries))}
	if s.diagnostics = s.columns.DiagnosticColumns(local.List); f.Parcels && source.Method.ReadsNeighbours {
		s.adjacency = newAdjacency(f.Geometries)
	}
	err := loop[[]int, struct{}]{set: s, source: source, diagnostics: local, to: to}.run(ctx, a.Trend, t.settings.Threads)
	if err != nil || to.isPartial() {
		return nil, err
	}
	for _, row := range f.Layer.Repaired {
		s.columns.Status[row] |= engine.Repaired
	}
	if err := s.judge(ctx, a, t.settings.Threads); err != nil {
		return nil, err
	}
	found := &result.Features{
		Columns: s.columns, Parcels: f.Parcels, Noun: f.Noun, File: f.file, Table: f.table, Layer: f.Layer, Geometries: f.Geometries,
		Areas: list.Map(f.Geometries, planar.Area), Tally: result.NewTally(source.Method, a),
	}
	countClasses(found, to.Log)
	if err := found.Tally.Close(f.Noun, a, source.Transform, to.Log); err != nil {
		return nil, err
	}
	return found, s.write(to)
}

// samplesIn returns the samples inside a parcel or at a point, at its depth.
func (s *featureSet) samplesIn(row int) []int {
	inside, depths := s.samples.Inside(s.Geometries[row], s.reach), s.targets.analyte.Depths
	if depths == nil {
		return inside
	}
	return list.Pick(inside, depth.Within(list.Pick(depths, inside), s.targets.depthOf(s.Features, row)))
}

func (s *featureSet) name() string          { return s.Noun + "s" }
func (s *featureSet) size(rows []int) int   { return len(rows) }
func (s *featureSet) rows(rows []int) []int { return rows }

// take has nothing to do, since the columns were filled in place.
func (s *featureSet) take([]int, *struct{}) error { return nil }

func (s *featureSet) pieces() iter.Seq[[]int] {
	if s.source.Draws > 0 {
		return slices.Chunk(list.Indices(len(s.Geometries)), min(s.batch, drawnBatch))
	}
	return slices.Chunk(geo.SpatialOrder(s.Geometries), s.batch)
}

func (s *featureSet) stored(rows []int, _ *struct{}) (fields, added []any) {
	c := s.columns
	numbers := slices.Concat([][]float64{c.Pred, c.Variance, c.Q05, c.Q95, c.K}, c.Exceedance, c.Quantile, c.Diagnostics)
	for _, row := range rows {
		fields, added = append(fields, (*uint32)(&c.Status[row]), &c.Samples[row]), append(added, &c.Mean[row])
		for _, column := range numbers {
			fields = append(fields, &column[row])
		}
	}
	return fields, added
}

type featureFiller struct {
	*featureSet
	reader      *drift.Reader
	neighbourly neighbourly
}

func (s *featureSet) newFiller(w *Worker) filler[[]int, struct{}] {
	return &featureFiller{featureSet: s, reader: w.Reader}
}

func (f *featureFiller) read(rows []int) (batch drift.Batch, _ float64, err error) {
	if f.adjacency != nil {
		batch, err = f.neighbourly.parcels(f.reader, f.Features, f.adjacency, rows)
	} else {
		batch, err = f.reader.Features(f.Supports(rows), f.Fields, rows)
	}
	f.targets.lower(batch, f.Features, rows)
	return batch, 0, err
}

// fill writes straight to the columns, since no two batches share a row.
func (f *featureFiller) fill(rows []int, predictions []engine.Prediction, diagnostics [][]float64, _ *struct{}) {
	c := f.columns
	for i, row := range rows {
		c.Set(row, predictions[i])
		c.Samples[row] = int64(len(f.samplesIn(row)))
		for k, column := range diagnostics {
			f.diagnostics[k][row] = column[i]
		}
		for k := 0; f.source.Exceedance != nil && k < len(c.Exceedance); k++ {
			c.Exceedance[k][row] = f.source.Exceedance(&predictions[i], c.Rule.Limits[k].Value)
		}
	}
}

func countClasses(f *result.Features, log *note.Log) {
	t := f.Tally
	for row, pred := range f.Pred {
		t.Add(pred, f.Status[row])
	}
	t.Classes, t.Withheld, t.LikelyOver = map[string]map[string]int{}, map[string]int{}, map[string]int{}
	for i, limit := range f.Rule.Limits {
		counts := map[string]int{verdict.Clean: 0, verdict.Uncertain: 0, verdict.Exceeds: 0}
		for _, class := range f.Classes[i] {
			if class != "" {
				counts[class]++
			}
		}
		t.Classes[limit.Text], t.Withheld[limit.Text] = counts, f.Overruled(i, verdict.Clean)
		if t.LikelyOver[limit.Text] = f.Overruled(i, verdict.Exceeds); t.LikelyOver[limit.Text] > 0 {
			log.Warn(f.TreatAsOver(t.LikelyOver[limit.Text], limit))
		}
	}
}

func (s *featureSet) write(to Destination) error {
	layer, renames := s.Layer.WithFields(s.columns.Fields()...)
	layer.CRS = s.CRS
	for _, rename := range renames {
		to.Log.Notef("the field %q of %v is written as %q, since the result needs its name", rename.From, s.Source, rename.To)
	}
	byClass, byValue := qml.Class, qml.Graduated
	if !s.Parcels {
		byClass, byValue = qml.PointClass, qml.PointGraduated
	}
	var style qml.Style
	if limits := s.columns.Rule.Limits; len(limits) > 0 {
		style = byClass(limits[0].Field("class_"))
	} else {
		style = byValue("pred", s.columns.Pred)
	}
	if err := to.Out.WriteLayer(s.file.Path, layer, style); err != nil {
		return err
	}
	return to.Out.Stage(s.table.Path, layer.WriteCSV)
}
