package flexible

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

// predictor takes its values from one of the predictors of each team's kriging.
type predictor struct {
	*Model
	pick func(*kriging.Model) engine.Predictor
}

// NewWorker returns scratch space for one goroutine.
func (m *Model) NewWorker() engine.Worker { return m.unconstrained().NewWorker() }

func (m *Model) unconstrained() predictor {
	return predictor{m, func(k *kriging.Model) engine.Predictor { return k }}
}

// Constrained returns the predictor whose values come from a constrained kriging
// of the scores, such as [kriging.Model.Constrained]. Where that lies at some
// probability of the target's normal law, the value lies at the same probability
// of the target's own law, though never outside its 90% interval.
func (m *Model) Constrained(pick func(*kriging.Model) engine.Predictor) engine.Predictor {
	return predictor{m, pick}
}

type worker struct {
	*Model
	// krigers and kriged have an entry for each team.
	krigers         []contract.Kriger
	kriged          [][]engine.Prediction
	offsets, within []float64
	uneven          []bool
	some, probes    []engine.Target
	found           []neighbour.Neighbour
	slicer          slicer
	// layerNuggets holds each team's for the layer that was seen last.
	layer        engine.Depth
	layerNuggets []float64
	// columns gives each team's covariances within a block.
	columns []*datum.Evaluator
}

func (p predictor) NewWorker() engine.Worker { return p.newWorker() }

func (p predictor) newWorker() *worker {
	w := &worker{Model: p.Model, kriged: make([][]engine.Prediction, len(p.teams))}
	for _, t := range p.teams {
		w.krigers = append(w.krigers, p.pick(t.kriging).NewWorker().(contract.Kriger))
		w.columns = append(w.columns, p.blocks.covariances[len(w.columns)].NewEvaluator(nil, block.Fair))
	}
	return w
}

func (w *worker) Predict(targets []engine.Target, out []engine.Prediction) {
	targets = w.fence.confine(targets)
	var some, large []int
	w.some = w.some[:0]
	for i := range targets {
		if w.isLarge(&targets[i]) {
			large = append(large, i)
		} else {
			some, w.some = append(some, i), append(w.some, targets[i])
		}
	}
	mixtures := w.krige(w.some, w.krigeTeam)
	for k, i := range some {
		if w.uneven[k] {
			w.slice(&w.some[k], false)
			out[i] = w.conclude(w.kriged, k, w.slicer.pool(), w.slicer.constrained)
		} else {
			out[i] = w.conclude(w.kriged, k, mixtures[k].distribution(), mixtures[k].constrained)
			w.boundsAt(&targets[i], k).apply(&out[i])
		}
	}
	for _, i := range large {
		w.slice(&targets[i], true)
		out[i] = w.conclude(w.kriged, 0, w.slicer.pool(), w.slicer.constrained)
	}
}

// krige fills kriged and uneven, and returns what the members say of each target if it is
// even inside. Distributions keep the mixtures, so these are not reused.
// krigeTeam fills a team's kriged, and offsets, and returns the length of its rows.
func (w *worker) krige(targets []engine.Target, krigeTeam func(int, []engine.Target) int) []mixture {
	count := len(w.members)
	mixtures, parts := make([]mixture, len(targets)), make([]part, len(targets)*count)
	for i := range targets {
		at := targets[i].Support.Centre()
		mixtures[i] = mixture{members: w.members, parts: parts[i*count:][:count], place: place{at[0], at[1], targets[i].Support.Depth().Middle()}, point: targets[i].Support.IsPoint()}
	}
	for g := 0; g < len(w.teams) && len(targets) > 0; g++ {
		t, size := w.teams[g], len(w.teams[g].members)
		w.kriged[g], w.within = reuse.Resize(w.kriged[g], len(targets)), reuse.Resize(w.within, len(targets))
		stride := krigeTeam(g, targets)
		w.krigers[g].Deepen(targets, w.kriged[g], w.within)
		for i := range targets {
			p := &w.kriged[g][i]
			for j, m := range t.members {
				mixtures[i].parts[g*size+j] = m.part(p.Distribution.Mean+w.offsets[i*stride+j], p.Distribution.Spread, w.within[i])
			}
		}
	}
	w.markUneven(targets)
	return mixtures
}

func (w *worker) krigeTeam(g int, targets []engine.Target) int {
	t, size := w.teams[g], len(w.teams[g].members)
	if w.offsets = reuse.Resize(w.offsets, len(targets)*size); size > 1 {
		w.krigers[g].PredictSets(targets, w.kriged[g], t.deviations, size, w.offsets)
	} else {
		clear(w.offsets)
		w.krigers[g].Predict(targets, w.kriged[g])
	}
	return size
}

// outer is the standard score of an end of the 90% interval.
const outer = 1.6448536269514722

// conclude returns the prediction of the i-th target, given each team's kriging
// and the target's distribution. valueAt gives a member's constrained value, if
// its field lies at a standard score.
func (m *Model) conclude(kriged [][]engine.Prediction, i int, d engine.Distribution, valueAt func(member int, score float64) float64) engine.Prediction {
	out, teams := engine.Prediction{Value: d.Mean, Variance: d.Variance, Distribution: d}, float64(len(kriged))
	out.Value = m.members[0].warp.visible(out.Value)
	always := ^engine.Status(0)
	for g := range kriged {
		p := &kriged[g][i]
		out.Status, always, out.Within = out.Status|p.Status, always&p.Status, out.Within+p.Within/teams
	}
	// A team that has no constrained value gives its median.
	out.Status &^= (engine.Unconstrained | engine.Unmatched) &^ always
	if !slices.ContainsFunc(kriged, func(team []engine.Prediction) bool { return team[i].K > 0 }) {
		return out
	}
	var sum, logK float64
	for g, t := range m.teams {
		var score float64
		if p := &kriged[g][i]; p.K > 0 && p.Distribution.Spread > 0 {
			score, logK = max(-outer, min(outer, (p.Value-p.Distribution.Mean)/p.Distribution.Spread)), logK+math.Log(p.K)
		}
		for j := range t.members {
			sum += valueAt(g*len(t.members)+j, score)
		}
	}
	out.Value, out.K = m.members[0].warp.visible(sum/float64(len(m.members))), math.Exp(logK/teams)
	if score := d.Scale.Score(out.Value); score > outer {
		out.Value = d.Quantile(0.95)
	} else if score < -outer {
		out.Value = d.Quantile(0.05)
	}
	out.Variance += square(out.Value - d.Mean)
	return out
}
