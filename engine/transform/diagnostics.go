package transform

import "github.com/geokrige/geokrige-gis/engine"

// Diagnostics are the method's own, and stay on the transformed scale.
func (b *back) Diagnostics() []engine.Diagnostic { return engine.DiagnoserOf(b.inner).Diagnostics() }

func (b *back) NewDiagnosticWorker() engine.DiagnosticWorker {
	return engine.DiagnoserOf(b.inner).NewDiagnosticWorker()
}
