package datum

import (
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// Evaluator is one goroutine's scratch space for a covariance of some data.
type Evaluator struct {
	*Covariance
	data     *Data
	blocks   *block.Integrator
	accuracy block.Accuracy
	book     ruleBook
	// layers integrates a block with itself, and columns holds a sample's variance, by interval.
	layers  map[engine.Depth]*block.Integrator
	columns map[engine.Depth]float64
	usual   *usual
	// details holds composites' nodes at the finer levels.
	details      map[detail]*nodes
	correlations []float64
	downs        [][]float64
}

type detail struct {
	mix   *Mix
	level int
}

// NewEvaluator returns one for the data, which only a [Set] needs.
func (c *Covariance) NewEvaluator(d *Data, accuracy block.Accuracy) *Evaluator {
	return &Evaluator{
		Covariance: c, data: d, blocks: accuracy.NewIntegrator(c.shapes), accuracy: accuracy, book: ruleBook{},
		layers: map[engine.Depth]*block.Integrator{}, columns: map[engine.Depth]float64{}, details: map[detail]*nodes{},
	}
}

// Column returns the first variable's variance, without the nugget, in a sample over an interval.
func (e *Evaluator) Column(d engine.Depth) float64 {
	variance, known := e.columns[d]
	if !known {
		variance = e.Between(d, d, func(*covar.Part) float64 { return 0 })
		e.columns[d] = variance
	}
	return variance
}

// Usual returns the mean of Column over samples of the usual thickness, all down a layer.
func (e *Evaluator) Usual(layer engine.Depth) (variance float64) {
	if e.usual != nil && e.usual.layer == layer {
		return e.usual.variance
	}
	count, half := e.data.Slices(layer, 16), e.data.Thickness/2
	for k := range count {
		middle := layer.Slice(k, count).Middle()
		variance += e.Column(engine.Depth{Top: middle - half, Bottom: middle + half}) / float64(count)
	}
	e.usual = &usual{layer, variance}
	return variance
}

type usual struct {
	layer    engine.Depth
	variance float64
}

// Variance returns that of the first variable's mean on a support, without the nugget.
func (e *Evaluator) Variance(s engine.Support) float64 {
	if s.IsPoint() {
		return e.Column(s.Depth())
	}
	blocks := e.layers[s.Depth()]
	if blocks == nil {
		blocks = e.accuracy.NewIntegrator(e.Through(s.Depth()))
		e.layers[s.Depth()] = blocks
	}
	blocks.Set(s)
	return blocks.Variance()
}

// nodes are weighted points, each over an interval.
type nodes struct {
	x, y   []float64
	depths []engine.Depth
	// loadings has a row for each part, with the nodes' weights in it. Only those
	// within its span are not 0.
	loadings [][]float64
	spans    [][2]int
	// rules holds the nodes' rules towards some intervals.
	rules map[engine.Depth]*ruleRows
}

// ruleRows has a row for each node of a rule in depth, and a column for each node across.
type ruleRows struct{ apart, weights [][]float64 }

func (n *nodes) reset(parts int) {
	n.x, n.y, n.depths = n.x[:0], n.y[:0], n.depths[:0]
	n.loadings, n.spans = reuse.Resize(n.loadings, parts), reuse.Resize(n.spans, parts)
	for p := range parts {
		n.loadings[p], n.spans[p] = n.loadings[p][:0], [2]int{}
	}
	clear(n.rules)
}

func (e *Evaluator) add(n *nodes, it *Item, level int) {
	points := it.pointsAt(level)
	for k, weight := range points.weights {
		n.x, n.y, n.depths = append(n.x, it.X+points.dx[k]), append(n.y, it.Y+points.dy[k]), append(n.depths, it.Depth)
		for p, loadings := range e.loadings {
			if n.loadings[p] = append(n.loadings[p], weight*e.loading(p, it.Variable, it.Depth)); loadings[it.Variable] == 0 {
				continue
			}
			if n.spans[p][1] == 0 {
				n.spans[p][0] = len(n.x) - 1
			}
			n.spans[p][1] = len(n.x)
		}
	}
}

func (e *Evaluator) rulesOf(n *nodes, to engine.Depth) *ruleRows {
	if rows := n.rules[to]; rows != nil {
		return rows
	}
	if n.rules == nil || len(n.rules) >= 48 {
		n.rules = map[engine.Depth]*ruleRows{}
	}
	order, count := e.order(max(e.data.longest, n.depths[0].Thickness())+to.Thickness()), len(n.x)
	rows, store := new(ruleRows), make([]float64, 2*order*count)
	for k := range order {
		rows.apart, rows.weights = append(rows.apart, store[2*k*count:][:count]), append(rows.weights, store[(2*k+1)*count:][:count])
	}
	for i, depth := range n.depths {
		r := e.book.of(depth, to, order)
		for k := range order {
			rows.apart[k][i], rows.weights[k][i] = r.apart[k], r.weights[k]
		}
	}
	n.rules[to] = rows
	return rows
}

// overNodes sets dst to the covariances of the first nodes, times their weights,
// with a variable's mean over an interval on the support that blocks has in hand.
func (e *Evaluator) overNodes(dst []float64, n *nodes, depth engine.Depth, variable int) {
	clear(dst)
	for p, span := range n.spans {
		from, to, own := span[0], min(span[1], len(dst)), e.loading(p, variable, depth)
		if own == 0 || from >= to {
			continue
		}
		count, sums, loadings := to-from, dst[from:to], n.loadings[p][from:to]
		if e.shapes.Parts[p].Vertical == 0 {
			e.correlations = reuse.Resize(e.correlations, count)
			e.blocks.Correlations(e.correlations, p, n.x[from:to], n.y[from:], nil)
		} else {
			e.throughDepth(p, n, from, to, depth)
		}
		for i, c := range e.correlations[:len(sums)] {
			sums[i] += own * loadings[i] * c
		}
	}
}

// throughDepth leaves a part's mean correlations at the start of correlations.
func (e *Evaluator) throughDepth(part int, n *nodes, from, to int, depth engine.Depth) {
	rules, count := e.rulesOf(n, depth), to-from
	e.downs, e.correlations = e.downs[:0], reuse.Resize(e.correlations, count*len(rules.apart))
	for _, row := range rules.apart {
		e.downs = append(e.downs, row[from:to])
	}
	e.blocks.Correlations(e.correlations, part, n.x[from:to], n.y[from:], e.downs)
	sums := e.correlations[:count]
	for i, w := range rules.weights[0][from:to] {
		sums[i] *= w
	}
	for k := 1; k < len(rules.weights); k++ {
		row, weights := e.correlations[k*count:][:len(sums)], rules.weights[k][from:][:len(sums)]
		for i := range sums {
			sums[i] += weights[i] * row[i]
		}
	}
}
