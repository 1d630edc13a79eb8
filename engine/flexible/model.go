package flexible

import (
	"cmp"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/contract"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

// Model predicts from a posterior, in the unit of the values. Its value is the
// mean of the target's distribution.
type Model struct {
	samples engine.Samples
	// tree finds the spots.
	spots datum.Spots
	tree  *neighbour.Tree
	opts  kriging.Options
	teams []*team
	// members lists those of all teams in turn.
	members []*member
	// middle numbers the team with the middle range.
	middle int
	blocks blockPlan
	fence  fence
	// spiked is set if any member has spikes.
	spiked bool
}

var (
	_ engine.Predictor      = (*Model)(nil)
	_ engine.CrossValidator = (*Model)(nil)
	_ engine.Diagnoser      = (*Model)(nil)
)

// team is members that share a variogram.
type team struct {
	members   []*member
	drawn     []*drawn
	variances []float32
	// mean holds the members' mean scores, and kriging is fitted to them.
	mean    engine.Samples
	kriging *kriging.Model
	// deviations holds the members' scores less their mean, made ready for kriging. A lone member has none.
	deviations []float64
}

// Krige returns the model of the samples that the posterior was drawn for. It
// keeps their slices, which must not change afterwards. The options cannot give a mean.
func (p *Posterior) Krige(samples engine.Samples, opts kriging.Options) (*Model, error) {
	if opts.Mean != nil {
		return nil, engine.InputErrorf("the flexible transform has no fixed scale to give a mean on: leave out --mean, or use --transform none or log")
	}
	if len(p.stored.Teams) == 0 || len(p.stored.Teams[0].Variances) != samples.Len() || len(p.stored.Teams[0].Members[0].Scores) != datum.New(samples).Len() {
		return nil, engine.InputErrorf("the posterior was not drawn for these %d samples", samples.Len())
	}
	m := &Model{samples: samples, spots: datum.SpotsOf(samples.X, samples.Y), opts: opts, fence: newFence(samples)}
	m.tree = neighbour.New(m.spots.X, m.spots.Y)
	for _, d := range p.stored.Teams {
		t, err := m.newTeam(d, knots{p.stored.First, p.stored.Width})
		if err != nil {
			return nil, err
		}
		m.teams, m.members = append(m.teams, t), append(m.members, t.members...)
	}
	byRange := slices.SortedStableFunc(slices.Values(m.teams), func(a, b *team) int {
		return cmp.Compare(a.kriging.Variogram().PracticalRange(), b.kriging.Variogram().PracticalRange())
	})
	m.middle = slices.Index(m.teams, byRange[len(byRange)/2])
	m.blocks, m.spiked = m.planBlocks(), slices.ContainsFunc(m.members, func(one *member) bool { return len(one.Scatters) > 0 })
	return m, nil
}

func (m *Model) newTeam(d drawnTeam, k knots) (t *team, err error) {
	mean, size := meanScores(d.Members), len(d.Members)
	t = &team{drawn: d.Members, variances: d.Variances, mean: withScores(m.samples, mean, math.Exp(d.LogPrior))}
	for _, one := range d.Members {
		t.members = append(t.members, newMember(one, k))
	}
	if t.kriging, err = kriging.Fit(t.mean, d.Variogram, m.opts); err != nil || size == 1 {
		return t, err
	}
	t.deviations = t.prepare(nil, 0)
	return t, nil
}

// prepare returns the members' scores less their mean, followed by so many other
// sets of values at the samples, made ready for kriging.
func (t *team) prepare(others []float64, count int) []float64 {
	mean, sets := meanScores(t.drawn), len(t.members)+count
	values := make([]float64, 0, len(mean)*sets)
	for i, middle := range mean {
		for _, one := range t.members {
			values = append(values, float64(one.Scores[i])-middle)
		}
		values = append(values, others[i*count:(i+1)*count]...)
	}
	return t.kriging.NewWorker().(contract.Kriger).PrepareSets(values, sets)
}

// withScores returns exact samples that have the scores of all variables for their
// values, and the covariates' priors multiplied.
func withScores(s engine.Samples, scores []float64, priors float64) engine.Samples {
	s.Z, scores = scores[:s.Len()], scores[s.Len():]
	s.ErrorVariance, s.Censored, s.Above, s.Covariates, s.Secondary = nil, nil, nil, slices.Clone(s.Covariates), slices.Clone(s.Secondary)
	for j := range s.Covariates {
		s.Covariates[j].Prior *= priors
	}
	for k, other := range s.Secondary {
		s.Secondary[k].Samples, scores = withScores(other.Samples, scores, 1), scores[other.Len():]
	}
	return s
}

// Typical returns the normal scores of the samples, and their kriging, under the
// middle one of the variograms. Its sill is 1.
func (m *Model) Typical() (engine.Samples, *kriging.Model) {
	return m.teams[m.middle].mean, m.teams[m.middle].kriging
}

// Diagnostics are those of the typical kriging.
func (m *Model) Diagnostics() []engine.Diagnostic { return m.unconstrained().Diagnostics() }

// NewDiagnosticWorker returns scratch space for one goroutine.
func (m *Model) NewDiagnosticWorker() engine.DiagnosticWorker {
	return m.unconstrained().NewDiagnosticWorker()
}

func (p predictor) diagnoser() engine.Diagnoser {
	return engine.DiagnoserOf(p.pick(p.teams[p.middle].kriging))
}

func (p predictor) Diagnostics() []engine.Diagnostic { return p.diagnoser().Diagnostics() }

func (p predictor) NewDiagnosticWorker() engine.DiagnosticWorker {
	return p.diagnoser().NewDiagnosticWorker()
}
