package flexible

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/chance"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/waves"
	"github.com/geokrige/geokrige-gis/engine/simulate"
)

// Simulation is a fixed set of realisations, which the members share. It is safe
// for concurrent use.
type Simulation struct {
	model *Model
	// fields has each team's unconditional ones. prepared has its members' deviations, and those fields at the samples.
	fields   []*waves.Fields
	prepared [][]float64
	seed     uint64
	// owners gives each realisation's member and scatter.
	owners []struct{ member, scatter int }
}

// Simulate prepares so many equally likely versions of the site. A target's
// realisations have the distribution that the model predicts for it.
func (m *Model) Simulate(ctx context.Context, realisations int, seed uint64) (*Simulation, error) {
	if err := (simulate.Options{Realisations: realisations}).Check(len(m.members[0].Scores)); err != nil {
		return nil, err
	}
	s := &Simulation{model: m, seed: seed, owners: make([]struct{ member, scatter int }, realisations)}
	plan := waves.Plan{Realisations: realisations, Shares: len(m.teams), Seed: seed, Rough: m.opts.Rough}
	for g, t := range m.teams {
		fields := plan.Draw(g, datum.New(t.mean), t.kriging.Variogram())
		values, err := fields.AtSamples(ctx, m.opts.Threads)
		if err != nil {
			return nil, err
		}
		s.fields, s.prepared = append(s.fields, fields), append(s.prepared, t.prepare(values, fields.Columns))
	}
	teams, size := len(m.teams), len(m.members)/len(m.teams)
	for r := range s.owners {
		s.owners[r].member, s.owners[r].scatter = r%teams*size+r/teams%size, r/teams/size%scatters
	}
	return s, nil
}

// Simulator evaluates a simulation for one goroutine.
type Simulator struct {
	simulation *Simulation
	worker     *worker
	averager   waves.Averager
	errors     []float64
}

// NewWorker returns scratch space for one goroutine.
func (s *Simulation) NewWorker() *Simulator {
	return &Simulator{simulation: s, worker: s.model.unconstrained().newWorker()}
}

// Simulate is as [simulate.Worker.Simulate].
func (s *Simulator) Simulate(targets []engine.Target, values []float64, status []engine.Status) {
	w, n := s.worker, len(s.simulation.owners)
	targets = w.fence.confine(targets)
	mixtures := w.krige(targets, func(g int, targets []engine.Target) int { return s.drawScores(g, targets, values) })
	for i := range targets {
		status[i] = 0
		for _, kriged := range w.kriged {
			status[i] |= kriged[i].Status
		}
		switch t, row := &targets[i], values[i*n:(i+1)*n]; {
		case w.uneven[i]:
			w.slice(t, false)
			for r, owner := range s.simulation.owners {
				row[r] = w.slicer.withSpikes(owner.member, owner.scatter, w.slicer.draw(owner.member, row[r]))
			}
		case t.Support.IsPoint():
			s.atPoint(t.Support, &mixtures[i], w.boundsAt(t, i), row)
		default:
			s.onCell(&mixtures[i], row)
		}
	}
}

// drawScores is [worker.krigeTeam], and also sets the team's realisations among
// scores to their kriging errors, over those errors' standard deviation.
func (s *Simulator) drawScores(g int, targets []engine.Target, scores []float64) int {
	w, fields, n := s.worker, s.simulation.fields[g], len(s.simulation.owners)
	size, columns := len(w.teams[g].members), fields.Columns
	w.offsets, s.errors = reuse.Resize(w.offsets, len(targets)*(size+columns)), reuse.Resize(s.errors, len(targets)*columns)
	w.krigers[g].PredictSets(targets, w.kriged[g], s.simulation.prepared[g], size+columns, w.offsets)
	fields.On(&s.averager, targets, s.errors)
	for i := range targets {
		var gain float64
		if spread := w.kriged[g][i].Distribution.Spread; spread > 0 {
			gain = 1 / spread
		}
		kriged, row := w.offsets[i*(size+columns)+size:][:columns], scores[i*n:(i+1)*n]
		for column, value := range s.errors[i*columns:][:columns] {
			row[column*len(w.teams)+g] = gain * (value - kriged[column])
		}
	}
	return size + columns
}

// onCell turns the standard scores in row into values.
func (s *Simulator) onCell(x *mixture, row []float64) {
	owners, count := s.simulation.owners, len(x.members)
	for first := range min(count, len(row)) {
		m, p := x.members[owners[first].member], x.parts[owners[first].member]
		inside := m.means.curve(p.within)
		for r := first; r < len(row); r += count {
			if row[r] = inside.at(p.mean + p.deviation*row[r]); len(m.Scatters) > 0 {
				scatter := &m.Scatters[owners[r].scatter]
				row[r] += scatter.rateAt(x.place) * (scatter.Size - row[r])
			}
		}
	}
}

// atPoint does the same for a point, which has its own grain and may be a spike.
func (s *Simulator) atPoint(at engine.Support, x *mixture, b bounds, row []float64) {
	random := rand.New(chance.In(^s.simulation.seed, at))
	for r, owner := range s.simulation.owners {
		m, p := x.members[owner.member], x.parts[owner.member]
		log := m.warp.logValue(p.mean + p.deviation*row[r])
		log += m.grainAt(log) * random.NormFloat64()
		if len(m.Scatters) > 0 && random.Float64() < m.Scatters[owner.scatter].rateAt(x.place) {
			log = m.Spikes.MeanLog + m.Spikes.Spread*random.NormFloat64()
		}
		row[r] = b.clamp(math.Exp(log))
	}
}
