package job

import (
	"cmp"
	"context"
	"slices"
	"sync"
)

func (r *run) wantsCOG() bool { return r.Text(optFormat) == "cog" }

// close finishes the files side by side, since each COG is compressed anew.
func (m *rasters) close(r *run) error {
	const steps = 100 // for each file
	bands := slices.DeleteFunc(m.all(), func(b *band) bool { return b.writer == nil })
	if r.wantsCOG() {
		defer r.begin("cog", steps*len(bands), 0.1)()
	}
	errs := make([]error, len(bands))
	turns := make(chan struct{}, r.threads())
	var group sync.WaitGroup
	for i, b := range bands {
		turns <- struct{}{}
		group.Go(func() {
			defer func() { <-turns }()
			shown := 0
			errs[i] = b.writer.CloseContext(r.ctx, func(share float64) {
				if done := int(share * steps); done > shown {
					r.progress.Add(done - shown)
					shown = done
				}
			})
		})
	}
	group.Wait()
	return cmp.Or(errs...)
}

// abandon releases the files, so that they can be removed after an error.
func (m *rasters) abandon() {
	stopped, stop := context.WithCancel(context.Background())
	stop()
	for _, b := range m.all() {
		if b.writer != nil {
			_ = b.writer.CloseContext(stopped, nil) // the error that matters was returned already
		}
	}
}
