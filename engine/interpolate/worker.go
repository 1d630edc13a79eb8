package interpolate

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/delaunay"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

const (
	// nodesPerSpacing sets the density of a block's nodes, along a line.
	nodesPerSpacing = 4
	// mostNodes bounds the nodes of a block, and about those of a round.
	mostNodes        = 64 * 64
	leastParcelNodes = 256
	// nobody is the index to skip when no sample is left out.
	nobody = -1
)

type worker struct {
	*Model
	cursor  *delaunay.Cursor
	scratch neighbour.Scratch
	near    []neighbour.Neighbour
	link    []int
	local   gathered
	// The nodes of a round of targets; ends has the end of each target's.
	nodeX, nodeY, shares, values []float64
	ends                         []int
}

// NewWorker returns scratch space for one goroutine. A block gets the mean over
// nodes spread across it, and no value if one of them has none.
func (m *Model) NewWorker() engine.Worker { return m.newWorker() }

func (m *Model) newWorker() *worker {
	w := &worker{Model: m}
	if m.mesh != nil {
		w.cursor = m.mesh.NewCursor()
	}
	return w
}

func (w *worker) Predict(targets []engine.Target, out []engine.Prediction) {
	if w.cursor != nil {
		w.cursor.Rewind()
	}
	for len(targets) > 0 {
		w.nodeX, w.nodeY, w.shares, w.ends = w.nodeX[:0], w.nodeY[:0], w.shares[:0], w.ends[:0]
		for len(w.ends) < len(targets) && len(w.shares) < 4*mostNodes {
			w.addNodes(targets[len(w.ends)].Support)
			w.ends = append(w.ends, len(w.shares))
		}
		w.evaluate()
		start := 0
		for i, end := range w.ends {
			out[i], start = w.mean(start, end), end
		}
		targets, out = targets[len(w.ends):], out[len(w.ends):]
	}
}

func (w *worker) mean(start, end int) engine.Prediction {
	if start == end {
		return engine.Empty(engine.NoGeometry)
	}
	first, sum := w.back(w.values[start]), 0.0
	for k := start + 1; k < end; k++ {
		sum += w.shares[k] * (w.back(w.values[k]) - first)
	}
	return prediction(first + sum)
}

func (w *worker) addNodes(s engine.Support) {
	add := func(x, y, share float64) {
		w.nodeX, w.nodeY, w.shares = append(w.nodeX, x), append(w.nodeY, y), append(w.shares, share)
	}
	centre, step := s.Centre(), w.spacing/nodesPerSpacing
	width, height := s.Size()
	switch sum := centre[0] + centre[1] + width + height; {
	case math.IsNaN(sum) || math.IsInf(sum, 0):
	case s.IsPoint():
		add(centre[0], centre[1], 1)
	case s.IsParcel():
		for _, node := range block.Nodes(engine.Target{Support: s}, int(min(mostNodes, max(leastParcelNodes, s.Area()/(step*step))))) {
			add(node.Centre[0], node.Centre[1], node.Share)
		}
	default: // a rectangle needs no slicing, which would cost more than its values
		along := func(size float64) float64 { return min(math.Sqrt(mostNodes), max(2, math.Ceil(size/step))) }
		cols, rows := along(width), along(height)
		for row := 0.5; row < rows; row++ {
			for col := 0.5; col < cols; col++ {
				add(centre[0]+width*(col/cols-0.5), centre[1]+height*(row/rows-0.5), 1/(cols*rows))
			}
		}
	}
}

// evaluate sets the values of the nodes.
func (w *worker) evaluate() {
	w.values = append(w.values[:0], w.shares...)
	k := w.count()
	if k == 0 || reach(w.opts.Kernel) > 1 && w.smooths() {
		for i := range w.values {
			w.values[i] = w.at(w.nodeX[i], w.nodeY[i], nobody)
		}
		return
	}
	w.tree.Patches(w.nodeX, w.nodeY, k, &w.scratch, func(p *neighbour.Patch) {
		w.local.keep(0)
		for _, i := range p.Core {
			w.local.add(w.Model, i)
		}
		for j, node := range p.Targets {
			w.local.keep(len(p.Core))
			for _, pick := range p.PicksOf(j) {
				w.local.add(w.Model, p.Fringe[pick])
			}
			w.values[node] = w.weigh(w.nodeX[node], w.nodeY[node], p.Radius2[j])
		}
	})
}

func (m *Model) smooths() bool { return m.opts.Method == Average || m.opts.Method == Kernel }

// count returns how many nearest samples the method looks for, or 0 if it
// does not go by a count.
func (m *Model) count() int {
	switch {
	case m.opts.Method == Nearest:
		return 1
	case m.smooths():
		return m.opts.Bandwidth.Neighbours
	case m.opts.Method == InverseDistance && m.opts.Neighbours < len(m.z):
		return m.opts.Neighbours
	}
	return 0
}

// at returns the value at a place, as if there were no sample skip. For a
// triangulation, a sample can be skipped only at its own place.
func (w *worker) at(x, y float64, skip int) float64 {
	k, all := w.count(), len(w.z)
	switch {
	case w.mesh != nil && skip == nobody:
		return meshMean(w.opts.Method, w.cursor, w.z, x, y)
	case w.mesh != nil:
		return w.inHole(skip)
	case k == 0 && !w.smooths():
		return w.fromAll(x, y, skip)
	}
	radius := w.opts.Bandwidth.Distance
	if k > 0 {
		w.near = w.tree.Nearest(x, y, k+1, w.near)
		b2 := w.local.set(w.Model, w.near, skip, k)
		if !w.smooths() || reach(w.opts.Kernel) == 1 {
			return w.weigh(x, y, b2)
		}
		radius = math.Sqrt(b2)
	}
	w.near = w.tree.Within(x, y, radius*reach(w.opts.Kernel), w.near)
	w.local.set(w.Model, w.near, skip, all)
	return w.weigh(x, y, radius*radius)
}

func (w *worker) fromAll(x, y float64, skip int) float64 {
	if skip == nobody {
		return inverseDistance(w.x, w.y, w.z, x, y, w.opts.Power)
	}
	w.local.keep(0)
	for i := range w.z {
		if i != skip {
			w.local.add(w.Model, i)
		}
	}
	return w.weigh(x, y, 0)
}

// weigh returns the mean of the gathered samples, for the squared bandwidth b2.
func (w *worker) weigh(x, y, b2 float64) float64 {
	switch g := &w.local; {
	case len(g.z) == 1:
		return g.z[0]
	case w.smooths():
		return kernelMean(g.x, g.y, g.z, x, y, w.opts.Kernel, b2)
	default:
		return inverseDistance(g.x, g.y, g.z, x, y, w.opts.Power)
	}
}
