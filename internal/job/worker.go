package job

import (
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/drift"
)

// worker is what one goroutine needs to go from places to predictions.
type worker struct {
	reader      *drift.Reader
	engine      engine.Worker
	predictions []engine.Prediction
	neighbourly neighbourly
}

func newWorker(trend *drift.Trend, predictor engine.Predictor) (worker, error) {
	w := worker{engine: predictor.NewWorker()}
	var err error
	w.reader, err = trend.NewReader()
	return w, err
}

func (w *worker) Close() error {
	w.reader.Close()
	return nil
}

// predict returns a prediction for each target of the batch, valid until the
// next call. Only the targets that have all their covariates reach the engine.
func (w *worker) predict(batch drift.Batch) []engine.Prediction {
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
