package window

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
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
		// The variogram keeps its start, which is what the samples show.
		v := &l.structure
		v.sill, v.reach = limit, v.reach*math.Pow(limit/v.sill, 1/min(2, max(1, 2*forms[v.form-1].nu)))
	}
	return l
}

func (f *fitter) fitFreely(at place, s setting) *local {
	l := &local{layer: f.plain}
	fits := fitForms(f.sample(l, at, s), l.variance)
	if l.structure = fits[0]; !f.spans(s) && !l.raised {
		f.tryOut(l, fits, at, s.power)
	}
	return l
}

// sample returns the sample variogram of a place. It sets l's members, and
// what the robust methods make of them.
func (f *fitter) sample(l *local, at place, s setting) sampleVariogram {
	size, members := f.counts(at, s)
	if f.pairs != nil && s.power > 0 {
		l.members = slices.Clone(f.nearest(at, members))
		return f.pairs.weighted(f.weighAll(at, s.power), at.heldOut)
	}
	near := f.nearest(at, max(size, members))
	window := near[:min(size, len(near))]
	l.members = slices.Clone(near[:min(members, len(near))])
	maxPairs := localPairs
	if size == f.samples.Len() && at.heldOut == none {
		maxPairs = globalPairs
	}
	f.pool.fill(l.layer, window)
	if f.opts.Method == Robust || f.opts.Method == Hybrid {
		if l.outliers = countOutliers(f.pool.z); l.outliers > 0 || f.opts.Method == Robust {
			f.trim(l, near, len(window), at.heldOut, maxPairs)
		}
	}
	if f.spans(s) {
		return f.pool.classic(maxPairs)
	}
	for k, i := range window {
		f.pool.nearness[k] = f.shares[i]
	}
	if s.power == 0 {
		return f.pool.classic(maxPairs)
	}
	even, cutoff := f.pool.sum(maxPairs, false)
	for k, i := range window {
		f.pool.nearness[k] = f.weigh(at, i, s.power)
	}
	weighted, _ := f.pool.sum(maxPairs, false)
	return steadied(weighted, even, cutoff)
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

func (f *fitter) weighAll(at place, power float64) []float64 {
	f.nearness = reuse.Resize(f.nearness, f.samples.Len())
	for i := range f.nearness {
		f.nearness[i] = f.weigh(at, i, power)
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
