package job

import (
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

// The classes of a parcel or point against a threshold.
const (
	classClean     = "clean"
	classUncertain = "uncertain"
	classExceeds   = "exceeds"
)

// columns holds the result fields of a layer. Goroutines may set different rows.
type columns struct {
	thresholds, quantiles []level
	confidence            float64

	pred, variance, q05, q95, k []float64
	// exceedance and quantile have a column for each level.
	exceedance, quantile [][]float64
	samples              []int64
	status               []engine.Status
	// diagnostics has a column for each name.
	diagnostics     [][]float64
	diagnosticNames []string
}

func (r *run) newColumns(rows int) *columns {
	column := func() []float64 { return make([]float64, rows) }
	c := &columns{
		thresholds: r.chanceThresholds(), quantiles: r.levels(optQuantile), confidence: r.Number(optConfidence),
		pred: column(), variance: column(), q05: column(), q95: column(), k: column(),
		samples: make([]int64, rows), status: make([]engine.Status, rows),
	}
	for range c.thresholds {
		c.exceedance = append(c.exceedance, column())
	}
	for range c.quantiles {
		c.quantile = append(c.quantile, column())
	}
	return c
}

// set keeps only numbers, since a simulated distribution is large.
func (c *columns) set(row int, p engine.Prediction) {
	c.pred[row], c.variance[row], c.status[row], c.k[row] = p.Value, p.Variance, p.Status, p.K
	if p.K == 0 {
		c.k[row] = math.NaN()
	}
	c.q05[row], c.q95[row] = p.Distribution.Quantile(0.05), p.Distribution.Quantile(0.95)
	for i, t := range c.thresholds {
		c.exceedance[i][row] = p.Distribution.Exceedance(t.value)
	}
	for i, q := range c.quantiles {
		c.quantile[i][row] = p.Distribution.Quantile(q.value)
	}
}

// storedFields lists what a ledger keeps of some rows.
func (c *columns) storedFields(rows []int, _ *struct{}) (fields []any) {
	numbers := slices.Concat([][]float64{c.pred, c.variance, c.q05, c.q95, c.k}, c.exceedance, c.quantile, c.diagnostics)
	for _, row := range rows {
		fields = append(fields, (*uint32)(&c.status[row]), &c.samples[row])
		for _, column := range numbers {
			fields = append(fields, &column[row])
		}
	}
	return fields
}

// classify returns "" where there is no probability.
func classify(exceedance, confidence float64) string {
	switch {
	case math.IsNaN(exceedance):
		return ""
	case exceedance >= confidence:
		return classExceeds
	case 1-exceedance >= confidence:
		return classClean
	}
	return classUncertain
}

// classes returns each row's class against the i-th threshold.
func (c *columns) classes(i int) []string {
	classes := make([]string, len(c.pred))
	for row, p := range c.exceedance[i] {
		classes[row] = classify(p, c.confidence)
	}
	return classes
}

func (l level) field(prefix string) string { return prefix + strings.ReplaceAll(l.text, ".", "_") }

func (c *columns) fields() []gisio.Field {
	status, empty := make([]string, len(c.pred)), make([]bool, len(c.pred))
	for row := range status {
		status[row], empty[row] = c.status[row].String(), math.IsNaN(c.pred[row])
	}
	fields := []gisio.Field{
		gisio.RealField("pred", c.pred), gisio.RealField("var", c.variance), gisio.RealField("q05", c.q05), gisio.RealField("q95", c.q95),
		gisio.IntegerField("samples", c.samples, nil), gisio.RealField("ck_k", c.k), gisio.TextField("status", status),
	}
	for i, t := range c.thresholds {
		above := make([]int64, len(c.pred))
		for row, pred := range c.pred {
			if pred > t.value {
				above[row] = 1
			}
		}
		fields = append(fields, gisio.RealField(t.field("p_gt_"), c.exceedance[i]),
			gisio.IntegerField(t.field("above_"), above, empty), gisio.TextField(t.field("class_"), c.classes(i)))
	}
	for i, q := range c.quantiles {
		fields = append(fields, gisio.RealField(q.field("quantile_"), c.quantile[i]))
	}
	for k, name := range c.diagnosticNames {
		fields = append(fields, gisio.RealField(diagnosticPrefix+name, c.diagnostics[k]))
	}
	return fields
}
