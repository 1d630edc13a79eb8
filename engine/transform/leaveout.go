package transform

import (
	"context"
	"errors"

	"github.com/geokrige/geokrige-gis/engine"
)

// LeaveOneOut takes the method's own leave-one-out predictions back.
func (b *back) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	method, ok := b.inner.(engine.CrossValidator)
	if !ok {
		return nil, errors.ErrUnsupported
	}
	out, err := method.LeaveOneOut(ctx)
	w := &worker{back: b}
	for i := range out {
		w.takeBack(&engine.Target{}, &out[i])
	}
	return out, err
}
