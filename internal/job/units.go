package job

import (
	"encoding/binary"
	"fmt"
	"iter"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
)

// units are the pieces that one set of targets is computed in.
type units[Task, Result any] struct {
	name  string
	tasks iter.Seq[Task]
	// size counts a task's targets.
	size    func(Task) int
	start   func() (grid.Worker[Task, Result], error)
	consume func(Task, *Result) error
	// fields lists the pointers to, and slices of, fixed-size numbers that make
	// up a task's result, each slice with its final length.
	fields func(Task, *Result) []any
	// added, if not nil, lists fields that follow those. A record may lack them
	// all, as the first release's do, and they are then left as they are.
	added func(Task) []any
}

func (u units[Task, Result]) addedFields(task Task) []any {
	if u.added == nil {
		return nil
	}
	return u.added(task)
}

type numbered[Task any] struct {
	task  Task
	key   string
	shard int
}

// run computes, or finds, every unit of the process, and passes them on in order.
func (u units[Task, Result]) run(r *run) error {
	d, count := r.division, 0
	for range u.tasks {
		count++
	}
	// Neighbouring tiles read the same blocks of the covariates, so a shard takes
	// them in runs, where that leaves enough runs to even the shards out.
	length := max(1, min(16, count/(8*d.share.Count)))
	tasks := func(yield func(numbered[Task]) bool) {
		i := 0
		for task := range u.tasks {
			if !yield(numbered[Task]{task, fmt.Sprintf("%s%s/%d", r.out.prefix, u.name, i), 1 + i/length%d.share.Count}) {
				return
			}
			i++
		}
	}
	start := func() (grid.Worker[numbered[Task], Result], error) {
		w, err := u.start()
		return &unitWorker[Task, Result]{w, u, d}, err
	}
	return grid.Run(r.ctx, tasks, r.threads(), start, func(n numbered[Task], result *Result) error {
		defer r.progress.Add(u.size(n.task))
		if d.isPartial() || u.consume == nil {
			return nil
		}
		return u.consume(n.task, result)
	})
}

type unitWorker[Task, Result any] struct {
	grid.Worker[Task, Result]
	units    units[Task, Result]
	division *division
}

func (w *unitWorker[Task, Result]) Do(n numbered[Task], result *Result) error {
	d := w.division
	s := d.work[n.shard]
	switch {
	case s == nil:
		return nil
	case s.Has(n.key):
		d.reused.Add(1)
		data, err := s.Get(n.key)
		if err != nil {
			return err
		}
		if data, err = decodeFields(data, w.units.fields(n.task, result)); err == nil && len(data) > 0 {
			_, err = decodeFields(data, w.units.addedFields(n.task))
		}
		return err
	case d.role == merging:
		return engine.InputErrorf("%s is damaged: remove it and run shard %d again", d.folder.Ledger(n.shard), n.shard)
	}
	if err := w.Worker.Do(n.task, result); err != nil {
		return err
	}
	data, err := encodeFields(append(w.units.fields(n.task, result), w.units.addedFields(n.task)...))
	if err != nil {
		return err
	}
	return s.Put(n.key, data)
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
