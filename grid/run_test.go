package grid

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
)

// fake is a worker that answers with the tile's column, and counts the open ones.
type fake struct {
	open     *atomic.Int32
	do       func(Tile) error
	closeErr error
}

func (f fake) Do(t Tile, result *int) error { *result = t.Col; return f.do(t) }
func (f fake) Close() error                 { f.open.Add(-1); return f.closeErr }

func runFake(ctx context.Context, t *testing.T, worker fake, consume func(Tile, *int) error) error {
	t.Helper()
	worker.open = new(atomic.Int32)
	err := Run(ctx, Grid{Cols: 500, Rows: 1}.Tiles(1), 3, func() (Worker[Tile, int], error) {
		worker.open.Add(1)
		return worker, nil
	}, consume)
	if n := worker.open.Load(); n != 0 {
		t.Errorf("%d workers are left open", n)
	}
	return err
}

func TestRunKeepsOrderInBoundedMemory(t *testing.T) {
	next, buffers := 0, map[*int]bool{}
	uneven := fake{do: func(tile Tile) error {
		for range tile.Col * 7 % 11 {
			runtime.Gosched()
		}
		return nil
	}}
	err := runFake(t.Context(), t, uneven, func(tile Tile, result *int) error {
		if tile.Col != next || *result != next {
			t.Errorf("got tile %d with result %d, want %d", tile.Col, *result, next)
		}
		next, buffers[result] = next+1, true
		return nil
	})
	if err != nil || next != 500 || len(buffers) > 3*slotsPerWorker {
		t.Errorf("%d tiles in %d buffers: %v", next, len(buffers), err)
	}
}

func TestRunStopsAtTheFirstFailure(t *testing.T) {
	failure := errors.New("failure")
	for _, where := range []string{"worker", "panic", "consumer", "cancel", "close"} {
		ctx, cancel := context.WithCancelCause(t.Context())
		worker := fake{do: func(tile Tile) error {
			switch {
			case tile.Col != 100:
			case where == "worker":
				return failure
			case where == "panic":
				panic(failure)
			case where == "cancel":
				cancel(failure)
			}
			return nil
		}}
		if where == "close" {
			worker.closeErr = failure
		}
		last := 0
		err := runFake(ctx, t, worker, func(tile Tile, _ *int) error {
			if last = tile.Col; last == 100 && where == "consumer" {
				return failure
			}
			return nil
		})
		cancel(nil)
		if err == nil || !strings.Contains(err.Error(), "failure") || where != "close" && last > 100 {
			t.Errorf("%s: got %v after tile %d", where, err, last)
		}
	}
}

func TestRunReportsAWorkerThatCannotStart(t *testing.T) {
	failure := errors.New("failure")
	err := Run(t.Context(), Grid{Cols: 99, Rows: 1}.Tiles(1), 0, func() (Worker[Tile, int], error) { return nil, failure }, nil)
	if !errors.Is(err, failure) {
		t.Errorf("got %v", err)
	}
}
