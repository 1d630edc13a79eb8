package window

import (
	"math"
	"slices"
	"sync"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

const (
	// nodesPerSample puts the nodes about as far apart as nearest samples are.
	nodesPerSample = 4
	maxNodes       = 10_000
)

// lattice is a square grid of local models over the samples. It depends on them
// alone, so every tile of a map meets the same nodes, each fitted on first use.
type lattice struct {
	origin        orb.Point
	spacing       float64
	columns, rows int
	nodes         []node
}

type node struct {
	once  sync.Once
	local *local
}

// corner is a node and its share in a target.
type corner struct {
	node  int
	share float64
}

func newLattice(s engine.Samples) *lattice {
	// The margin, in nodes, serves targets just outside the survey.
	const margin = 2
	left, bottom := slices.Min(s.X), slices.Min(s.Y)
	width, height := slices.Max(s.X)-left, slices.Max(s.Y)-bottom
	count := float64(min(maxNodes, nodesPerSample*s.Len()))
	// The second term is for samples along a line.
	spacing := max(math.Sqrt(width*height/count), 4*max(width, height)/count)
	l := &lattice{
		origin: orb.Point{left - margin*spacing, bottom - margin*spacing}, spacing: spacing,
		columns: int(width/spacing) + 2 + 2*margin, rows: int(height/spacing) + 2 + 2*margin,
	}
	l.nodes = make([]node, l.columns*l.rows)
	return l
}

// serves reports whether a support is small enough to take the nodes' models.
func (l *lattice) serves(s engine.Support) bool {
	width, height := s.Size()
	return !s.IsParcel() && max(width, height) <= l.spacing
}

// corners returns the bilinear shares of the nodes around a point, which change
// continuously. A point beyond the lattice takes those of the nearest edge.
func (l *lattice) corners(p orb.Point) [4]corner {
	split := func(offset float64, count int) (int, float64) {
		t := min(max(offset/l.spacing, 0), float64(count-1))
		i := min(int(t), count-2)
		return i, t - float64(i)
	}
	i, u := split(p[0]-l.origin[0], l.columns)
	j, v := split(p[1]-l.origin[1], l.rows)
	k := j*l.columns + i
	return [4]corner{{k, (1 - u) * (1 - v)}, {k + 1, u * (1 - v)}, {k + l.columns, (1 - u) * v}, {k + l.columns + 1, u * v}}
}

// nodeModel returns the model of a node. It takes in every sample that lies in
// a target of the four squares around.
func (f *fitter) nodeModel(index int) *local {
	l := f.lattice
	n := &l.nodes[index]
	n.once.Do(func() {
		x, y := l.origin[0]+float64(index%l.columns)*l.spacing, l.origin[1]+float64(index/l.columns)*l.spacing
		n.local = f.fitAt(place{x: x, y: y, radius: 1.5 * math.Sqrt2 * l.spacing, heldOut: none})
	})
	return n.local
}
