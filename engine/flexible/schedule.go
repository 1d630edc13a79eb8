package flexible

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
	"github.com/geokrige/geokrige-gis/engine/internal/vecchia"
)

// A pilot chain on at most pilotSamples finds the posterior's neighbourhood. The
// chains that follow take at most fitSamples. Beyond manySamples the parameters
// count as known, and only the hidden scores are drawn for all samples.
const pilotSamples, fitSamples, manySamples = vecchia.ExactSamples, 1000, 2000

const (
	pilotRounds   = 100
	roundsPerTeam = 40
	// Under a bent warp some teams stay plain, and so do some beside spikes: the
	// kinds err differently, and predict better pooled than any of them alone.
	mostGrained, mostSpiked = 0.8, 0.84
)

// schedule says which chains run, and what is taken from them.
type schedule struct {
	all, fit *survey
	order    []int
	opts     Options
	// teams have size members each.
	teams, size int
}

// newSchedule gives a small survey many variograms, since it leaves them open.
func newSchedule(all *survey, order []int, opts Options) *schedule {
	s := &schedule{all: all, order: order, opts: opts}
	switch n := all.Len(); {
	case n <= 80:
		s.teams, s.size = 24, 2
	case n <= 300:
		s.teams, s.size = 12, 4
	case n <= 600:
		s.teams, s.size = 6, 6
	case all.Primary <= manySamples:
		s.teams, s.size = 2, 12
	default:
		s.teams, s.size = 1, 8
	}
	s.fit = s.atMost(fitSamples)
	return s
}

func (s *schedule) atMost(count int) *survey {
	if some, thinned := datum.Thin(s.all.source, count); thinned {
		return s.all.newSurvey(some)
	}
	return s.all
}

func (s *schedule) random(stream int) *rand.Rand {
	return rand.New(rand.NewPCG(s.opts.Seed, uint64(stream)))
}

// task is one chain, and the number of teams that come from it.
type task struct {
	kind  kind
	teams int
}

func (s *schedule) run(ctx context.Context) ([]drawnTeam, error) {
	pilot, err := newChain(s.atMost(pilotSamples), plain, s.all.start(), false, s.random(0))
	if err != nil {
		return nil, err
	}
	tasks := s.tasks(bendOf(pilot.walk(ctx, pilotRounds/2, pilotRounds/2), s.all.bulk), s.all.isolation())
	teams, errs := make([][]drawnTeam, len(tasks)), make([]error, len(tasks))
	err = parallel.Do(ctx, s.opts.Threads, len(tasks), func() func(int) {
		return func(k int) { teams[k], errs[k] = s.runTask(ctx, tasks[k], pilot.parameters, s.random(1+k)) }
	})
	return slices.Concat(teams...), cmp.Or(err, cmp.Or(errs...))
}

// bendOf returns the mean log ratio of the steepest slope to the flattest, over some steps.
func bendOf(states []state, span [2]int) (bend float64) {
	for _, s := range states {
		slopes := s.bends.logSlopes[span[0] : span[1]+1]
		bend += (slices.Max(slopes) - slices.Min(slopes)) / float64(len(states))
	}
	return bend
}

// tasks shares the teams among the kinds. Spikes need high samples that stand
// alone. Under a straight warp grain is just more nugget, so it needs a bent one.
func (s *schedule) tasks(bend, isolation float64) (tasks []task) {
	var counts [kinds]int
	// A composite has averaged both in.
	if s.all.mixed == 0 {
		counts[spiked] = int(math.Round(mostSpiked * ramp(isolation, 0.65, 0.8) * float64(s.teams)))
	}
	if s.all.mixed == 0 && s.all.Primary <= manySamples {
		counts[grained] = int(math.Round(mostGrained * ramp(bend, 0, 1.2) * float64(s.teams-counts[spiked])))
	}
	counts[plain] = s.teams - counts[spiked] - counts[grained]
	for _, k := range []kind{grained, spiked, plain} {
		// A chain is long enough to share out only if the others leave a second core idle.
		if count := counts[k]; 4*count > 3*s.teams && count > 1 {
			tasks = append(tasks, task{k, count - count/2}, task{k, count / 2})
		} else if count > 0 {
			tasks = append(tasks, task{k, count})
		}
	}
	return tasks
}

// ramp rises from 0 to 1.
func ramp(x, from, to float64) float64 { return max(0, min(1, (x-from)/(to-from))) }

// walk runs the chain, and returns states from the rounds after the first few.
func (c *chain) walk(ctx context.Context, first, rounds int) (states []state) {
	for round := 0; round < first+rounds && ctx.Err() == nil; round++ {
		c.drawPattern(round)
		if c.advance(); round >= first && round%4 == 0 {
			states = append(states, c.clone())
		}
	}
	return states
}

func (s *schedule) runTask(ctx context.Context, t task, start parameters, random *rand.Rand) (teams []drawnTeam, err error) {
	if t.kind == spiked {
		start = s.all.start() // the pilot's warp has bent to take the spikes in
	}
	c, err := newChain(s.fit, t.kind, start, false, random)
	if err != nil {
		return nil, err
	}
	states := c.walk(ctx, pilotRounds*3/4, roundsPerTeam*max(t.teams, 2))
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	// The teams take even strata of the semivariance between neighbours, which matters most.
	nearby := func(st state) float64 {
		v, h := st.pattern.model(s.all.site), s.all.span/math.Sqrt(4*float64(s.all.Len()))
		return v.Semivariance(h, 0) + v.Semivariance(0, h)
	}
	slices.SortStableFunc(states, func(a, b state) int { return cmp.Compare(nearby(a), nearby(b)) })
	for g := range t.teams {
		picked := states[(2*g+1)*len(states)/(2*t.teams)]
		if s.all.Primary > manySamples {
			picked.bends = meanBends(states)
		}
		if s.fit == s.all {
			c.enter(picked)
		} else if c, err = newChain(s.all, t.kind, picked.parameters, true, random); err != nil {
			return nil, err
		}
		teams = append(teams, s.takeTeam(ctx, c))
	}
	return teams, nil
}

func meanBends(states []state) (b bends) {
	for i := range states {
		floats.AddScaled(b.logSlopes[:], 1/float64(len(states)), states[i].bends.logSlopes[:])
	}
	return b
}

// takeTeam goes on with the chain's variogram fixed.
func (s *schedule) takeTeam(ctx context.Context, c *chain) drawnTeam {
	t, size := drawnTeam{Variogram: c.variogram(&c.pattern), Variances: make([]float32, c.Primary), LogPrior: c.pattern.logPriors}, s.size
	if c.Primary > manySamples && len(c.hidden) == 0 {
		size = 1
	}
	for len(t.Members) < size && ctx.Err() == nil {
		if c.Primary > manySamples {
			c.drawHidden(4)
		} else {
			for range 6 {
				c.advance()
			}
		}
		t.Members = append(t.Members, c.take(s.order))
	}
	c.factor.Invert()
	_, variances := c.misses()
	for i, place := range s.order[:c.Primary] {
		t.Variances[place] = float32(variances[i])
	}
	return t
}
