package neighbour

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// maxSwaps is how often a choice is mended before it is made anew.
const maxSwaps = 6

// ring holds the samples that may or may not be neighbours of a patch's
// targets, and chooses the nearest of them for one target after another.
type ring struct {
	samples []int
	xs, ys  []float64
	need    int
	// order lists positions in samples, the latest target's choice first.
	// Adjacent targets differ by a swap or two.
	order []int
	// keys are the bits of the squared distances in that order. They compare
	// as the distances do, and integer minima need no branches.
	keys   []uint64
	chosen []int // by position: 1 for the latest target's choice, else 0
	votes  []int // by position: the number of targets that chose it
	ranked []Neighbour
}

func (r *ring) reset(t *Tree, need int) {
	slices.Sort(r.samples)
	n := len(r.samples)
	r.need, r.xs, r.ys, r.keys = need, reuse.Resize(r.xs, n), reuse.Resize(r.ys, n), reuse.Resize(r.keys, n)
	r.order, r.chosen, r.votes = reuse.Resize(r.order, n), reuse.Resize(r.chosen, n), reuse.Resize(r.votes, n)
	r.ranked = reuse.Resize(r.ranked, n)
	clear(r.votes)
	clear(r.chosen)
	for j, i := range r.samples {
		r.xs[j], r.ys[j], r.order[j] = t.xs[i], t.ys[i], j
	}
	for j := range need {
		r.chosen[j] = 1
	}
}

// pick appends the choice for the target at x, y to the patch.
func (r *ring) pick(x, y float64, p *Patch) {
	keys := r.keys[:len(r.order)]
	for i, j := range r.order {
		keys[i] = math.Float64bits(norm2(r.xs[j]-x, r.ys[j]-y))
	}
	radius2, ok := r.mend()
	if !ok {
		radius2 = r.choose()
	}
	p.Radius2 = append(p.Radius2, radius2)
	at := len(p.Picks)
	picks := slices.Grow(p.Picks, r.need+1)[:at+r.need+1]
	votes := r.votes[:len(r.chosen)]
	for j, c := range r.chosen {
		picks[at] = j
		at += c
		votes[j] += c
	}
	p.Picks = picks[:at]
}

// mend swaps the farthest chosen sample for the nearest other until the choice
// is right. It gives up at a tie.
func (r *ring) mend() (radius2 float64, ok bool) {
	in, out := r.keys[:r.need], r.keys[r.need:]
	for range maxSwaps {
		worst, best := uint64(0), uint64(math.MaxUint64)
		for _, key := range in {
			worst = max(worst, key)
		}
		for _, key := range out {
			best = min(best, key)
		}
		if worst <= best {
			return math.Float64frombits(worst), worst < best
		}
		i, j := slices.Index(in, worst), r.need+slices.Index(out, best)
		r.keys[i], r.keys[j] = best, worst
		r.order[i], r.order[j] = r.order[j], r.order[i]
		r.chosen[r.order[i]], r.chosen[r.order[j]] = 1, 0
	}
	return 0, false
}

// choose makes the choice anew. Positions ascend with indices, so they break
// ties alike.
func (r *ring) choose() (radius2 float64) {
	for i, j := range r.order {
		r.ranked[i] = Neighbour{j, math.Float64frombits(r.keys[i])}
	}
	last := Select(r.ranked, r.need-1)
	clear(r.chosen)
	for i, n := range r.ranked {
		r.order[i] = n.Index
	}
	for _, j := range r.order[:r.need] {
		r.chosen[j] = 1
	}
	return last.Distance2
}

// settle sorts the ring into core and fringe by its votes, and makes the picks
// refer to the fringe.
func (r *ring) settle(p *Patch) {
	place := r.chosen
	for j, votes := range r.votes {
		place[j] = -1
		if votes == len(p.Targets) {
			p.Core = append(p.Core, r.samples[j])
		} else if votes > 0 {
			place[j] = len(p.Fringe)
			p.Fringe = append(p.Fringe, r.samples[j])
		}
	}
	at, picks := 0, p.Picks
	for _, j := range picks {
		to := place[j]
		picks[at] = to
		if to >= 0 {
			at++
		}
	}
	p.Picks = picks[:at]
}
