package window

import (
	"math"

	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// form is a Matérn shape, and the number of ranges at which its correlation is 5%.
type form struct {
	shape     string
	nu, reach float64
}

// forms are numbered from 1 in diagnostics; 0 is the pure nugget.
var forms = [...]form{{variogram.Exponential, 0, 2.996}, {variogram.Matern, 1, 3.998}, {variogram.Matern, 1.5, 4.744}}

// structure is a fitted local variogram.
type structure struct {
	// form is 0 for a pure nugget, and otherwise 1 more than the index in forms.
	form                int
	nugget, sill, reach float64 // reach is the practical range, in the frame of the axes
	axes
	// unseen is the first lag: the variogram cannot rule out a correlation that
	// ends before it.
	unseen float64
	// raised is set if the values were too flat to have a variance.
	raised bool
}

func (s structure) variogram() variogram.Model {
	v := variogram.Model{Nugget: s.nugget}
	if s.form > 0 {
		f := forms[s.form-1]
		v.Terms = []variogram.Term{{Shape: f.shape, Nu: f.nu, Sill: s.sill, Range: s.stretch() * s.reach / f.reach, Azimuth: s.azimuth, Ratio: s.ratio}}
	}
	return v
}

func (s structure) kernel() *covar.Kernel {
	var terms []covar.Term
	for _, t := range s.variogram().Terms {
		terms = append(terms, covar.Term(t))
	}
	return covar.New(terms)
}

// weakStructure is the share of the sill below which a correlated term is as
// doubtful as none.
const weakStructure = 0.25

// hidden returns the correlation that a nugget may hide, if any: a few noisy lags
// are no proof that it averages out of a block. That is all of a pure nugget,
// and fades as a correlated term appears.
func (s structure) hidden() (h structure, some bool) {
	h = structure{form: 1, sill: s.nugget * (1 - s.sill/(s.sill+s.nugget)/weakStructure), reach: s.unseen}
	return h, h.sill > 0 && h.reach > 0
}

// leastSill, a share of the site's variance, keeps a flat window solvable.
const leastSill = 1e-8

// fitStructure returns the best fit by least squares.
func fitStructure(v sampleVariogram, siteVariance float64) structure {
	return fitForms(v, siteVariance)[0]
}

// fitForms fits each form by least squares with weights N/h². It returns those
// that beat a pure nugget, the best first, or else that nugget. The practical
// range lies between the first lag, below which a term cannot be told from the
// nugget, and the window's diagonal.
func fitForms(v sampleVariogram, siteVariance float64) (fits []structure) {
	nugget := structure{nugget: siteVariance}
	if len(v.lags) > 0 {
		p := newProfile(v.lags)
		nugget = structure{nugget: max(0, p.mean), unseen: v.lags[0].distance}
		least := math.Inf(1)
		for i := 0; i < len(forms) && len(v.lags) >= 3; i++ {
			s, misfit := p.search(i, v.lags[0].distance, v.cutoff/lagCutoff)
			if !(misfit < p.total*(1-1e-9) && s.sill > 0) {
				continue
			}
			if fits = append(fits, s); misfit < least {
				least, fits[0], fits[len(fits)-1] = misfit, s, fits[0]
			}
		}
	}
	if fits == nil {
		fits = []structure{nugget}
	}
	if floor := max(leastSill*siteVariance, 1e-200); fits[0].nugget+fits[0].sill < floor {
		return []structure{{nugget: floor, raised: true}}
	}
	return fits
}

// profile is the misfit as a function of the range alone: for a given range,
// nugget and sill are a straight line's intercept and slope.
type profile struct {
	lags    []lag
	weights [lagBins]float64 // which add up to 1
	// mean and total are the weighted mean and variance of the semivariances.
	mean, total float64
}

func newProfile(lags []lag) *profile {
	p := &profile{lags: lags}
	var sum float64
	for k, l := range lags {
		p.weights[k] = l.pairs / (l.distance * l.distance)
		sum += p.weights[k]
	}
	for k, l := range lags {
		p.weights[k] /= sum
		p.mean += p.weights[k] * l.gamma
	}
	for k, l := range lags {
		p.total += p.weights[k] * (l.gamma - p.mean) * (l.gamma - p.mean)
	}
	return p
}

// search scans the log range, so that no start matters, and then halves its
// step about the best.
func (p *profile) search(index int, shortest, longest float64) (best structure, least float64) {
	const scans, halvings = 10, 12
	shape := covar.ShapeOf(forms[index].shape, forms[index].nu)
	lo, hi := math.Log(shortest), math.Log(longest)
	at, step := lo, (hi-lo)/scans
	least = math.Inf(1)
	try := func(t float64) {
		t = min(max(t, lo), hi)
		if s, misfit := p.line(shape, index, math.Exp(t)); misfit < least {
			best, least, at = s, misfit, t
		}
	}
	for i := range scans + 1 {
		try(lo + float64(i)*step)
	}
	for range halvings {
		step /= 2
		centre := at
		try(centre - step)
		try(centre + step)
	}
	return best, least
}

// line returns the best nugget and sill, neither negative, for one range.
func (p *profile) line(shape *covar.Shape, index int, reach float64) (s structure, misfit float64) {
	var u, rise [lagBins]float64
	for k, l := range p.lags {
		u[k], rise[k] = l.distance*forms[index].reach/reach, 1
	}
	shape.Add(rise[:len(p.lags)], u[:len(p.lags)], -1)
	var mean, square, product float64
	for k, l := range p.lags {
		w := p.weights[k] * rise[k]
		mean, square, product = mean+w, square+w*rise[k], product+w*l.gamma
	}
	s = structure{form: index + 1, reach: reach, unseen: p.lags[0].distance}
	if spread := square - mean*mean; spread > 1e-12 {
		s.sill = max(0, (product-mean*p.mean)/spread)
	}
	if s.nugget = p.mean - s.sill*mean; s.nugget < 0 {
		s.nugget, s.sill = 0, max(0, product/square)
	}
	for k, l := range p.lags {
		gap := l.gamma - s.nugget - s.sill*rise[k]
		misfit += p.weights[k] * gap * gap
	}
	return s, misfit
}
