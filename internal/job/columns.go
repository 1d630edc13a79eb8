package job

import (
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// columns holds the result fields of a layer. Goroutines may set different rows.
type columns struct {
	thresholds, quantiles []level
	rule                  verdict.Rule

	pred, variance, q05, q95, k []float64
	// mean is the expected value, or NaN from a ledger that lacks it.
	mean []float64
	// exceedance and quantile have a column for each level.
	exceedance, quantile [][]float64
	samples              []int64
	status               []engine.Status
	// diagnostics has a column for each name.
	diagnostics     [][]float64
	diagnosticNames []string
	// classes has a column for each threshold. It and notes are set by judge.
	classes [][]string
	notes   []string
}

func (r *run) newColumns(rows int) *columns {
	column := func() []float64 { return make([]float64, rows) }
	c := &columns{
		thresholds: r.chanceThresholds(), quantiles: r.levels(optQuantile), rule: newRule(r),
		pred: column(), variance: column(), q05: column(), q95: column(), k: column(),
		samples: make([]int64, rows), status: make([]engine.Status, rows),
		mean: slices.Repeat([]float64{math.NaN()}, rows), notes: make([]string, rows),
	}
	for range c.thresholds {
		c.exceedance, c.classes = append(c.exceedance, column()), append(c.classes, make([]string, rows))
	}
	for range c.quantiles {
		c.quantile = append(c.quantile, column())
	}
	return c
}

// set keeps only numbers, since a simulated distribution is large.
func (c *columns) set(row int, p engine.Prediction) {
	c.pred[row], c.variance[row], c.status[row], c.k[row] = p.Value, p.Variance, p.Status, p.K
	c.mean[row] = p.Distribution.Mean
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

// addedFields lists what a ledger keeps after storedFields.
func (c *columns) addedFields(rows []int) []any {
	return mapped(rows, func(row int) any { return &c.mean[row] })
}

// evidence returns what the model says of a row.
func (c *columns) evidence(row int) verdict.Evidence {
	return verdict.Evidence{Pred: c.pred[row], Mean: c.mean[row], Exceedance: mapped(c.exceedance, func(p []float64) float64 { return p[row] })}
}

// judge sets a row's classes and note.
func (c *columns) judge(row int, e verdict.Evidence) {
	v := c.rule.Judge(e)
	for i, class := range v.Classes {
		c.classes[i][row] = class
	}
	if c.notes[row] = v.Note; v.Unproven {
		c.status[row] |= engine.Unproven
	}
}

// overruled counts the rows that are uncertain against the i-th threshold,
// although their probability alone gives the class.
func (c *columns) overruled(i int, class string) (n int) {
	for row, p := range c.exceedance[i] {
		if c.classes[i][row] != class && c.rule.ByChance(p) == class {
			n++
		}
	}
	return n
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
			gisio.IntegerField(t.field("above_"), above, empty), gisio.TextField(t.field("class_"), c.classes[i]))
	}
	for i, q := range c.quantiles {
		fields = append(fields, gisio.RealField(q.field("quantile_"), c.quantile[i]))
	}
	for k, name := range c.diagnosticNames {
		fields = append(fields, gisio.RealField(diagnosticPrefix+name, c.diagnostics[k]))
	}
	return append(fields, gisio.TextField("class_note", c.notes))
}
