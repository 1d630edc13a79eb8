package variogram

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// search fits forms to a survey, in its standard units.
type search struct {
	*survey
	spacing float64
	// sillLimit lowers the bound on sills, unless it is 0.
	sillLimit float64
	// screen ranks starts and forms. The winner is then settled on final.
	screen objective
	// tried holds the best summit of each form, on the screen.
	tried []summit
}

// screenTolerance is the gain in log-likelihood below which a ranking is settled.
const screenTolerance = 0.005

var (
	pureNugget  = Model{Nugget: unknown}
	smoothness  = []float64{1, 1.5, 2.5}
	usualShapes = []Term{{Shape: Exponential}, {Shape: Spherical}, {Shape: Matern, Nu: 1}, {Shape: Matern, Nu: 1.5}, {Shape: Matern, Nu: 2.5}}
)

// formOf returns m with every number unknown but the smoothness.
func formOf(m Model) Model {
	form := Model{Nugget: unknown}
	for _, t := range m.Terms {
		free := Term{Shape: t.Shape, Sill: unknown, Range: unknown, Nu: t.Nu}
		if t.isAnisotropic() {
			free.Azimuth, free.Ratio = unknown, unknown
		}
		form.Terms = append(form.Terms, free)
	}
	return form
}

// withSmoothness returns the form once for each smoothness, if it leaves any
// unknown. Several unknown ones take the same value.
func withSmoothness(form Model) []Model {
	if !slices.ContainsFunc(form.Terms, func(t Term) bool { return isUnknown(t.Nu) }) {
		return []Model{form}
	}
	var forms []Model
	for _, nu := range smoothness {
		m := form.clone()
		for i, t := range m.Terms {
			if isUnknown(t.Nu) {
				m.Terms[i].Nu = nu
			}
		}
		forms = append(forms, m)
	}
	return forms
}

func highest(summits []summit) summit {
	return slices.MaxFunc(summits, func(a, b summit) int { return cmp.Compare(a.value, b.value) })
}

// fit climbs from each start, which gives the form's unknown numbers.
func (s *search) fit(ctx context.Context, form Model, starts []Model) summit {
	parameters := parametersOf(form, s.spacing)
	for j, p := range parameters {
		if p.role == roleSill && s.sillLimit > 0 {
			parameters[j].high = math.Log(s.sillLimit)
		}
	}
	if len(parameters) == 0 {
		starts = starts[:1]
	}
	var summits []summit
	climbFrom := func(starts []Model) {
		for _, start := range starts {
			summits = append(summits, climb(ctx, s.screen, summit{form: form, model: start, parameters: parameters}, screenTolerance, summits))
		}
	}
	climbFrom(starts)
	if len(starts) > 1 {
		climbFrom(hops(highest(summits)))
	}
	best := highest(summits)
	s.tried = append(s.tried, best)
	return best
}

// hops returns starts to either side of each fitted spherical range, along the
// ridge of equal slope at the origin: that shape's likelihood has a row of peaks.
func hops(top summit) []Model {
	var starts []Model
	for i, t := range top.form.Terms {
		if t.Shape != Spherical || !isUnknown(t.Range) {
			continue
		}
		for _, factor := range []float64{0.35, 0.55, 0.75, 1.35, 1.8} {
			m := top.model.clone()
			m.Terms[i].Sill *= factor
			m.Terms[i].Range *= factor
			starts = append(starts, m)
		}
	}
	return starts
}

// starts spreads practical ranges evenly in log between the samples' spacing and
// the survey's size. A nested model gets more of them.
func (s *search) starts(form Model) []Model {
	terms := len(form.Terms)
	count := 3
	if terms == 0 {
		count = 1
	} else if terms > 1 {
		count = 6
	}
	shortest := min(2*s.spacing, 0.2)
	var starts []Model
	for k := range count {
		m := form.clone()
		m.Nugget = 1 / float64(1+2*min(terms, 1))
		for i := range m.Terms {
			// Nested terms share the scale out, and take turns to be the shortest.
			place := (float64((i+k)%terms) + (float64(k)+0.5)/float64(count)) / float64(terms)
			t := &m.Terms[i]
			t.Sill, t.Range = (1-m.Nugget)/float64(terms), math.Pow(shortest, place)/t.reach()
		}
		starts = append(starts, turned(form, m)...)
	}
	return starts
}

// turned returns m stretched in four directions, in every term whose axes the
// form leaves unknown.
func turned(form, m Model) []Model {
	const ratio = 0.6
	directions := 1
	if slices.ContainsFunc(form.Terms, func(t Term) bool { return isUnknown(t.Azimuth) }) {
		directions = 4
	}
	var starts []Model
	for k := range directions {
		start := m.clone()
		for i, t := range form.Terms {
			if isUnknown(t.Azimuth + t.Ratio) {
				term := &start.Terms[i]
				term.Azimuth, term.Ratio, term.Range = 45*float64(k), ratio, term.Range/math.Sqrt(ratio)
			}
		}
		starts = append(starts, start)
	}
	return starts
}

// isotropic fits a nugget plus each of the usual shapes.
func (s *search) isotropic(ctx context.Context) []summit {
	var summits []summit
	for _, t := range usualShapes {
		form := formOf(Model{Terms: []Term{t}})
		summits = append(summits, s.fit(ctx, form, s.starts(form)))
	}
	return summits
}

// anisotropic stretches the best of the isotropic fits, and if that gains at
// least half of what is needed, the other shapes likewise.
func (s *search) anisotropic(ctx context.Context, isotropic []summit, needed float64) summit {
	stretch := func(form Model) Model {
		form = form.clone()
		form.Terms[0].Azimuth, form.Terms[0].Ratio = unknown, unknown
		return form
	}
	round := highest(isotropic)
	first := s.fit(ctx, stretch(round.form), turned(stretch(round.form), round.model))
	if first.value-round.value < needed/2 {
		return first
	}
	summits := []summit{first}
	for _, other := range isotropic {
		if t := other.form.Terms[0]; t.Shape != round.form.Terms[0].Shape || t.Nu != round.form.Terms[0].Nu {
			start, lead := other.model.clone(), first.model.Terms[0]
			term := &start.Terms[0]
			term.Azimuth, term.Ratio, term.Range = lead.Azimuth, lead.Ratio, term.Range*lead.Range/round.model.Terms[0].Range
			summits = append(summits, s.fit(ctx, stretch(other.form), []Model{start}))
		}
	}
	return highest(summits)
}

// warmStart returns the start in standard units, or nothing if its shapes are
// not the form's. A start whose variance is far off is taken to be on another
// scale of values, and only its proportions are kept.
func (s *search) warmStart(form Model, start *Model) []Model {
	if start == nil || !slices.EqualFunc(form.Terms, start.Terms, func(a, b Term) bool { return a.Shape == b.Shape }) {
		return nil
	}
	m := s.toStandard(*start)
	if seen := m.Sill() - m.Covariance(0.2, 0.2); seen > 0 && (seen < 0.2 || seen > 5) {
		m = m.inUnits(1, 1/seen)
	}
	return []Model{m}
}
