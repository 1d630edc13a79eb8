package engine

// Diagnostic names one quantity that a method works out for each target.
type Diagnostic struct {
	// Name is a lower-case identifier, such as "local_variance". A part that the
	// user named, such as a covariate, keeps its spelling.
	Name string
	// Meaning says what the quantity is, in a few words.
	Meaning string
}

// Diagnoser is a Predictor that can show its local quantities. They are on the
// scale that the method was fitted on, also behind a transform.
type Diagnoser interface {
	// Diagnostics lists the quantities. It may be empty.
	Diagnostics() []Diagnostic
	// NewDiagnosticWorker returns scratch space for one goroutine.
	NewDiagnosticWorker() DiagnosticWorker
}

// DiagnosticWorker works out diagnostics for one goroutine.
type DiagnosticWorker interface {
	// Diagnose sets out[k][i] to the k-th quantity at targets[i], or to NaN
	// where it has no value. The targets are as for [Worker.Predict].
	Diagnose(targets []Target, out [][]float64)
}

// DiagnoserOf returns p as a Diagnoser, which lists nothing if p is none.
func DiagnoserOf(p Predictor) Diagnoser {
	if d, ok := p.(Diagnoser); ok {
		return d
	}
	return noDiagnostics{}
}

type noDiagnostics struct{}

func (noDiagnostics) Diagnostics() []Diagnostic             { return nil }
func (noDiagnostics) NewDiagnosticWorker() DiagnosticWorker { return noDiagnostics{} }
func (noDiagnostics) Diagnose([]Target, [][]float64)        {}
