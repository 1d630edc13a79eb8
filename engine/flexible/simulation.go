package flexible

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/chance"
	"github.com/geokrige/geokrige-gis/engine/simulate"
)

// Simulation is a fixed set of realisations, which the members share. It is safe
// for concurrent use.
type Simulation struct {
	model  *Model
	errors *simulate.Simulation
	seed   uint64
	// owners gives each realisation's member and scatter.
	owners []struct{ member, scatter int }
}

// Simulate prepares so many equally likely versions of the site. A target's
// realisations have the distribution that the model predicts for it.
func (m *Model) Simulate(ctx context.Context, realisations int, seed uint64) (*Simulation, error) {
	opts := simulate.Options{Realisations: realisations, Seed: seed, Kriging: m.opts}
	for _, t := range m.teams {
		opts.Rivals = append(opts.Rivals, t.kriging.Variogram())
	}
	errors, err := simulate.New(ctx, m.teams[0].mean, opts.Rivals[0], opts)
	if err != nil {
		return nil, err
	}
	s := &Simulation{model: m, errors: errors, seed: seed, owners: make([]struct{ member, scatter int }, realisations)}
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
	errors     *simulate.Worker
}

// NewWorker returns scratch space for one goroutine.
func (s *Simulation) NewWorker() *Simulator {
	return &Simulator{s, s.model.unconstrained().newWorker(), s.errors.NewWorker()}
}

// Simulate is as [simulate.Worker.Simulate].
func (s *Simulator) Simulate(targets []engine.Target, values []float64, status []engine.Status) {
	w, n := s.worker, len(s.simulation.owners)
	targets = w.fence.confine(targets)
	s.errors.Scores(targets, values)
	note := func(i, k int) {
		status[i] = 0
		for _, kriged := range w.kriged {
			status[i] |= kriged[k].Status
		}
	}
	w.sort(targets, func(i, k int, x *mixture) {
		if note(i, k); x.point {
			s.atPoint(targets[i].Support, x, w.boundsAt(&targets[i], k), values[i*n:(i+1)*n])
		} else {
			s.onCell(x, values[i*n:(i+1)*n])
		}
	}, func(i, k int) {
		note(i, k)
		for r, owner := range s.simulation.owners {
			values[i*n+r] = w.slicer.withSpikes(owner.member, owner.scatter, w.slicer.draw(owner.member, values[i*n+r]))
		}
	})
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
