package job

import (
	"errors"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/qml"
)

func mapped[T, V any](items []T, value func(T) V) []V {
	values := make([]V, len(items))
	for i, item := range items {
		values[i] = value(item)
	}
	return values
}

func (r *run) writeValidation(v *validation) error {
	if err := r.writeTable(outMetrics, v.metricFields()); err != nil {
		return err
	}
	if r.Has(optThreshold) {
		if err := r.writeTable(outThresholds, v.thresholdFields(r.levels(optThreshold))); err != nil {
			return err
		}
	}
	return r.writeHeldOut(v)
}

func (v *validation) metricFields() []gisio.Field {
	score := func(name string, value func(*entry) float64) gisio.Field {
		return gisio.RealField(name, mapped(v.entries, value))
	}
	return []gisio.Field{
		gisio.TextField("method", mapped(v.entries, func(e *entry) string { return e.method })),
		gisio.IntegerField("n", mapped(v.entries, func(e *entry) int64 { return int64(e.N) }), nil),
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

func (v *validation) thresholdFields(thresholds []level) []gisio.Field {
	type scores = validate.ThresholdScores
	var methods []string
	var limits []float64
	var rows []scores
	for i, t := range thresholds {
		for _, e := range v.entries {
			methods, limits, rows = append(methods, e.method), append(limits, t.value), append(rows, e.thresholds[i])
		}
	}
	score := func(name string, value func(scores) float64) gisio.Field {
		return gisio.RealField(name, mapped(rows, value))
	}
	number := func(name string, value func(scores) int) gisio.Field {
		return gisio.IntegerField(name, mapped(rows, func(s scores) int64 { return int64(value(s)) }), nil)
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
func (r *run) writeHeldOut(v *validation) error {
	var cases []validate.Case
	var methods []string
	var local []validate.LocalScores
	for _, e := range v.entries {
		local = append(local, e.local...)
		cases, methods = append(cases, e.cases...), append(methods, slices.Repeat([]string{e.method}, len(e.cases))...)
	}
	results := r.newColumns(len(cases))
	for row, c := range cases {
		results.set(row, c.Prediction)
		results.judge(row, results.evidence(row))
	}
	if err := r.diagnoseHeldOut(v, results); err != nil {
		return err
	}
	if r.Has(optTest) {
		samples, reach := newSampleIndex(r.survey.X, r.survey.Y), hair(r.survey.X, r.survey.Y, r.site.working)
		for row := range cases {
			i := row % v.held.Len()
			results.samples[row] = samples.count(orb.Point{v.held.X[i], v.held.Y[i]}, reach)
		}
	}
	fields := []gisio.Field{
		gisio.TextField("method", methods),
		gisio.RealField("observed", mapped(cases, func(c validate.Case) float64 { return c.Observed })),
		gisio.BooleanField("nondetect", slices.Repeat(v.held.nonDetect, len(v.entries)), nil),
		gisio.RealField("error", mapped(cases, validate.Case.Residual)),
		gisio.RealField("std_error", mapped(cases, validate.Case.StandardError)),
		gisio.RealField("z_score", mapped(cases, func(c validate.Case) float64 { return c.Residual() / c.StandardError() })),
		gisio.RealField("abs_error", mapped(cases, absoluteError)),
		gisio.RealField("local_g", mapped(local, func(s validate.LocalScores) float64 { return s.G })),
		gisio.RealField("local_width", mapped(local, func(s validate.LocalScores) float64 { return s.Width })),
	}
	if v.fold != nil {
		fields = append(fields, gisio.IntegerField("fold", slices.Repeat(v.fold, len(v.entries)), nil))
	}
	fields = append(append(fields, results.fields()...), gisio.BooleanField("over_range", slices.Repeat(v.held.overRange, len(v.entries)), nil))
	layer, renames := v.source.layer.Subset(slices.Repeat(v.held.rows, len(v.entries))).WithFields(fields...)
	layer.CRS = v.source.crs
	for _, rename := range renames {
		r.warnf("%v has a field %q, which the result needs: it is written as %q", v.source, rename.From, rename.To)
	}
	geoPackage, err := r.out.Path(outPoints.File)
	if err != nil {
		return err
	}
	table, err := r.out.Path(outPointsTable.File)
	if err != nil {
		return err
	}
	style := qml.PointGraduated("error", mapped(cases, validate.Case.Residual))
	return errors.Join(layer.WriteGeoPackage(geoPackage, outPoints.Name), layer.WriteCSV(table), r.out.WriteFile(styleOf(outPoints.File), style))
}
