package window

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

const (
	// screened is the number of nearest samples that leave the others next to no weight.
	screened = 96
	// surrounding is the number of samples taken beyond those in a place's radius.
	surrounding = 32
	// maxMembers bounds one system of equations.
	maxMembers = 2000
	maxPower   = 10
	none       = -1
)

// place is where a local model is wanted.
type place struct {
	x, y float64
	// radius is how far from x, y the model must serve.
	radius float64
	// heldOut is a sample that the model must not see, or none.
	heldOut int
	// whole asks for the whole window in the equations.
	whole bool
}

// local is the model of one place.
type local struct {
	*layer
	structure
	// members are the samples to krige from.
	members []int
	// winsorised holds the residuals that were replaced, by sample.
	winsorised map[int]float64
	outliers   int
}

// value returns the residual of sample i that the model kriges.
func (l *local) value(i int) float64 {
	if z, edited := l.winsorised[i]; edited {
		return z
	}
	return l.residual[i]
}

// fitter is one goroutine's space for fitting local models.
type fitter struct {
	*Model
	found    []neighbour.Neighbour
	near     []int
	nearness []float64
	pool     pool
	judge    judge
	trial    trial
}

func (m *Model) newFitter() *fitter { return &fitter{Model: m} }

// fit returns the model of a place.
func (f *fitter) fit(at place, s setting) *local {
	l := f.fitFreely(at, s)
	if limit := f.opts.SillLimit * f.plain.variance; limit > 0 && l.layer == f.plain && l.sill > limit {
		v := &l.structure
		v.sill, v.reach = limit, v.reach*covar.Shortening(limit/v.sill, forms[v.form-1].nu)
	}
	return l
}

func (f *fitter) fitFreely(at place, s setting) *local {
	l := &local{layer: f.plain}
	window, maxPairs := f.gather(l, at, s)
	if f.spans(s) {
		l.structure = fitStructure(f.pool.classic(maxPairs), l.variance)
		return l
	}
	nearness := f.weighAll(window, at, s.power)
	var fits []structure
	for _, in := range f.frames {
		v := f.sample(in, window, nearness, at.heldOut)
		found := fitForms(v, l.variance)
		if found[0].form == 0 && fits != nil {
			continue // a pure nugget has no direction
		}
		fits = append(fits, contenders(found, v, in.axes)...)
	}
	if l.structure = fits[0]; !l.raised {
		f.tryOut(l, fits, at, s.power)
	}
	return l
}

// gather sets l's members, and fills the pool with the window's values as the
// robust methods leave them. With a table of pairs there is no window.
func (f *fitter) gather(l *local, at place, s setting) (window []int, maxPairs float64) {
	size, members := f.counts(at, s)
	if f.frames[0].pairs != nil {
		l.members = slices.Clone(f.nearest(at, members))
		return nil, 0
	}
	near := f.nearest(at, max(size, members))
	window, maxPairs = near[:min(size, len(near))], localPairs
	l.members = slices.Clone(near[:min(members, len(near))])
	if size == f.samples.Len() && at.heldOut == none {
		maxPairs = globalPairs
	}
	f.pool.fill(l.layer, window)
	if f.opts.Method == Robust || f.opts.Method == Hybrid {
		if l.outliers = countOutliers(f.pool.z); l.outliers > 0 || f.opts.Method == Robust {
			f.trim(l, near, len(window), at.heldOut, maxPairs)
		}
	}
	return window, maxPairs
}

// sample returns the local sample variogram of what was gathered, in one frame.
func (f *fitter) sample(in *frame, window []int, nearness []float64, heldOut int) sampleVariogram {
	if window == nil {
		return in.pairs.weighted(nearness, heldOut)
	}
	p := &f.pool
	for k, i := range window {
		p.x[k], p.y[k], p.nearness[k] = in.x[i], in.y[i], f.shares[i]
	}
	if nearness == nil {
		return p.classic(localPairs)
	}
	return p.weighted(nearness)
}

// counts returns how many of the nearest samples make the variogram, and how
// many the equations.
func (f *fitter) counts(at place, s setting) (size, members int) {
	size, members = s.size, min(s.size, screened)
	if at.whole {
		members = s.size
	}
	if at.radius > 0 {
		f.found = f.tree.Within(at.x, at.y, at.radius, f.found)
		members = max(members, len(f.found)+surrounding)
	}
	if f.opts.Method == Weighted && s.power > 0 {
		size = nearPool
	}
	return size, min(members, maxMembers)
}

// nearest returns the nearest samples but the one held out, until the next call.
func (f *fitter) nearest(at place, count int) []int {
	f.found, f.near = f.tree.Nearest(at.x, at.y, min(count+1, f.samples.Len()), f.found), f.near[:0]
	for _, n := range f.found {
		if n.Index != at.heldOut && len(f.near) < count {
			f.near = append(f.near, n.Index)
		}
	}
	return f.near
}

// weigh returns sample i's share times 1/d^q, with d in units of the floor.
func (f *fitter) weigh(at place, i int, power float64) float64 {
	dx, dy := (f.samples.X[i]-at.x)/f.floor, (f.samples.Y[i]-at.y)/f.floor
	return f.shares[i] * math.Exp(-power/2*math.Log(max(1, dx*dx+dy*dy)))
}

// weighAll returns the weights of a window's samples, or of all if there is no
// window, until the next call. At power 0 there are none.
func (f *fitter) weighAll(window []int, at place, power float64) []float64 {
	if power == 0 {
		return nil
	}
	f.nearness = f.nearness[:0]
	for _, i := range window {
		f.nearness = append(f.nearness, f.weigh(at, i, power))
	}
	if window == nil {
		for i := range f.samples.Len() {
			f.nearness = append(f.nearness, f.weigh(at, i, power))
		}
	}
	return f.nearness
}

// fitAt returns the model of a place under the chosen setting.
func (f *fitter) fitAt(at place) *local {
	if !f.isGlobal() || at.heldOut != none {
		return f.fit(at, f.setting)
	}
	l := *f.everywhere()
	_, members := f.counts(at, f.setting)
	l.members = slices.Clone(f.nearest(at, members))
	return &l
}
