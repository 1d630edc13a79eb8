package result

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// Columns holds the result fields of a layer. Goroutines may set different rows.
type Columns struct {
	Rule      verdict.Rule
	Quantiles []level.Level

	Pred, Variance, Q05, Q95, K []float64
	// Mean is the expected value, or NaN from a ledger that lacks it.
	Mean []float64
	// Exceedance has a column for each of the rule's limits, and Quantile for each quantile.
	Exceedance, Quantile [][]float64
	Samples              []int64
	Status               []engine.Status
	// Diagnostics has a column for each name.
	Diagnostics     [][]float64
	DiagnosticNames []string
	// Classes has a column for each limit. It and Notes are set by Judge.
	Classes [][]string
	Notes   []string
}

// NewColumns returns the columns that answer a question for so many rows.
func NewColumns(q Question, units geo.Units, rows int) *Columns {
	column := func() []float64 { return make([]float64, rows) }
	c := &Columns{
		Rule: q.Rule(units), Quantiles: q.Quantiles,
		Pred: column(), Variance: column(), Q05: column(), Q95: column(), K: column(),
		Samples: make([]int64, rows), Status: make([]engine.Status, rows),
		Mean: slices.Repeat([]float64{math.NaN()}, rows), Notes: make([]string, rows),
	}
	for range c.Rule.Limits {
		c.Exceedance, c.Classes = append(c.Exceedance, column()), append(c.Classes, make([]string, rows))
	}
	for range c.Quantiles {
		c.Quantile = append(c.Quantile, column())
	}
	return c
}

// Set keeps only numbers, since a simulated distribution is large.
func (c *Columns) Set(row int, p engine.Prediction) {
	c.Pred[row], c.Variance[row], c.Status[row], c.K[row] = p.Value, p.Variance, p.Status, p.K
	c.Mean[row] = p.Distribution.Mean
	if p.K == 0 {
		c.K[row] = math.NaN()
	}
	c.Q05[row], c.Q95[row] = p.Distribution.Quantile(0.05), p.Distribution.Quantile(0.95)
	for i, t := range c.Rule.Limits {
		c.Exceedance[i][row] = p.Distribution.Exceedance(t.Value)
	}
	for i, q := range c.Quantiles {
		c.Quantile[i][row] = p.Distribution.Quantile(q.Value)
	}
}

// Evidence returns what the model says of a row.
func (c *Columns) Evidence(row int) verdict.Evidence {
	return verdict.Evidence{Pred: c.Pred[row], Mean: c.Mean[row], Exceedance: list.Map(c.Exceedance, func(p []float64) float64 { return p[row] })}
}

// Judge sets a row's classes and note.
func (c *Columns) Judge(row int, e verdict.Evidence) {
	v := c.Rule.Judge(e)
	for i, class := range v.Classes {
		c.Classes[i][row] = class
	}
	if c.Notes[row] = v.Note; v.Unproven {
		c.Status[row] |= engine.Unproven
	}
}

// Overruled counts the rows that are uncertain against the i-th threshold,
// although their probability alone gives the class.
func (c *Columns) Overruled(i int, class string) (n int) {
	for row, p := range c.Exceedance[i] {
		if c.Classes[i][row] != class && c.Rule.ByChance(p) == class {
			n++
		}
	}
	return n
}

// Fields returns the columns as those of a layer.
func (c *Columns) Fields() []gisio.Field {
	status, empty := make([]string, len(c.Pred)), make([]bool, len(c.Pred))
	for row := range status {
		status[row], empty[row] = c.Status[row].String(), math.IsNaN(c.Pred[row])
	}
	fields := []gisio.Field{
		gisio.RealField("pred", c.Pred), gisio.RealField("var", c.Variance), gisio.RealField("q05", c.Q05), gisio.RealField("q95", c.Q95),
		gisio.IntegerField("samples", c.Samples, nil), gisio.RealField("ck_k", c.K), gisio.TextField("status", status),
	}
	for i, t := range c.Rule.Limits {
		above := make([]int64, len(c.Pred))
		for row, pred := range c.Pred {
			if pred > t.Value {
				above[row] = 1
			}
		}
		fields = append(fields, gisio.RealField(t.Field("p_gt_"), c.Exceedance[i]),
			gisio.IntegerField(t.Field("above_"), above, empty), gisio.TextField(t.Field("class_"), c.Classes[i]))
	}
	for i, q := range c.Quantiles {
		fields = append(fields, gisio.RealField(q.Field("quantile_"), c.Quantile[i]))
	}
	for k, name := range c.DiagnosticNames {
		fields = append(fields, gisio.RealField("diagnostic_"+name, c.Diagnostics[k]))
	}
	return append(fields, gisio.TextField("class_note", c.Notes))
}

// DiagnosticColumns returns the result's column of each quantity. A new one starts empty.
func (c *Columns) DiagnosticColumns(quantities []engine.Diagnostic) (found [][]float64) {
	for _, quantity := range quantities {
		k := slices.Index(c.DiagnosticNames, quantity.Name)
		if k < 0 {
			k, c.DiagnosticNames = len(c.Diagnostics), append(c.DiagnosticNames, quantity.Name)
			c.Diagnostics = append(c.Diagnostics, slices.Repeat([]float64{math.NaN()}, len(c.Pred)))
		}
		found = append(found, c.Diagnostics[k])
	}
	return found
}
