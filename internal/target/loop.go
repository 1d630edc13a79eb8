package target

import (
	"context"
	"encoding/binary"
	"iter"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// Division shares the pieces of a job among processes: its shards, or the tries of one run.
type Division interface {
	// Piece sees to the i-th of count pieces of a set. It calls compute and keeps
	// the data, or restore with data that was kept, or neither if the piece is another's.
	Piece(set string, i, count int, compute func() ([]byte, error), restore func([]byte) error) error
	// IsPartial reports whether the process leaves the result to another.
	IsPartial() bool
}

func (d Destination) isPartial() bool { return d.Division != nil && d.Division.IsPartial() }

// set is targets of one kind, in pieces. Values is what a piece leaves for take.
type set[Piece, Values any] interface {
	name() string
	pieces() iter.Seq[Piece]
	size(Piece) int
	// rows returns those of a piece's features, or nil.
	rows(Piece) []int
	// newFiller returns the set's part in one goroutine.
	newFiller(w *Worker) filler[Piece, Values]
	// stored lists the pointers to, and slices of, fixed-size numbers that make up
	// a piece, each slice with its final length. A record may lack all the added
	// ones, as the first release's do, and they are then left as they are.
	stored(Piece, *Values) (fields, added []any)
	// take gets the pieces in their order.
	take(Piece, *Values) error
}

type filler[Piece, Values any] interface {
	// read also returns the area that a point stands for.
	read(Piece) (batch drift.Batch, pointArea float64, err error)
	fill(piece Piece, predictions []engine.Prediction, diagnostics [][]float64, values *Values)
}

// shortCut is a filler that picks for itself which of a batch's targets to predict.
type shortCut[Piece, Values any] interface {
	fillFrom(Piece, drift.Batch, *Values) error
}

type numbered[Piece any] struct {
	piece Piece
	i     int
}

type outcome[Values any] struct {
	values Values
	sink   func() error
}

// loop computes, or finds, every piece of a set, and passes them on in order.
type loop[Piece, Values any] struct {
	set         set[Piece, Values]
	source      Source
	diagnostics Diagnostics
	to          Destination
	count       int
}

func (l loop[Piece, Values]) run(ctx context.Context, trend *drift.Trend, threads int) error {
	for range l.set.pieces() {
		l.count++
	}
	tasks := func(yield func(numbered[Piece]) bool) {
		i := 0
		for piece := range l.set.pieces() {
			if !yield(numbered[Piece]{piece, i}) {
				return
			}
			i++
		}
	}
	start := func() (grid.Worker[numbered[Piece], outcome[Values]], error) {
		w, err := NewWorker(trend, l.source.Predictor)
		if err != nil {
			return nil, err
		}
		return &looper[Piece, Values]{l, w, l.set.newFiller(w), l.diagnostics.NewWorker()}, nil
	}
	return grid.Run(ctx, tasks, threads, start, func(n numbered[Piece], o *outcome[Values]) error {
		defer l.to.Meter.Add(l.set.size(n.piece))
		if l.to.isPartial() {
			return nil
		}
		if o.sink != nil {
			if err := o.sink(); err != nil {
				return err
			}
		}
		return l.set.take(n.piece, &o.values)
	})
}

// looper is one goroutine of a loop.
type looper[Piece, Values any] struct {
	loop[Piece, Values]
	*Worker
	filler filler[Piece, Values]
	local  *DiagnosticWorker
}

func (l *looper[Piece, Values]) Do(n numbered[Piece], o *outcome[Values]) error {
	if l.to.Division == nil {
		return l.compute(n.piece, o)
	}
	return l.to.Division.Piece(l.set.name(), n.i, l.count, func() ([]byte, error) {
		if err := l.compute(n.piece, o); err != nil {
			return nil, err
		}
		fields, added := l.set.stored(n.piece, &o.values)
		return encodeFields(append(fields, added...))
	}, func(data []byte) (err error) {
		fields, added := l.set.stored(n.piece, &o.values)
		if data, err = decodeFields(data, fields); err == nil && len(data) > 0 {
			_, err = decodeFields(data, added)
		}
		return err
	})
}

func (l *looper[Piece, Values]) compute(piece Piece, o *outcome[Values]) error {
	batch, pointArea, err := l.filler.read(piece)
	if err != nil {
		return err
	}
	if own, ok := l.filler.(shortCut[Piece, Values]); ok {
		return own.fillFrom(piece, batch, &o.values)
	}
	var areas []float64
	if l.source.Sink != nil {
		areas = list.Map(batch.Targets, func(t engine.Target) float64 { return max(t.Support.Area(), pointArea) })
	}
	diagnostics := l.local.Diagnose(batch)
	predictions := l.Predict(batch)
	if l.filler.fill(piece, predictions, diagnostics, &o.values); l.source.Sink != nil {
		o.sink = l.source.Sink(l.set.rows(piece), areas, predictions)
	}
	return nil
}

func encodeFields(fields []any) (data []byte, err error) {
	for _, field := range fields {
		if data, err = binary.Append(data, binary.LittleEndian, field); err != nil {
			return nil, err
		}
	}
	return data, nil
}

func decodeFields(data []byte, fields []any) (rest []byte, err error) {
	for _, field := range fields {
		n, err := binary.Decode(data, binary.LittleEndian, field)
		if err != nil {
			return nil, err
		}
		data = data[n:]
	}
	return data, nil
}
