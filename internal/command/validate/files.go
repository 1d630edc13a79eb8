package validate

import (
	"slices"

	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/qml"
)

func (v validation) write(out output.Folder, thresholds []level.Level, log *note.Log) error {
	if err := out.WriteTable(outMetrics.Path, v.metricFields()); err != nil {
		return err
	}
	if len(thresholds) > 0 {
		if err := out.WriteTable(outThresholds.Path, v.thresholdFields(thresholds)); err != nil {
			return err
		}
	}
	if len(v.layers) > 0 {
		if err := out.WriteTable(outLayers.Path, v.layerFields()); err != nil {
			return err
		}
	}
	return v.writeHeldOut(out, log)
}

func (v validation) metricFields() []gisio.Field {
	score := func(name string, value func(*entry) float64) gisio.Field {
		return gisio.RealField(name, list.Map(v.entries, value))
	}
	return []gisio.Field{
		gisio.TextField("method", list.Map(v.entries, func(e *entry) string { return e.method })),
		gisio.IntegerField("n", list.Map(v.entries, func(e *entry) int64 { return int64(e.N) }), nil),
		score("mpe", func(e *entry) float64 { return e.MPE }),
		score("rmspe", func(e *entry) float64 { return e.RMSPE }),
		score("mape", func(e *entry) float64 { return e.MAPE }),
		score("rel_rmse", func(e *entry) float64 { return e.RelativeRMSE }),
		score("msdr", func(e *entry) float64 { return e.MSDR }),
		score("err_corr", func(e *entry) float64 { return e.ErrorCorrelation }),
		score("g_stat", func(e *entry) float64 { return e.G }),
		score("pci_width", func(e *entry) float64 { return e.Width }),
		score("mean_rank", func(e *entry) float64 { return e.rank.Mean }),
		score("sd_rank", func(e *entry) float64 { return e.rank.SD }),
		score("crps", func(e *entry) float64 { return e.CRPS }),
		score("coverage_90", func(e *entry) float64 { return e.Coverage(0.9) }),
	}
}

func (v validation) thresholdFields(thresholds []level.Level) []gisio.Field {
	type scores = validate.ThresholdScores
	var methods []string
	var limits []float64
	var rows []scores
	for i, t := range thresholds {
		for _, e := range v.entries {
			methods, limits, rows = append(methods, e.method), append(limits, t.Value), append(rows, e.thresholds[i])
		}
	}
	score := func(name string, value func(scores) float64) gisio.Field {
		return gisio.RealField(name, list.Map(rows, value))
	}
	number := func(name string, value func(scores) int) gisio.Field {
		return gisio.IntegerField(name, list.Map(rows, func(s scores) int64 { return int64(value(s)) }), nil)
	}
	return []gisio.Field{
		gisio.TextField("method", methods), gisio.RealField("threshold", limits),
		number("hits", func(s scores) int { return s.Hits }),
		number("misses", func(s scores) int { return s.Misses }),
		number("false_alarms", func(s scores) int { return s.FalseAlarms }),
		number("correct_negatives", func(s scores) int { return s.CorrectNegatives }),
		number("undecided", func(s scores) int { return s.Undecided }),
		score("hit_rate", func(s scores) float64 { return s.HitRate }),
		score("false_alarm_rate", func(s scores) float64 { return s.FalseAlarmRate }),
		score("bias_score", func(s scores) float64 { return s.Bias }),
		score("peirce", func(s scores) float64 { return s.Peirce }),
		score("brier", func(s scores) float64 { return s.Brier }),
	}
}

// writeHeldOut writes every held-out sample once for each method.
func (v validation) writeHeldOut(out output.Folder, log *note.Log) error {
	source, cases := v.held.Source, slices.Concat(list.Map(v.entries, func(e *entry) []validate.Case { return e.cases })...)
	layer, renames := source.Layer.Subset(slices.Repeat(v.held.Rows, len(v.entries))).WithFields(v.heldOutFields(cases)...)
	layer.CRS = source.CRS
	for _, rename := range renames {
		log.Notef("%v has a field %q, which the result needs: it is written as %q", source, rename.From, rename.To)
	}
	if err := out.WriteLayer(outHeldOut.Path, layer, qml.PointGraduated("error", list.Map(cases, validate.Case.Residual))); err != nil {
		return err
	}
	return out.Stage(output.PointsTable.Path, layer.WriteCSV)
}

// heldOutFields takes the cases of all entries, in their order.
func (v validation) heldOutFields(cases []validate.Case) []gisio.Field {
	var methods []string
	var local []validate.LocalScores
	for _, e := range v.entries {
		methods, local = append(methods, slices.Repeat([]string{e.method}, len(e.cases))...), append(local, e.local...)
	}
	fields := []gisio.Field{
		gisio.TextField("method", methods),
		gisio.RealField("observed", list.Map(cases, func(c validate.Case) float64 { return c.Observed })),
		gisio.BooleanField("nondetect", slices.Repeat(v.held.NonDetect, len(v.entries)), nil),
		gisio.RealField("error", list.Map(cases, validate.Case.Residual)),
		gisio.RealField("std_error", list.Map(cases, validate.Case.StandardError)),
		gisio.RealField("z_score", list.Map(cases, func(c validate.Case) float64 { return c.Residual() / c.StandardError() })),
		gisio.RealField("abs_error", list.Map(cases, absoluteError)),
		gisio.RealField("local_g", list.Map(local, func(s validate.LocalScores) float64 { return s.G })),
		gisio.RealField("local_width", list.Map(local, func(s validate.LocalScores) float64 { return s.Width })),
	}
	if v.folds != nil {
		fields = append(fields, gisio.IntegerField("fold", slices.Repeat(v.foldNumbers(), len(v.entries)), nil))
	}
	return append(append(fields, v.columns.Fields()...), gisio.BooleanField("over_range", slices.Repeat(v.held.OverRange, len(v.entries)), nil))
}
