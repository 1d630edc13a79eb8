package target

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
)

// Diagnostics are the local quantities to write. The zero value has none.
type Diagnostics struct {
	source engine.Diagnoser
	// List has names that are fit for files and fields.
	List []engine.Diagnostic
}

// DiagnosticsOf warns if the method has none.
func DiagnosticsOf(fitted model.Fitted, log *note.Log) Diagnostics {
	quantities := slices.Clone(fitted.Diagnoser.Diagnostics())
	if len(quantities) == 0 {
		log.Warnf("--diagnostics writes nothing for %s, which has no local quantities: ck, hked, gwr, hgwr and the mwk methods do", fitted.Method.Name)
	}
	for k, name := range output.SafeNames(list.Map(quantities, func(d engine.Diagnostic) string { return d.Name })) {
		quantities[k].Name = name
	}
	return Diagnostics{fitted.Diagnoser, quantities}
}

func (s Source) diagnostics(log *note.Log) Diagnostics {
	if !s.Diagnostics {
		return Diagnostics{}
	}
	return DiagnosticsOf(s.Fitted, log)
}

// DiagnosticWorker is one goroutine's part in the diagnostics.
type DiagnosticWorker struct {
	engine  engine.DiagnosticWorker
	columns [][]float64
	live    []engine.Target
}

// NewWorker returns scratch space for one goroutine.
func (d Diagnostics) NewWorker() *DiagnosticWorker {
	w := &DiagnosticWorker{columns: make([][]float64, len(d.List))}
	if len(d.List) > 0 {
		w.engine = d.source.NewDiagnosticWorker()
	}
	return w
}

// Diagnose returns a column for each quantity, valid until the next call. It must
// come before [Worker.Predict], which moves the batch's targets.
func (w *DiagnosticWorker) Diagnose(batch drift.Batch) [][]float64 {
	if w.engine == nil {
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
