package interpolate

import (
	"cmp"
	"context"
	"math"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/engine/internal/delaunay"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// LeaveOneOut predicts each sample from the others, with the bandwidth kept.
// Linear and Natural have no value at the corners of the hull.
func (m *Model) LeaveOneOut(ctx context.Context) ([]engine.Prediction, error) {
	out := make([]engine.Prediction, len(m.z))
	return out, parallel.Do(ctx, m.opts.Threads, len(out), func() func(int) {
		w := m.newWorker()
		return func(i int) { out[i] = prediction(m.back(w.at(m.x[i], m.y[i], i))) }
	})
}

// inHole interpolates at sample i without it. Removing a point changes only the
// triangles around it, and its neighbours alone decide the new ones.
func (w *worker) inHole(i int) float64 {
	w.link = w.mesh.Neighbours(i, w.link)
	w.local.keep(0)
	for _, j := range w.link {
		w.local.add(w.Model, j)
	}
	return meshMean(w.opts.Method, delaunay.New(w.local.x, w.local.y).NewCursor(), w.local.z, w.x[i], w.y[i])
}

// settleKernel leaves a kernel, and a bandwidth that is a distance or a count.
func (m *Model) settleKernel(ctx context.Context) (err error) {
	o := &m.opts
	if o.Method == Average {
		o.Kernel = cmp.Or(o.Kernel, gwr.Boxcar)
	}
	if o.Kernel, err = gwr.ParseKernel(string(o.Kernel)); err != nil {
		return err
	}
	if o.Bandwidth, err = gwr.ParseBandwidth(o.Bandwidth.String()); err != nil {
		return err
	}
	if o.Bandwidth == (gwr.Bandwidth{}) {
		return m.chooseBandwidth(ctx)
	}
	if o.Bandwidth.Percent > 0 {
		o.Bandwidth = gwr.Bandwidth{Neighbours: neighbour.Count(o.Bandwidth.Percent, len(m.z))}
	}
	o.Bandwidth.Neighbours = min(o.Bandwidth.Neighbours, len(m.z))
	return nil
}

// chooseBandwidth tries counts that grow by a quarter, until the squared error
// has not improved over a threefold growth.
func (m *Model) chooseBandwidth(ctx context.Context) error {
	const most = 256
	probes := m.probes()
	misses := make([]float64, len(probes))
	best, least := min(2, len(m.z)), math.Inf(1)
	for k := 2; k < len(m.z) && k <= min(most, 3*best+6); k += max(1, k/4) {
		m.opts.Bandwidth.Neighbours = k
		err := parallel.Do(ctx, m.opts.Threads, len(probes), func() func(int) {
			w := m.newWorker()
			return func(j int) { i := probes[j]; misses[j] = w.at(m.x[i], m.y[i], i) - m.z[i] }
		})
		if err != nil {
			return err
		}
		var squares float64
		for _, miss := range misses {
			squares += miss * miss
		}
		if squares < least {
			best, least = k, squares
		}
	}
	m.opts.Bandwidth.Neighbours = best
	return nil
}
