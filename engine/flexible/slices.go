package flexible

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/internal/anamorphosis"
	"github.com/geokrige/geokrige-gis/engine/internal/block"
	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// pooledDraws is about how many the members share for a block.
const pooledDraws = 3072

// blockPlan is what all sliced blocks share, so that a block's result depends
// on nothing but the block.
type blockPlan struct {
	// spacing is that of nodes that resolve the middle range.
	spacing float64
	// nuggets and covariances are the teams'.
	nuggets     []float64
	covariances []*datum.Covariance
	// draws is their number for each member.
	draws int
	// normals has a row for each node, and a column for each draw of each member.
	// strata, in the same columns, are evenly spread normal scores.
	normals func() []float64
	strata  []float64
}

func (m *Model) planBlocks() (p blockPlan) {
	for _, t := range m.teams {
		v := t.kriging.Variogram()
		p.nuggets, p.covariances = append(p.nuggets, v.Nugget), append(p.covariances, covarianceOf(v))
	}
	p.spacing = cmp.Or(m.teams[m.middle].kriging.Variogram().PracticalRange()/10, math.Inf(1))

	count := len(m.members)
	p.draws = min(1024, pooledDraws/count/8*8)
	random := rand.New(rand.NewPCG(1, 0xb10c))
	for _, offset := range random.Perm(count) {
		for _, stratum := range random.Perm(p.draws) {
			p.strata = append(p.strata, distuv.UnitNormal.Quantile((float64(stratum)+(float64(offset)+0.5)/float64(count))/float64(p.draws)))
		}
	}
	p.normals = sync.OnceValue(func() []float64 {
		normals := make([]float64, 2*mostNodes*len(p.strata))
		for i := range normals {
			normals[i] = random.NormFloat64()
		}
		return normals
	})
	return p
}

// slicer holds the draws of the block in hand.
type slicer struct {
	members []*member
	// fields has a sorted row for each member, of its field's mean on the block.
	// expected has each row's exact mean.
	fields, expected []float64
	// rates has, for each member, the block's mean rate under each scatter.
	rates [][]float64

	// whole holds the cuts of the last spot, before any is held back.
	shares, whole, cuts, mean, covariance, factor, offsets, errors, lean, pooled []float64
}

func (s *slicer) row(k int) []float64 {
	draws := len(s.fields) / len(s.members)
	return s.fields[k*draws : (k+1)*draws]
}

// slice draws a block's mean from the joint normal law at its nodes. Each node
// is the mean value, given its score, over what varies within its slice.
// A block that was not kriged as a whole gets the kriging of its nodes' mean.
func (w *worker) slice(t *engine.Target, krige bool) {
	levels := w.krigers[0].Levels(t.Support)
	s, nodes, draws := &w.slicer, block.Stack(w.nodesOf(t, levels), levels), w.blocks.draws
	k := len(nodes)
	s.members, s.fields, s.expected = w.members, reuse.Resize(s.fields, draws*len(w.members)), s.expected[:0]
	s.shares, s.mean, s.covariance = s.shares[:0], reuse.Resize(s.mean, k), reuse.Resize(s.covariance, k*k)
	for _, node := range nodes {
		s.shares = append(s.shares, node.Share)
	}
	clear(s.fields)
	for g, team := range w.teams {
		size, first := len(team.members), len(s.expected)
		s.offsets = reuse.Resize(s.offsets, k*size)
		clear(s.offsets)
		detail := w.krigers[g].InsideSets(*t, nodes, team.deviations, size, s.mean, s.covariance, s.offsets)
		s.cut(w.columns[g], nodes, levels, t.Support.Area())
		if s.factorise(levels); krige {
			w.kriged[g] = append(w.kriged[g][:0], w.krigers[g].OfNodes(*t, nodes, s.excess(levels)))
		}
		s.drawErrors(w.blocks.normals()[first*draws:], len(w.blocks.strata), w.blocks.strata[first*draws:][:size*draws])
		for j, m := range team.members {
			row, expected := s.row(first+j), 0.0
			for i, share := range s.shares {
				mean := s.mean[i] + s.offsets[i*size+j]
				factor := m.Spread.at(mean)
				expected += share * m.means.curve(factor*factor*(detail+max(0, s.covariance[i*k+i]))).at(mean)
				m.means.curve(factor*factor*(detail+s.cuts[i*levels+i%levels])).addAt(row, share, mean, factor, s.errors[(i*size+j)*draws:])
			}
			slices.Sort(row)
			s.expected = append(s.expected, expected)
		}
	}
	s.averageRates(nodes)
}

// cut sets by how much the covariances of nodes exceed those of the slices that they
// stand for. cuts has a row for each node, and a column for each level at its spot.
func (s *slicer) cut(e *datum.Evaluator, nodes []engine.Piece, levels int, area float64) {
	k := len(nodes)
	s.cuts = reuse.Resize(s.cuts, k*levels)
	for first := 0; first < k; first += levels {
		cuts, share := s.cuts[first*levels:][:levels*levels], float64(levels)*nodes[first].Share
		if first == 0 || math.Abs(nodes[first].Share/nodes[first-1].Share-1) > 1e-3 {
			s.whole = s.whole[:0]
			for c := range cuts {
				// A lattice sum of covariances exceeds their integral by the semivariance
				// at about a quarter of the lattice's step, and at more of a long step.
				a, b := nodes[c/levels].Depth, nodes[c%levels].Depth
				if c%levels < c/levels {
					s.whole = append(s.whole, s.whole[c%levels*levels+c/levels])
					continue
				}
				s.whole = append(s.whole, e.Between(a, b, func(*covar.Part) float64 { return 0 })-e.Between(a, b, func(p *covar.Part) float64 {
					u := math.Sqrt(share * area * math.Abs(p.Metric[0]*p.Metric[3]-p.Metric[1]*p.Metric[2]))
					return u * (0.229 + 0.017*u)
				}))
			}
		}
		kept := 1.0
		for level := range levels {
			if i, own := first+level, s.whole[level*(levels+1)]; own > 0 {
				kept = max(0, min(kept, 0.9*s.covariance[i*k+i]/own))
			}
		}
		floats.ScaleTo(cuts, kept, s.whole)
	}
}

// factorise sets factor to a root of the covariance of the slices' means.
func (s *slicer) factorise(levels int) {
	k := len(s.shares)
	for try, ridge := 0, 1e-9; ; try, ridge = try+1, ridge*10 {
		s.factor = append(s.factor[:0], s.covariance...)
		for i := range k {
			floats.Sub(s.factor[i*k+i-i%levels:][:levels], s.cuts[i*levels:][:levels])
			s.factor[i*k+i] += ridge
			clear(s.factor[i*k+i+1 : (i+1)*k])
		}
		if linalg.Cholesky(s.factor, k) || ridge > 1 {
			return
		}
		for i := range s.cuts {
			s.cuts[i] *= max(0, 0.7-0.25*float64(try))
		}
	}
}

// excess returns what the cuts take off the variance of the nodes' mean.
func (s *slicer) excess(levels int) (variance float64) {
	for i, share := range s.shares {
		variance += share * share * floats.Sum(s.cuts[i*levels:][:levels])
	}
	return variance
}

// drawErrors sets errors to a row for each node and a column for each stratum.
// The nodes' mean error, which is most of the variance, takes the strata's values.
func (s *slicer) drawErrors(normals []float64, stride int, strata []float64) {
	k, count := len(s.shares), len(strata)
	s.errors, s.lean = reuse.Resize(s.errors, k*count), reuse.Resize(s.lean, k+count)
	linalg.Gemm(false, false, k, count, k, 1, s.factor, k, normals, stride, 0, s.errors, count)
	direction, change := s.lean[:k], s.lean[k:]
	clear(direction)
	for i, share := range s.shares {
		simd.Axpy(direction, share, s.factor[i*k:])
	}
	length := math.Sqrt(simd.Dot(direction, direction))
	copy(change, strata)
	for i, share := range s.shares {
		simd.Axpy(change, -share/length, s.errors[i*count:])
	}
	for i := range k {
		simd.Axpy(s.errors[i*count:(i+1)*count], simd.Dot(direction, s.factor[i*k:])/length, change)
	}
}

func (s *slicer) averageRates(nodes []engine.Piece) {
	s.rates = reuse.Resize(s.rates, len(s.members))
	for k, m := range s.members {
		s.rates[k] = s.rates[k][:0]
		for j := range m.Scatters {
			var rate float64
			for _, node := range nodes {
				rate += node.Share * m.Scatters[j].rateAt(place{node.Centre[0], node.Centre[1], node.Depth.Middle()})
			}
			s.rates[k] = append(s.rates[k], min(rate, 1))
		}
	}
}

// withSpikes returns the block's mean under a member's scatter, given its field's.
func (s *slicer) withSpikes(k, scatter int, field float64) float64 {
	rates := s.rates[k]
	if len(rates) == 0 {
		return field
	}
	scatter %= len(rates)
	return field + rates[scatter]*(s.members[k].Scatters[scatter].Size-field)
}

// overScatters is the mean of withSpikes.
func (s *slicer) overScatters(k int, field float64) (mean float64) {
	count := max(1, len(s.rates[k]))
	for scatter := range count {
		mean += s.withSpikes(k, scatter, field) / float64(count)
	}
	return mean
}

// quantile returns the mean of a member's field at a standard score.
func (s *slicer) quantile(k int, score float64) float64 {
	row := s.row(k)
	rank := max(0, min(distuv.UnitNormal.CDF(score)*float64(len(row))-0.5, float64(len(row)-1)))
	i := min(int(rank), len(row)-2)
	return row[i] + (rank-float64(i))*(row[i+1]-row[i])
}

// draw is like quantile, but takes one of the draws, each as often as the others.
func (s *slicer) draw(k int, score float64) float64 {
	row := s.row(k)
	return row[min(int(distuv.UnitNormal.CDF(score)*float64(len(row))), len(row)-1)]
}

func (s *slicer) constrained(k int, score float64) float64 {
	field := s.quantile(k, score)
	value := field
	for _, rate := range s.rates[k] {
		value += rate * (s.members[k].TaperedSize - field) / float64(len(s.rates[k]))
	}
	return value
}

// pool returns the distribution of all members' draws.
func (s *slicer) pool() engine.Distribution {
	s.pooled = s.pooled[:0]
	var mean, variance float64
	for k := range s.members {
		mean += s.overScatters(k, s.expected[k]) / float64(len(s.members))
		for d, field := range s.row(k) {
			s.pooled = append(s.pooled, s.withSpikes(k, d, field))
		}
	}
	for _, value := range s.pooled {
		variance += square(value-mean) / float64(len(s.pooled))
	}
	slices.Sort(s.pooled)
	return engine.Distribution{Mean: mean, Variance: variance, Spread: 1, Scale: pooled{anamorphosis.OfSorted(s.pooled, 0), s.members[0].warp.knots}}
}

type pooled struct {
	*anamorphosis.Table
	knots knots
}

func (p pooled) Value(score float64) float64 { return p.knots.visible(p.Table.Value(score)) }
