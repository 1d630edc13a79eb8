package kriging

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/neighbour"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// maxPatchNeighbours is the neighbourhood size up to which the vector kernel
// beats a BLAS factorisation per target.
const maxPatchNeighbours = 400

// patchSolver krigs points and cells from their nearest samples.
//
// Close targets share most of their neighbours, the core. The solver lays out
//
//	            core  fringe  X z  targets
//	core        Σ     Σ       X z  c
//	fringe            Σ       X z  c
//	X z                       0    0
//
// and eliminates the core once. For each set of fringe samples that some
// targets pick, it copies out their rows and columns and eliminates those. The
// last rows then hold −[X z]'Σ⁻¹[X z] and −[X z]'Σ⁻¹c, and a target's column
// over all pivot rows is L⁻¹c.
type patchSolver struct {
	worker *worker

	search neighbour.Scratch
	// queries are the positions in the batch of the targets at qx, qy.
	queries []int
	qx, qy  []float64

	members      []int
	x, y, column []float64
	origin       []float64
	// among holds the x of the samples inside the bound of the targets.
	among         []float64
	shared, small panel
	// variances and explained are C_BB and the core's part of c'Σ⁻¹c, by target.
	variances, explained []float64
	order, columns       []int
	keys                 []uint64
	trend                trend
}

// panel holds the first rows of a symmetric matrix, padded for the kernel.
type panel struct {
	values      []float64
	rows, width int
}

func (p *panel) reset(rows, columns int) {
	p.rows, p.width = rows, (columns+3)&^3
	p.values = reuse.Resize(p.values, rows*p.width)
	clear(p.values)
}

func (p *panel) row(i int) []float64 { return p.values[i*p.width : (i+1)*p.width] }

func (s *patchSolver) eliminate(p *panel, pivots int) bool {
	w := s.worker
	return simd.Eliminate(p.values, p.width, p.rows, pivots, leastPivot/100*(w.kernel.Sill+w.variogram.Nugget))
}

func (s *patchSolver) predictLocally(targets []engine.Target, out []engine.Prediction) {
	w := s.worker
	s.queries, s.qx, s.qy = s.queries[:0], s.qx[:0], s.qy[:0]
	for i := range targets {
		if support := &targets[i].Support; support.IsParcel() || w.neighbours > maxPatchNeighbours {
			w.predictAlone(targets[i:i+1], out[i:i+1])
		} else {
			at := support.Centre()
			s.queries, s.qx, s.qy = append(s.queries, i), append(s.qx, at[0]), append(s.qy, at[1])
		}
	}
	w.tree.Patches(s.qx, s.qy, w.neighbours, &s.search, func(p *neighbour.Patch) {
		solved := s.eliminateCore(p, targets)
		for rest := s.groupByPicks(p); len(rest) > 0; {
			picks, size := p.PicksOf(rest[0]), 1
			for size < len(rest) && slices.Equal(picks, p.PicksOf(rest[size])) {
				size++
			}
			s.predictGroup(p, rest[:size], solved && s.eliminatePicks(p, rest[:size]), targets, out)
			rest = rest[size:]
		}
	})
}

func (s *patchSolver) eliminateCore(p *neighbour.Patch, targets []engine.Target) bool {
	w := s.worker
	s.members = append(append(s.members[:0], p.Core...), p.Fringe...)
	n, first := len(s.members), len(s.members)+w.terms+1
	s.shared.reset(first, first+len(p.Targets))
	s.variances, s.explained = reuse.Resize(s.variances, len(p.Targets)), reuse.Resize(s.explained, len(p.Targets))
	width := s.placeColumns(p, targets)
	// Covariates measured from a nearby sample keep their digits.
	s.origin = append(s.origin[:0], w.record(s.members[0])...)
	s.origin[0], s.origin[w.terms] = 0, 0
	for k, i := range s.members {
		row := s.shared.row(k)
		w.kernel.AddRow(row[k&^3:width], s.x[k&^3:], s.y[k&^3:], s.x[k], s.y[k])
		row[k] = w.kernel.Sill + w.variogram.Nugget + w.noise(i)
		for j, v := range w.record(i) {
			row[n+j] = v - s.origin[j]
		}
	}
	padded := (n + 3) &^ 3
	s.column = reuse.Resize(s.column, padded)
	for t, query := range p.Targets {
		support := &targets[s.queries[query]].Support
		if s.variances[t] = w.kernel.Sill + w.variogram.Nugget; s.x[first+t] != farAway {
			continue
		}
		s.variances[t] = w.covariances(s.column, &places{x: s.x[:padded], y: s.y[:padded]}, *support)
		for k, c := range s.column[:n] {
			s.shared.values[k*s.shared.width+first+t] = c
		}
	}
	if !s.eliminate(&s.shared, len(p.Core)) {
		return false
	}
	clear(s.explained)
	for k := range p.Core {
		for t, v := range s.shared.row(k)[first : first+len(s.explained)] {
			s.explained[t] += v * v
		}
	}
	return true
}

// farAway is the place of a column that gets no covariances. Such columns also
// fill the last vector, since part of one costs more than a whole.
const farAway = 1e100

// placeColumns gives each column of the shared panel a place, so that one pass
// fills a row, and returns how many columns that pass covers. A cell, or a point
// that may lie on a sample, is left to be filled by itself.
func (s *patchSolver) placeColumns(p *neighbour.Patch, targets []engine.Target) (width int) {
	w := s.worker
	s.x, s.y = reuse.Resize(s.x, s.shared.width), reuse.Resize(s.y, s.shared.width)
	for k := range s.x {
		s.x[k], s.y[k] = farAway, farAway
	}
	bound := orb.Point{s.qx[p.Targets[0]], s.qy[p.Targets[0]]}.Bound()
	for _, query := range p.Targets {
		for axis, at := range [2]float64{s.qx[query], s.qy[query]} {
			if at < bound.Min[axis] {
				bound.Min[axis] = at
			} else if at > bound.Max[axis] {
				bound.Max[axis] = at
			}
		}
	}
	s.among, bound = s.among[:0], bound.Pad(w.sameSpot)
	for k, i := range s.members {
		if s.x[k], s.y[k] = w.x[i], w.y[i]; bound.Contains(orb.Point{w.x[i], w.y[i]}) {
			s.among = append(s.among, w.x[i])
		}
	}
	width = (len(s.members) + 3) &^ 3
	for t, query := range p.Targets {
		x := s.qx[query]
		if targets[s.queries[query]].Support.IsPoint() && !slices.ContainsFunc(s.among, func(at float64) bool { return math.Abs(at-x) <= w.sameSpot }) {
			s.x[s.shared.rows+t], s.y[s.shared.rows+t], width = x, s.qy[query], s.shared.width
		}
	}
	return width
}

// groupByPicks orders the patch's targets so that equal picks are adjacent.
func (s *patchSolver) groupByPicks(p *neighbour.Patch) []int {
	s.keys, s.order = s.keys[:0], s.order[:0]
	for t := range p.Targets {
		var hash uint64
		for _, pick := range p.PicksOf(t) {
			hash = (hash + uint64(pick) + 1) * 0x9e3779b97f4a7c15
		}
		s.keys = append(s.keys, hash-hash%neighbour.MaxPatch+uint64(t))
	}
	slices.Sort(s.keys)
	for _, key := range s.keys {
		s.order = append(s.order, int(key%neighbour.MaxPatch))
	}
	return s.order
}

func (s *patchSolver) eliminatePicks(p *neighbour.Patch, group []int) bool {
	picks := p.PicksOf(group[0])
	s.columns = s.columns[:0]
	for _, pick := range picks {
		s.columns = append(s.columns, len(p.Core)+pick)
	}
	for j := len(s.members); j < s.shared.rows; j++ {
		s.columns = append(s.columns, j)
	}
	rows := len(s.columns)
	for _, t := range group {
		s.columns = append(s.columns, s.shared.rows+t)
	}
	s.small.reset(rows, len(s.columns))
	for k, source := range s.columns[:rows] {
		from, columns := s.shared.row(source), s.columns[k:]
		to := s.small.row(k)[k:][:len(columns)]
		for j, column := range columns {
			to[j] = from[column]
		}
	}
	return s.eliminate(&s.small, len(picks))
}

func (s *patchSolver) predictGroup(p *neighbour.Patch, group []int, solved bool, targets []engine.Target, out []engine.Prediction) {
	w := s.worker
	picks, small := w.neighbours-len(p.Core), &s.small
	if solved {
		gram := small.values[picks*small.width+picks:]
		for k, v := range w.slopes {
			gram[k/(w.terms+1)*small.width+k%(w.terms+1)] -= v
		}
		s.trend.fit(w.terms, gram, small.width, -1)
	} else {
		w.fallbacks.patch.Add(int64(len(group)))
	}
	for g, t := range group {
		i := s.queries[p.Targets[t]]
		// A cell so large that it holds all its neighbours is treated as a parcel.
		if width, height := targets[i].Support.Size(); !solved || 4*p.Radius2[t] < min(width, height)*min(width, height) {
			w.predictAlone(targets[i:i+1], out[i:i+1])
			continue
		}
		at, explained := small.rows+g, s.explained[t]
		for range picks {
			explained += small.values[at] * small.values[at]
			at += small.width
		}
		for j := range w.projection {
			w.projection[j] = -small.values[at+j*small.width]
		}
		w.standardise(w.trendRow, targets[i].Covariates)
		for j := range w.trendRow {
			w.trendRow[j] -= s.origin[j]
		}
		w.conclude(&out[i], &targets[i], &s.trend, s.variances[t], explained)
	}
}
