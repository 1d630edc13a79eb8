// Package interpolate predicts by weighted means of the samples, with weights
// that follow from their places alone. There is no model of the values, so a
// prediction's variance and distribution are NaN.
package interpolate

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/internal/delaunay"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
)

// Method names a way to weight the samples.
type Method string

const (
	// InverseDistance weights a sample by distance to the power −Power.
	InverseDistance Method = "idw"
	// Average is Kernel with the box-car as its default: a plain moving average.
	Average Method = "average"
	// Kernel weights a sample by a kernel of distance over bandwidth.
	Kernel Method = "kernel"
	// Nearest takes the nearest sample, and the first of several as near.
	Nearest Method = "nearest"
	// Linear is a plane over each Delaunay triangle, and has no value outside
	// the samples' convex hull.
	Linear Method = "tin"
	// Natural is Sibson's natural-neighbour interpolation, inside that hull too.
	Natural Method = "natural"
)

// MaxPower bounds Options.Power, so that the weights stay within range.
const MaxPower = 20

// Options say how to interpolate. A method ignores those of the others.
type Options struct {
	Method Method
	// Power is that of InverseDistance; 0 means 2.
	Power float64
	// Neighbours limits InverseDistance to so many nearest samples; 0 means all.
	Neighbours int
	// Kernel and Bandwidth are those of Kernel and Average. Without a bandwidth,
	// the number of neighbours with the least leave-one-out error is taken.
	Kernel    gwr.Kernel
	Bandwidth gwr.Bandwidth
	// Back, if not nil, undoes a transform of the values. It is applied at each
	// point, before a block is averaged, and must be safe for concurrent use.
	Back func(float64) float64
	// Threads bounds the goroutines of cross-validation; 0 means one for each core.
	Threads int
}

// Model is a fitted interpolator, and an [engine.CrossValidator].
type Model struct {
	opts    Options
	x, y, z []float64
	tree    *neighbour.Tree
	mesh    *delaunay.Mesh
	// spacing is the median distance from a sample to the next.
	spacing float64
}

// Fit indexes samples at distinct places. It reads no covariate and no error variance.
func Fit(ctx context.Context, s engine.Samples, opts Options) (*Model, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	m := &Model{opts: opts, x: s.X, y: s.Y, z: s.Z, tree: neighbour.New(s.X, s.Y)}
	m.spacing = m.medianSpacing()
	switch opts.Method {
	case InverseDistance:
		if !(opts.Power >= 0 && opts.Power <= MaxPower) || opts.Neighbours < 0 {
			return nil, engine.InputErrorf("the power is %v with %d neighbours: give a power above 0 and up to %d, and no negative count", opts.Power, opts.Neighbours, MaxPower)
		}
		m.opts.Power = cmp.Or(opts.Power, 2)
	case Nearest:
	case Average, Kernel:
		if err := m.settleKernel(ctx); err != nil {
			return nil, err
		}
	case Linear, Natural:
		if m.mesh = delaunay.New(s.X, s.Y); m.mesh.Empty() {
			return nil, engine.InputErrorf("method %s needs three samples that are not on one line: use idw or nearest", opts.Method)
		}
	default:
		return nil, engine.InputErrorf("%q is no interpolator: choose idw, average, kernel, nearest, tin or natural", opts.Method)
	}
	return m, ctx.Err()
}

// Options returns the options in use, with every default and choice filled in.
func (m *Model) Options() Options { return m.opts }

// probes returns up to some thousand samples, evenly through the list.
func (m *Model) probes() []int {
	picks := make([]int, min(len(m.z), 4000))
	for k := range picks {
		picks[k] = k * len(m.z) / len(picks)
	}
	return picks
}

func (m *Model) medianSpacing() float64 {
	var near []neighbour.Neighbour
	var squares []float64
	for _, i := range m.probes() {
		near = m.tree.Nearest(m.x[i], m.y[i], 2, near)
		squares = append(squares, near[len(near)-1].Distance2)
	}
	slices.Sort(squares)
	return cmp.Or(math.Sqrt(squares[len(squares)/2]), math.Inf(1))
}

// prediction is empty for NaN.
func prediction(value float64) engine.Prediction {
	if math.IsNaN(value) {
		return engine.Empty(engine.NoNeighbours)
	}
	p := engine.Empty(0)
	p.Value = value
	return p
}

func (m *Model) back(value float64) float64 {
	if m.opts.Back == nil || math.IsNaN(value) {
		return value
	}
	return m.opts.Back(value)
}
