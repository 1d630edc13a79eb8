package window

import (
	"cmp"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// quantity is a diagnostic and the way to read it off a local model.
type quantity struct {
	engine.Diagnostic
	of func(*local) float64
	// whole marks a class or a count, which a target takes from its nearest node.
	whole bool
}

func (m *Model) quantities() []quantity {
	var all []quantity
	add := func(name, meaning string, whole bool, of func(*local) float64) {
		all = append(all, quantity{engine.Diagnostic{Name: name, Meaning: meaning}, of, whole})
	}
	add("nugget", "the local variogram's nugget", false, func(l *local) float64 { return l.nugget })
	add("sill", "the local variance: nugget plus partial sill", false, func(l *local) float64 { return l.nugget + l.sill })
	add("range", "the distance at which the local correlation is down to 5%", false, func(l *local) float64 { return l.stretch() * l.reach })
	if len(m.frames) > 1 {
		add("anisotropy", "the range across the site's main direction over the range along it", false, func(l *local) float64 { return cmp.Or(l.ratio, 1) })
	}
	add("rsv", "relative structural variability: the share of the sill that is not nugget", false, func(l *local) float64 { return l.sill / (l.nugget + l.sill) })
	add("model_type", "the local Matérn smoothness: 0.5 (exponential), 1 or 1.5, and 0 for a pure nugget", true, func(l *local) float64 { return float64(l.form) / 2 })
	if m.opts.LocalTransform {
		add("lambda", "the local Box-Cox power: 0 for logarithms, 1 for no transform", false, func(l *local) float64 {
			if l.scale == nil {
				return 1
			}
			return l.scale.Lambda
		})
	}
	if m.opts.Method == Robust || m.opts.Method == Hybrid {
		add("winsorised", "the number of samples that were trimmed here", true, func(l *local) float64 { return float64(len(l.winsorised)) })
		add("outliers", "the number of the window's samples beyond the adjusted boxplot's fences", true, func(l *local) float64 { return float64(l.outliers) })
	}
	return all
}

// Diagnostics lists what the local models found. Under local transforms, nugget
// and sill are on each place's own scale.
func (m *Model) Diagnostics() (list []engine.Diagnostic) {
	for _, q := range m.quantities() {
		list = append(list, q.Diagnostic)
	}
	return list
}

// NewDiagnosticWorker returns scratch space for one goroutine.
func (m *Model) NewDiagnosticWorker() engine.DiagnosticWorker {
	return diagnoser{m.newWorker(), m.quantities()}
}

type diagnoser struct {
	*worker
	list []quantity
}

func (d diagnoser) Diagnose(targets []engine.Target, out [][]float64) {
	for i := range targets {
		corners, models := d.modelsOf(targets[i].Support)
		nearest := slices.IndexFunc(corners[:], func(c corner) bool {
			return c.share == max(corners[0].share, corners[1].share, corners[2].share, corners[3].share)
		})
		for k, q := range d.list {
			// Differences from the nearest node keep a constant exactly so.
			base := q.of(models[nearest])
			out[k][i] = base
			for j, c := range corners {
				if c.share > 0 && !q.whole {
					out[k][i] += c.share * (q.of(models[j]) - base)
				}
			}
		}
	}
}

// modelsOf returns the local models that have a share in a support.
func (w *worker) modelsOf(s engine.Support) (corners [4]corner, models [4]*local) {
	switch {
	case w.isGlobal():
		corners[0].share, models[0] = 1, w.everywhere()
	case !w.onLattice(s):
		corners[0].share, models[0] = 1, w.ownModel(s)
	default:
		corners = w.lattice.corners(s.Centre())
		for k, c := range corners {
			models[k] = w.nodeModel(c.node)
		}
	}
	return corners, models
}
