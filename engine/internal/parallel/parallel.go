// Package parallel spreads numbered tasks over goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Do runs tasks 0 to count−1 on so many goroutines, or on all cores for 0. Each
// goroutine calls newWorker once. Do stops early, with ctx's error, if ctx ends.
// A task's panic is raised again in the caller, who can recover from it.
func Do(ctx context.Context, threads, count int, newWorker func() func(task int)) error {
	if threads <= 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	var next atomic.Int64
	var cause atomic.Pointer[any]
	run := func() {
		defer func() {
			if c := recover(); c != nil {
				cause.Store(&c)
				next.Store(int64(count))
			}
		}()
		work := newWorker()
		for task := next.Add(1) - 1; task < int64(count) && ctx.Err() == nil; task = next.Add(1) - 1 {
			work(int(task))
		}
	}
	var group sync.WaitGroup
	for range min(threads, count) - 1 {
		group.Go(run)
	}
	run()
	group.Wait()
	if c := cause.Load(); c != nil {
		panic(*c)
	}
	return ctx.Err()
}
