package variogram

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/parallel"
)

// edgeMargin keeps a lattice's pairs on the near side of an edge.
const edgeMargin = 1 - 1e-9

// pairing finds the pairs of samples that may be within reach of each other.
// The samples are sorted into bands as high as the reach, and by x in each, so
// that a sample's partners are two runs: ahead in its band, and in the next.
type pairing struct {
	reach  float64
	points []banded
	runs   [][2]run
	// candidates counts the pairs in all runs.
	candidates int
}

type banded struct {
	band, x, y, z float64
	index         int
}

type run struct{ from, to int }

func newPairing(x, y, z []float64, reach float64) *pairing {
	p := &pairing{reach: reach, points: make([]banded, len(x)), runs: make([][2]run, len(x))}
	south := slices.Min(y)
	height := max(reach, (slices.Max(y)-south)/1e9) // so that bands can be counted exactly
	for i := range x {
		p.points[i] = banded{math.Floor((y[i] - south) / height), x[i], y[i], z[i], i}
	}
	order := func(a, b banded) int {
		return cmp.Or(cmp.Compare(a.band, b.band), cmp.Compare(a.x, b.x), cmp.Compare(a.y, b.y))
	}
	slices.SortStableFunc(p.points, order)
	find := func(band, x float64, side int) int {
		i, _ := slices.BinarySearchFunc(p.points, banded{band: band, x: x, y: math.Inf(side)}, order)
		return i
	}
	for i, a := range p.points {
		ahead, above := run{i + 1, find(a.band, a.x+reach, 1)}, run{find(a.band+1, a.x-reach, -1), find(a.band+1, a.x+reach, 1)}
		p.runs[i] = [2]run{ahead, above}
		p.candidates += ahead.to - ahead.from + above.to - above.from
	}
	return p
}

// strideFor returns the least stride that leaves at most so many candidates.
func (p *pairing) strideFor(most int) int { return max(0, p.candidates-1)/most + 1 }

// runsOf returns the i-th point's runs, each begun at random within one stride.
// Every pair then has the same chance, 1/stride, whatever the samples' pattern.
func (p *pairing) runsOf(i, stride int, random *rand.Rand) [2]run {
	runs := p.runs[i]
	runs[0].from += random.IntN(stride)
	runs[1].from += random.IntN(stride)
	return runs
}

// sum goes through every stride-th pair.
func (p *pairing) sum(ctx context.Context, view View, stride int) (*pairSums, error) {
	// A fixed number of parts, added in order, gives the same bits on any number of threads.
	var parts [16]*pairSums
	err := parallel.Do(ctx, view.Threads, len(parts), func() func(int) {
		return func(part int) {
			parts[part] = newPairSums(view)
			random := rand.New(rand.NewPCG(view.Seed, uint64(part)))
			for i := part; i < len(p.points) && ctx.Err() == nil; i += len(parts) {
				for _, r := range p.runsOf(i, stride, random) {
					parts[part].addRun(p.points[i], p.points[min(r.from, r.to):r.to], stride, p.reach)
				}
			}
		}
	})
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	for _, part := range parts[1:] {
		parts[0].merge(part)
	}
	return parts[0], nil
}

// cloud returns all pairs within reach, or most of them at random if there are more.
func (p *pairing) cloud(most int, seed uint64) (pairs []Pair) {
	if most == 0 {
		return nil
	}
	// About half of the candidates are within reach. This many leave a wide margin.
	stride, random := p.strideFor(32*min(most, math.MaxInt/32)), rand.New(rand.NewPCG(seed, math.MaxUint64))
	for i, a := range p.points {
		for _, r := range p.runsOf(i, stride, random) {
			for j := r.from; j < r.to; j += stride {
				b := p.points[j]
				if h := math.Hypot(b.x-a.x, b.y-a.y); h > 0 && h <= p.reach {
					pairs = append(pairs, Pair{min(a.index, b.index), max(a.index, b.index), h, (b.z - a.z) * (b.z - a.z) / 2})
				}
			}
		}
	}
	random.Shuffle(len(pairs), func(i, j int) { pairs[i], pairs[j] = pairs[j], pairs[i] })
	pairs = slices.Clone(pairs[:min(most, len(pairs))])
	slices.SortStableFunc(pairs, func(a, b Pair) int { return cmp.Compare(a.Distance, b.Distance) })
	return pairs
}
