package job

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/qml"
)

var (
	optDiagnostics = &option.Option{
		Name: "diagnostics", Group: "Local models", Kind: option.Switch, Advanced: true,
		Label: "Write diagnostics", Help: "Also write what the method found at each place, such as local coefficients and variances, as maps or fields.",
	}
	outDiagnostic = Output{
		Name: "diagnostic", Kind: "raster", File: diagnosticPrefix + "{}.tif", Each: optDiagnostics.Name, Styled: true,
		Label: "Diagnostic", Help: "A quantity that the method found at each cell, on the transformed scale.",
	}
)

const diagnosticPrefix = "diagnostic_"

// diagnostics are the local quantities to write. The zero value has none.
type diagnostics struct {
	source engine.Diagnoser
	// list has names that are fit for files and fields.
	list []engine.Diagnostic
}

// diagnosticsOf warns if diagnostics were asked for and the method has none.
func (r *run) diagnosticsOf(fitted *model.Model, parcels bool) diagnostics {
	if !r.Bool(optDiagnostics) {
		return diagnostics{}
	}
	source := fitted.Diagnoser(parcels)
	list := slices.Clone(source.Diagnostics())
	if len(list) == 0 {
		r.warnf("%v writes nothing for %s, which has no local quantities: ck, hked, gwr, hgwr and the mwk methods do", optDiagnostics, fitted.MethodName(parcels))
	}
	for k, name := range subfolderNames(mapped(list, func(d engine.Diagnostic) string { return d.Name })) {
		list[k].Name = name
	}
	return diagnostics{source, list}
}

// diagnosticWorker is one goroutine's part in the diagnostics.
type diagnosticWorker struct {
	engine  engine.DiagnosticWorker
	columns [][]float64
	live    []engine.Target
}

func (d diagnostics) newWorker() *diagnosticWorker {
	w := &diagnosticWorker{columns: make([][]float64, len(d.list))}
	if len(d.list) > 0 {
		w.engine = d.source.NewDiagnosticWorker()
	}
	return w
}

// diagnose returns a column for each quantity, valid until the next call. It must
// come before [worker.predict], which moves the batch's targets.
func (w *diagnosticWorker) diagnose(batch drift.Batch) [][]float64 {
	if w == nil || w.engine == nil {
		return nil
	}
	w.live = w.live[:0]
	for i, status := range batch.Status {
		if status&drift.Empty == 0 {
			w.live = append(w.live, batch.Targets[i])
		}
	}
	for k := range w.columns {
		w.columns[k] = slices.Grow(w.columns[k][:0], len(batch.Status))[:len(w.live)]
	}
	if len(w.live) > 0 {
		w.engine.Diagnose(w.live, w.columns)
	}
	for k, column := range w.columns {
		live := len(column)
		w.columns[k] = column[:len(batch.Status)]
		for i, status := range slices.Backward(batch.Status) {
			if status&drift.Empty != 0 {
				w.columns[k][i] = math.NaN()
			} else {
				live--
				w.columns[k][i] = column[live]
			}
		}
	}
	return w.columns
}

// addDiagnostics adds the bands that only the fitted model can name.
func (m *rasters) addDiagnostics(r *run, d diagnostics) error {
	for _, quantity := range d.list {
		b := &band{file: outDiagnostic.named(quantity.Name), description: quantity.Meaning, style: qml.Prediction}
		if err := r.out.Reserve(b.file, styleOf(b.file)); err != nil {
			return err
		}
		m.bands = append(m.bands, b)
	}
	return nil
}

// diagnosticColumns returns the result's column of each quantity. A new one starts empty.
func (c *columns) diagnosticColumns(d diagnostics) (found [][]float64) {
	for _, quantity := range d.list {
		k := slices.Index(c.diagnosticNames, quantity.Name)
		if k < 0 {
			k, c.diagnosticNames = len(c.diagnostics), append(c.diagnosticNames, quantity.Name)
			c.diagnostics = append(c.diagnostics, slices.Repeat([]float64{math.NaN()}, len(c.pred)))
		}
		found = append(found, c.diagnostics[k])
	}
	return found
}

// diagnoseHeldOut gives the held-out samples the diagnostics of each method's fit
// to all samples.
func (r *run) diagnoseHeldOut(v *validation, results *columns) (err error) {
	if !r.Bool(optDiagnostics) {
		return nil
	}
	batch := targetsAt(v.held.Samples)
	if r.Has(optTest) {
		if batch, err = r.testTargets(v); err != nil {
			return err
		}
	}
	for i, e := range v.entries {
		d := r.diagnosticsOf(e.fitted, false)
		into := results.diagnosticColumns(d)
		for k, column := range d.newWorker().diagnose(batch) {
			copy(into[k][i*v.held.Len():], column)
		}
	}
	return r.ctx.Err()
}
