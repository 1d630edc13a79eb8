package window

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// keptFloats bounds the factors that a worker keeps between batches: 32 MB.
const keptFloats = 4 << 20

type worker struct {
	*fitter
	space space
	// whole serves every target of a model that is not local.
	whole *system
	// kept holds the systems of recent nodes, and held the size of their factors.
	kept   map[int]*system
	held   int
	relays map[*layer]*relay
	// own is the last model that was fitted for one support.
	own      *local
	ownPlace place

	// uses holds node<<32 | slot, where slot is 4·target + corner.
	uses          []uint64
	corners       [][4]corner
	batch         []engine.Target
	answers, part []engine.Prediction
	inside        []float64
}

// NewWorker returns scratch space for one goroutine.
func (m *Model) NewWorker() engine.Worker { return m.newWorker() }

func (m *Model) newWorker() *worker {
	return &worker{fitter: m.newFitter(), kept: map[int]*system{}, relays: map[*layer]*relay{}}
}

func (w *worker) system(l *local, manyTargets bool) *system {
	s := newSystem(l)
	s.space, s.sameSpot = &w.space, w.sameSpot
	if manyTargets {
		s.invert()
	}
	return s
}

func (w *worker) hasOneSystem() bool { return w.isGlobal() && w.samples.Len() <= maxMembers }

func (w *worker) wholeSystem() *system {
	if w.whole == nil {
		w.whole = w.system(w.everywhere(), true)
	}
	return w.whole
}

func (w *worker) nodeSystem(node int) *system {
	s, ok := w.kept[node]
	if !ok {
		if w.held > keptFloats {
			clear(w.kept)
			w.held = 0
		}
		s = w.system(w.nodeModel(node), true)
		w.kept[node], w.held = s, w.held+len(s.factor)
	}
	return s
}

// krige predicts from one system, in the samples' units.
func (w *worker) krige(s *system, targets []engine.Target, out []engine.Prediction) {
	if s.scale == nil {
		s.Predict(targets, out)
		return
	}
	r := w.relays[s.layer]
	if r == nil {
		r = new(relay)
		r.back = s.scale.BackByMoments(r, engine.Samples{}).NewWorker()
		w.relays[s.layer] = r
	}
	r.system = s
	r.back.Predict(targets, out)
}

// relay lets the systems of one layer share a back-transform, whose tables cost
// more than a system does.
type relay struct {
	*system
	back engine.Worker
}

func (r *relay) NewWorker() engine.Worker { return r }

func (w *worker) Predict(targets []engine.Target, out []engine.Prediction) {
	if w.hasOneSystem() {
		w.krige(w.wholeSystem(), targets, out)
		return
	}
	// A bounded batch bounds the corners' answers.
	const batch = 1 << 14
	for from := 0; from < len(targets); from += batch {
		to := min(from+batch, len(targets))
		w.predictLocally(targets[from:to], out[from:to])
	}
}

func (w *worker) onLattice(s engine.Support) bool { return !w.opts.Exact && w.lattice.serves(s) }

// ownModel fits a model for one support.
func (w *worker) ownModel(s engine.Support) *local {
	at := place{x: s.Centre()[0], y: s.Centre()[1], heldOut: none, whole: w.opts.Exact}
	for _, polygon := range s.Polygons() {
		for _, p := range slices.Concat(polygon...) {
			at.radius = max(at.radius, math.Hypot(p[0]-at.x, p[1]-at.y))
		}
	}
	if w.own == nil || at != w.ownPlace {
		w.own, w.ownPlace = w.fitAt(at), at
	}
	return w.own
}

func (w *worker) predictLocally(targets []engine.Target, out []engine.Prediction) {
	w.uses, w.corners, w.answers = w.uses[:0], reuse.Resize(w.corners, len(targets)), reuse.Resize(w.answers, 4*len(targets))
	for i := range targets {
		support := targets[i].Support
		if !w.onLattice(support) {
			w.krige(w.system(w.ownModel(support), false), targets[i:i+1], out[i:i+1])
			continue
		}
		w.corners[i] = w.lattice.corners(support.Centre())
		for k, c := range w.corners[i] {
			w.uses = append(w.uses, uint64(c.node)<<32|uint64(4*i+k))
		}
	}
	slices.Sort(w.uses)
	for uses := w.uses; len(uses) > 0; {
		count, _ := slices.BinarySearch(uses, (uses[0]>>32+1)<<32)
		w.answer(int(uses[0]>>32), uses[:count], targets)
		uses = uses[count:]
	}
	for i := range targets {
		if w.onLattice(targets[i].Support) {
			out[i] = blend(&w.corners[i], w.answers[4*i:][:4])
		}
	}
}

// answer predicts, under one node's model, the targets that have a share in it.
func (w *worker) answer(node int, uses []uint64, targets []engine.Target) {
	w.batch, w.part = w.batch[:0], reuse.Resize(w.part, len(uses))
	for _, use := range uses {
		w.batch = append(w.batch, targets[uint32(use)/4])
	}
	w.krige(w.nodeSystem(node), w.batch, w.part)
	for k, use := range uses {
		w.answers[uint32(use)] = w.part[k]
	}
}
