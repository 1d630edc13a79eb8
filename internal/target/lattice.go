package target

import (
	"math"
	"slices"

	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// Away from the samples a map is smooth, so most of its cells follow from a few.
// A square of cells is predicted at its corners, the middles of its sides and its
// centre, and filled from the biquadratic through those, if that meets four more
// predictions inside it. Otherwise it is quartered. Squares lie on the whole grid,
// so they do not depend on the tiles.
const (
	largestSquare, smallestSquare = 32, 4
	// The checks allow so much of a standard error, and of a probability. A square's
	// worst cell is off by about twice as much as they are.
	errorLeeway, chanceLeeway = 0.007, 0.0018
	// A quantile has the warps' kinks, which a mean smooths, so its worst cell is further off.
	quantileLeeway = 0.004
	// covariateLeeway is a share of a covariate's range at the samples.
	covariateLeeway = 1e-3
	// With fewer cells than this to a spot, hardly a square is clear of samples.
	leastCellsPerSpot = 100
)

// smoothness is what the lattice knows of the samples.
type smoothness struct {
	spots  geo.Index
	leeway []float64
	// chances counts the maps of probabilities, which follow the first two.
	chances int
}

// smoothnessOf returns nil if every cell is to be predicted by itself.
func (t *Targets) smoothnessOf(source Source, local Diagnostics) *smoothness {
	if !source.Smooth || len(local.List) > 0 || source.Method.ReadsNeighbours {
		return nil
	}
	a := t.analyte
	xs, ys := a.X, a.Y
	for _, other := range a.Secondary {
		xs, ys = slices.Concat(xs, other.X), slices.Concat(ys, other.Y)
	}
	if t.Cells.Grid.Len() < leastCellsPerSpot*len(geo.Spots(xs, ys, 0)) {
		return nil
	}
	leeway := list.Map(a.Covariates, func(c engine.Covariate) float64 {
		return covariateLeeway * (slices.Max(c.Values) - slices.Min(c.Values))
	})
	return &smoothness{geo.NewIndex(xs, ys), leeway, len(t.settings.Question.Thresholds)}
}

// square is so many cells from a corner on. Its nodes reach one cell further.
type square struct{ col, row, side int }

// lattice fills tiles for one goroutine.
type lattice struct {
	*cellFiller
	worker *Worker
	// padded is the tile grown to whole squares, and batch its cells, without the mask.
	tile, padded grid.Tile
	batch        drift.Batch
	// wanted marks the tile's cells that the mask leaves, and values is where they go.
	wanted []bool
	values *tileValues
	// slots numbers the padded cells that have been predicted, from 1. They have a
	// row of results each, on the scales that are interpolated, and a status.
	slots    []int32
	results  []float64
	statuses []engine.Status
	asked    drift.Batch
}

var _ shortCut[grid.Tile, tileValues] = (*lattice)(nil)

func (l *lattice) index(col, row int) int {
	return (row-l.padded.Row)*l.padded.Cols + col - l.padded.Col
}

// fillFrom takes the tile's own batch, which it makes invalid.
func (l *lattice) fillFrom(tile grid.Tile, own drift.Batch, values *tileValues) (err error) {
	l.resize(values, tile.Len())
	l.tile, l.values, l.wanted = tile, values, l.wanted[:0]
	for i, status := range own.Status {
		if l.wanted = append(l.wanted, status&drift.Empty == 0); status&drift.Empty != 0 {
			values.status[i] = float32(status)
			for _, band := range values.bands {
				band[i] = float32(math.NaN())
			}
		}
	}
	if !slices.Contains(l.wanted, true) {
		return nil
	}
	squares, err := l.pad()
	for err == nil && len(squares) > 0 {
		squares = l.refine(squares)
	}
	l.judge.flag(values)
	return err
}

// pad reads the padded tile, and returns its largest squares.
func (l *lattice) pad() (squares []square, err error) {
	t, unmasked := l.tile, l.Cells
	l.padded = grid.Tile{Col: t.Col - t.Col%largestSquare, Row: t.Row - t.Row%largestSquare}
	for row := l.padded.Row; row < t.Row+t.Rows; row += largestSquare {
		for col := l.padded.Col; col < t.Col+t.Cols; col += largestSquare {
			squares = append(squares, square{col, row, largestSquare})
			l.padded.Cols, l.padded.Rows = col+largestSquare+1-l.padded.Col, row+largestSquare+1-l.padded.Row
		}
	}
	unmasked.Mask = nil
	if l.batch, err = l.reader.Cells(unmasked, l.padded); err != nil {
		return nil, err
	}
	l.targets.lower(l.batch, nil, nil)
	l.slots, l.results, l.statuses = append(l.slots[:0], make([]int32, l.padded.Len())...), l.results[:0], l.statuses[:0]
	return squares, nil
}

// each visits the wanted cells of a square, with their place in the tile, while visit returns true.
func (l *lattice) each(s square, visit func(col, row, i int) bool) (all bool) {
	t := l.tile
	for row := max(s.row, t.Row); row < min(s.row+s.side, t.Row+t.Rows); row++ {
		for col := max(s.col, t.Col); col < min(s.col+s.side, t.Col+t.Cols); col++ {
			if i := (row-t.Row)*t.Cols + col - t.Col; l.wanted[i] && !visit(col, row, i) {
				return false
			}
		}
	}
	return true
}

// nodes returns the padded cells that a square is interpolated from, and then those that check it.
func (l *lattice) nodes(s square) (nodes [13]int) {
	for k := range 9 {
		nodes[k] = l.index(s.col+k%3*s.side/2, s.row+k/3*s.side/2)
	}
	for k := range 4 {
		nodes[9+k] = l.index(s.col+(1+k%2*2)*s.side/4, s.row+(1+k/2*2)*s.side/4)
	}
	return nodes
}

// refine fills what it can of squares of one size, and returns the quarters of the rest.
func (l *lattice) refine(squares []square) (quarters []square) {
	var tried []square
	quarter := func(s square) {
		for k := range 4 {
			quarters = append(quarters, square{s.col + k%2*s.side/2, s.row + k/2*s.side/2, s.side / 2})
		}
	}
	for _, s := range squares {
		switch {
		case s.side < smallestSquare:
			l.each(s, func(col, row, _ int) bool { l.ask(l.index(col, row)); return true })
		case l.each(s, func(_, _, _ int) bool { return false }):
		case l.isClear(s):
			tried = append(tried, s)
			for _, node := range l.nodes(s) {
				l.ask(node)
			}
		default:
			quarter(s)
		}
	}
	l.predict()
	for _, s := range tried {
		if l.passes(s) {
			l.interpolate(s)
		} else {
			quarter(s)
		}
	}
	for _, s := range squares {
		if s.side < smallestSquare {
			l.each(s, func(col, row, i int) bool {
				l.store(i, l.row(l.index(col, row)), l.status(l.index(col, row)))
				return true
			})
		}
	}
	return quarters
}

// isClear reports whether a square keeps its distance from the samples, and its covariates are smooth.
func (l *lattice) isClear(s square) bool {
	nodes, cells := l.nodes(s), l.batch.Targets
	middle := cells[nodes[4]].Support.Centre()
	if l.smooth.spots.Inside(middle, 0.9*max(planar.Distance(middle, cells[nodes[0]].Support.Centre()), planar.Distance(middle, cells[nodes[2]].Support.Centre()))) != nil {
		return false
	}
	for down := 0; down <= s.side; down++ {
		for across := 0; across <= s.side; across++ {
			at := l.index(s.col+across, s.row+down)
			if l.batch.Status[at] != 0 {
				return false
			}
			for j, leeway := range l.smooth.leeway {
				off, u, v := cells[at].Covariates[j], quadratic(across, s.side), quadratic(down, s.side)
				for k, node := range nodes[:9] {
					off -= u[k%3] * v[k/3] * cells[node].Covariates[j]
				}
				if !(math.Abs(off) <= leeway) {
					return false
				}
			}
		}
	}
	return true
}

// quadratic returns the weights of a side's ends and middle, so many cells along it.
func quadratic(cells, side int) [3]float64 {
	t := 2*float64(cells)/float64(side) - 1
	return [3]float64{t * (t - 1) / 2, 1 - t*t, t * (t + 1) / 2}
}

func (l *lattice) ask(cell int) {
	if l.slots[cell] == 0 {
		l.asked.Targets, l.asked.Status = append(l.asked.Targets, l.batch.Targets[cell]), append(l.asked.Status, l.batch.Status[cell])
		l.slots[cell] = int32(len(l.statuses) + len(l.asked.Status))
	}
}

func (l *lattice) row(cell int) []float64 {
	return l.results[int(l.slots[cell]-1)*len(l.maps):][:len(l.maps)]
}

func (l *lattice) status(cell int) engine.Status { return l.statuses[l.slots[cell]-1] }

func (l *lattice) predict() {
	predictions := l.worker.Predict(l.asked)
	for i := range predictions {
		for k, m := range l.maps {
			l.results = append(l.results, l.straighten(k, m.Value(&predictions[i])))
		}
		l.statuses = append(l.statuses, predictions[i].Status)
	}
	l.asked.Targets, l.asked.Status = l.asked.Targets[:0], l.asked.Status[:0]
}

// nothing stands for 0, which has no logarithm. A map holds no smaller number.
const nothing = 1e-46

func (l *lattice) isChance(k int) bool {
	return k >= firstExceedance && k < firstExceedance+l.smooth.chances
}

// straighten takes a value of the k-th map to its logarithm, or a probability to its log odds.
func (l *lattice) straighten(k int, value float64) float64 {
	if l.isChance(k) {
		value /= max(1-value, 1e-12)
	}
	return math.Log(max(value, nothing))
}

func (l *lattice) unbend(k int, log float64) float64 {
	value := math.Exp(log)
	if l.isChance(k) {
		return value / (1 + value)
	}
	return value
}

func (l *lattice) store(i int, logs []float64, status engine.Status) {
	for k, log := range logs {
		l.values.bands[k][i] = float32(l.unbend(k, log))
	}
	l.values.status[i] = float32(status)
}

func (l *lattice) passes(s square) bool {
	nodes := l.nodes(s)
	for _, node := range nodes {
		if l.status(node) != l.status(nodes[0]) {
			return false
		}
	}
	for c, check := range nodes[9:] {
		u, v, exact := quadratic(1+c%2*2, 4), quadratic(1+c/2*2, 4), l.row(check)
		for k := range exact {
			var log float64
			for j, node := range nodes[:9] {
				log += u[j%3] * v[j/3] * l.row(node)[k]
			}
			off, leeway := l.unbend(k, log)-l.unbend(k, exact[k]), errorLeeway*math.Exp(exact[1]/2)
			if k == 1 {
				off, leeway = (log-exact[k])/2, errorLeeway
			} else if l.isChance(k) {
				leeway = chanceLeeway
			} else if k > 0 {
				leeway *= quantileLeeway / errorLeeway
			}
			if !(math.Abs(off) <= leeway) {
				return false
			}
		}
	}
	return true
}

func (l *lattice) interpolate(s square) {
	nodes, count := l.nodes(s), len(l.maps)
	work := make([]float64, 4*count)
	line, logs, last := work[:3*count], work[3*count:], -1
	l.each(s, func(col, row, i int) bool {
		if row != last {
			last = row
			clear(line)
			for j, node := range nodes[:9] {
				floats.AddScaled(line[j%3*count:][:count], quadratic(row-s.row, s.side)[j/3], l.row(node))
			}
		}
		u := quadratic(col-s.col, s.side)
		for k := range logs {
			logs[k] = u[0]*line[k] + u[1]*line[count+k] + u[2]*line[2*count+k]
		}
		l.store(i, logs, l.status(nodes[0]))
		return true
	})
}
