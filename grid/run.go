package grid

import (
	"context"
	"fmt"
	"iter"
	"runtime"
	"runtime/debug"
	"sync"
)

// Worker computes tasks, such as tiles or batches of parcels, for one goroutine.
type Worker[Task, Result any] interface {
	// Do stores the task's answer in result. That is the zero value, or one
	// that has been consumed and whose buffers may be reused.
	Do(task Task, result *Result) error
	// Close releases what the worker holds.
	Close() error
}

// slot carries one task from the caller to a worker and back.
type slot[Task, Result any] struct {
	task   Task
	result Result
	done   chan struct{}
}

// slotsPerWorker is how far the workers may run ahead of a slow task.
const slotsPerWorker = 4

// Run computes the tasks on the given number of goroutines, or on one for each
// core if that is below 1. Each goroutine makes, uses and closes its own worker.
//
// The results go to consume on the caller's goroutine, in the order of the
// tasks, and are reused after it returns. At most four results a goroutine
// exist at once. Run stops at the first error, panic in a worker, or
// cancellation, and returns it once every worker is closed.
func Run[Task, Result any](ctx context.Context, tasks iter.Seq[Task], threads int,
	newWorker func() (Worker[Task, Result], error), consume func(Task, *Result) error,
) (err error) {
	if threads < 1 {
		threads = runtime.GOMAXPROCS(0)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	todo := make(chan *slot[Task, Result], threads*slotsPerWorker)
	var workers sync.WaitGroup
	for range threads {
		workers.Go(func() {
			if err := work(ctx, todo, newWorker); err != nil {
				stop(err)
			}
		})
	}
	defer func() {
		close(todo)
		workers.Wait()
		err = context.Cause(ctx)
	}()
	if err := feed(ctx, tasks, todo, consume); err != nil {
		stop(err)
	}
	return nil
}

// feed keeps todo full, and consumes the results in order.
func feed[Task, Result any](ctx context.Context, tasks iter.Seq[Task], todo chan<- *slot[Task, Result], consume func(Task, *Result) error) error {
	finish := func(s *slot[Task, Result]) error {
		select {
		case <-s.done:
		case <-ctx.Done():
		}
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return consume(s.task, &s.result)
	}
	var pending []*slot[Task, Result]
	for task := range tasks {
		var s *slot[Task, Result]
		if len(pending) < cap(todo) {
			s = &slot[Task, Result]{done: make(chan struct{}, 1)}
		} else {
			s, pending = pending[0], pending[1:]
			if err := finish(s); err != nil {
				return err
			}
		}
		s.task = task
		pending = append(pending, s)
		todo <- s
	}
	for _, s := range pending {
		if err := finish(s); err != nil {
			return err
		}
	}
	return nil
}

// work is the life of one worker.
func work[Task, Result any](ctx context.Context, todo <-chan *slot[Task, Result], newWorker func() (Worker[Task, Result], error)) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = &panicError{cause, string(debug.Stack())}
		}
	}()
	worker, err := newWorker()
	if err != nil {
		return err
	}
	defer func() {
		if closeErr := worker.Close(); err == nil {
			err = closeErr
		}
	}()
	for s := range todo {
		if ctx.Err() != nil {
			break
		}
		if err := worker.Do(s.task, &s.result); err != nil {
			return err
		}
		s.done <- struct{}{}
	}
	return nil
}

// panicError is a worker's panic. A caller that wants one line cuts off its Stack.
type panicError struct {
	cause any
	stack string
}

func (e *panicError) Error() string { return fmt.Sprintf("internal error: %v\n%s", e.cause, e.stack) }
func (e *panicError) Stack() string { return e.stack }
