package target

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
)

// digitisingGap is the widest gap across which two parcels touch, as a share
// of the root of the smaller one's area: 30 cm for a plot of 30 x 30 m.
const digitisingGap = 0.01

// neighbourly builds batches whose targets have their neighbours.
type neighbourly struct {
	batch      drift.Batch
	neighbours []engine.Target
	inside     []bool
}

func (n *neighbourly) start() {
	n.batch, n.neighbours = drift.Batch{Targets: n.batch.Targets[:0], Status: n.batch.Status[:0]}, n.neighbours[:0]
}

// add appends target i of wider, with those of the others that have covariates.
func (n *neighbourly) add(wider drift.Batch, i int, others []int) {
	first := len(n.neighbours)
	for _, k := range others {
		if wider.Status[k]&drift.Empty == 0 {
			n.neighbours = append(n.neighbours, wider.Targets[k])
		}
	}
	target := wider.Targets[i]
	target.Neighbours = slices.Clip(n.neighbours[first:])
	n.batch.Targets, n.batch.Status = append(n.batch.Targets, target), append(n.batch.Status, wider.Status[i])
}

// cells reads the tile with a rim of one cell. Masked cells are neighbours
// too, so that a cell's value depends on neither the tiles nor the mask.
func (n *neighbourly) cells(reader *drift.Reader, cells drift.Cells, tile grid.Tile) (drift.Batch, error) {
	if n.inside = cells.Mask.Inside(tile, n.inside); cells.Points || !slices.Contains(n.inside, true) {
		return reader.Cells(cells, tile)
	}
	cells.Mask = nil
	rimmed := grid.Tile{Col: tile.Col - 1, Row: tile.Row - 1, Cols: tile.Cols + 2, Rows: tile.Rows + 2}.Intersect(cells.Grid.Whole())
	wider, err := reader.Cells(cells, rimmed)
	if err != nil {
		return drift.Batch{}, err
	}
	n.start()
	var adjacent []int
	for i, inside := range n.inside {
		col, row := tile.Col-rimmed.Col+i%tile.Cols, tile.Row-rimmed.Row+i/tile.Cols
		adjacent = adjacent[:0]
		for _, at := range [][2]int{{col, row - 1}, {col - 1, row}, {col + 1, row}, {col, row + 1}} {
			if at[0] >= 0 && at[0] < rimmed.Cols && at[1] >= 0 && at[1] < rimmed.Rows {
				adjacent = append(adjacent, at[1]*rimmed.Cols+at[0])
			}
		}
		if n.add(wider, row*rimmed.Cols+col, adjacent); !inside {
			n.batch.Status[i] = engine.Masked
		}
	}
	return n.batch, nil
}

// parcels reads the parcels at the rows, and those that touch them.
func (n *neighbourly) parcels(reader *drift.Reader, f *Features, adjacent *adjacency, rows []int) (drift.Batch, error) {
	all, position := slices.Clone(rows), map[int]int{}
	for i, row := range rows {
		position[row] = i
	}
	touching := make([][]int, len(rows))
	for i, row := range rows {
		for _, other := range adjacent.touching(row) {
			if _, known := position[other]; !known {
				position[other], all = len(all), append(all, other)
			}
			touching[i] = append(touching[i], position[other])
		}
	}
	wider, err := reader.Features(f.Supports(all), f.Fields, all)
	if err != nil {
		return drift.Batch{}, err
	}
	n.start()
	for i, others := range touching {
		n.add(wider, i, others)
	}
	return n.batch, nil
}

// adjacency finds the parcels that touch one another.
type adjacency struct {
	// outlines are nil for the rows without an area.
	outlines []orb.MultiPolygon
	gaps     []float64
	bounds   []orb.Bound
	root     *boundNode
}

// boundNode is a node of a tree of bounds. Only a leaf has rows.
type boundNode struct {
	bound       orb.Bound
	rows        []int
	left, right *boundNode
}

func newAdjacency(geometries []orb.Geometry) *adjacency {
	n := len(geometries)
	a := &adjacency{outlines: make([]orb.MultiPolygon, n), gaps: make([]float64, n), bounds: make([]orb.Bound, n)}
	var rows []int
	for row, g := range geometries {
		if polygons, ok := g.(orb.MultiPolygon); ok {
			if area := engine.Parcel(polygons).Area(); area > 0 {
				a.outlines[row], a.gaps[row], a.bounds[row] = polygons, digitisingGap*math.Sqrt(area), polygons.Bound()
				rows = append(rows, row)
			}
		}
	}
	if len(rows) > 0 {
		a.root = a.split(rows)
	}
	return a
}

func (a *adjacency) split(rows []int) *boundNode {
	node := &boundNode{bound: a.bounds[rows[0]]}
	for _, row := range rows {
		node.bound = node.bound.Union(a.bounds[row])
	}
	if len(rows) <= 8 {
		node.rows = rows
		return node
	}
	axis := 0
	if b := node.bound; b.Top()-b.Bottom() > b.Right()-b.Left() {
		axis = 1
	}
	slices.SortFunc(rows, func(i, j int) int { return cmp.Compare(a.bounds[i].Center()[axis], a.bounds[j].Center()[axis]) })
	node.left, node.right = a.split(rows[:len(rows)/2]), a.split(rows[len(rows)/2:])
	return node
}

// touching returns, in order, the rows of the parcels that share an edge or a
// corner with the given one, or whose outline crosses its own.
func (a *adjacency) touching(row int) (rows []int) {
	if a.outlines[row] == nil {
		return nil
	}
	reach := a.bounds[row].Pad(a.gaps[row])
	var visit func(node *boundNode)
	visit = func(node *boundNode) {
		if node == nil || !node.bound.Intersects(reach) {
			return
		}
		for _, other := range node.rows {
			if other != row && a.bounds[other].Intersects(reach) && a.touch(row, other) {
				rows = append(rows, other)
			}
		}
		visit(node.left)
		visit(node.right)
	}
	visit(a.root)
	slices.Sort(rows)
	return rows
}

func (a *adjacency) touch(i, j int) bool {
	gap := min(a.gaps[i], a.gaps[j])
	theirs := edgesIn(a.outlines[j], a.bounds[i].Pad(gap))
	for _, e := range edgesIn(a.outlines[i], a.bounds[j].Pad(gap)) {
		reach := e.bound().Pad(gap)
		for _, f := range theirs {
			if f.bound().Intersects(reach) && (e.straddles(f) && f.straddles(e) || min(e.toEnds(f), f.toEnds(e)) <= gap) {
				return true
			}
		}
	}
	return false
}

type edge [2]orb.Point

func edgesIn(polygons orb.MultiPolygon, bound orb.Bound) (edges []edge) {
	for _, polygon := range polygons {
		for _, ring := range polygon {
			for k, p := range ring {
				if e := (edge{p, ring[(k+1)%len(ring)]}); e.bound().Intersects(bound) {
					edges = append(edges, e)
				}
			}
		}
	}
	return edges
}

func (e edge) bound() orb.Bound { return e[0].Bound().Extend(e[1]) }

// toEnds returns the distance from e to the nearer end of f.
func (e edge) toEnds(f edge) float64 {
	return min(planar.DistanceFromSegment(e[0], e[1], f[0]), planar.DistanceFromSegment(e[0], e[1], f[1]))
}

// straddles reports whether e's ends lie on opposite sides of f's line.
func (e edge) straddles(f edge) bool {
	side := func(p orb.Point) float64 { return (f[1][0]-f[0][0])*(p[1]-f[0][1]) - (f[1][1]-f[0][1])*(p[0]-f[0][0]) }
	return side(e[0])*side(e[1]) < 0
}
