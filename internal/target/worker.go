package target

import (
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/drift"
)

// Worker is what one goroutine needs to go from places to predictions.
type Worker struct {
	// Reader is nil without a trend.
	Reader      *drift.Reader
	engine      engine.Worker
	predictions []engine.Prediction
}

// NewWorker takes a nil trend from a caller who brings the targets.
func NewWorker(trend *drift.Trend, predictor engine.Predictor) (w *Worker, err error) {
	if w = (&Worker{engine: predictor.NewWorker()}); trend != nil {
		w.Reader, err = trend.NewReader()
	}
	return w, err
}

// Close releases the covariates' files.
func (w *Worker) Close() error {
	if w.Reader != nil {
		w.Reader.Close()
	}
	return nil
}

// Predict returns a prediction for each target of the batch, valid until the
// next call. Only the targets that have all their covariates reach the engine.
func (w *Worker) Predict(batch drift.Batch) []engine.Prediction {
	if cap(w.predictions) < len(batch.Targets) {
		w.predictions = make([]engine.Prediction, len(batch.Targets))
	}
	out := w.predictions[:len(batch.Targets)]
	live := 0
	for i, status := range batch.Status {
		if status&drift.Empty == 0 {
			if live != i {
				batch.Targets[live] = batch.Targets[i]
			}
			live++
		}
	}
	if live > 0 {
		w.engine.Predict(batch.Targets[:live], out[:live])
	}
	// Going backwards spreads the answers out without overwriting one unread.
	for i := len(out) - 1; i >= 0; i-- {
		if status := batch.Status[i]; status&drift.Empty != 0 {
			out[i] = engine.Empty(status)
		} else {
			if live--; live != i {
				out[i] = out[live]
			}
			out[i].Status |= status
		}
	}
	return out
}
