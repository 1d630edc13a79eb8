package neighbour

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"
)

func scatter(n int, side float64, seed uint64) (xs, ys []float64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	for range n {
		xs, ys = append(xs, side*rng.Float64()), append(ys, side*rng.Float64())
	}
	return xs, ys
}

func lattice(side int, origin, step float64) (xs, ys []float64) {
	for i := range side * side {
		xs, ys = append(xs, origin+step*float64(i%side)), append(ys, origin+step*float64(i/side))
	}
	return xs, ys
}

// layouts returns sample patterns on about [0, 20]².
func layouts() map[string][2][]float64 {
	pair := func(xs, ys []float64) [2][]float64 { return [2][]float64{xs, ys} }
	xs, ys := lattice(5, 0, 4)
	line, _ := scatter(200, 20, 3)
	return map[string][2][]float64{
		"scattered":  pair(scatter(500, 20, 1)),
		"few":        pair(scatter(5, 20, 2)),
		"lattice":    pair(lattice(20, 0, 1)),
		"duplicates": pair(slices.Repeat(xs, 15), slices.Repeat(ys, 15)),
		"one spot":   pair(make([]float64, 100), make([]float64, 100)),
		"line":       pair(line, make([]float64, 200)),
	}
}

func scanAll(xs, ys []float64, x, y float64) []Neighbour {
	all := make([]Neighbour, len(xs))
	for i := range xs {
		all[i] = Neighbour{i, norm2(xs[i]-x, ys[i]-y)}
	}
	slices.SortStableFunc(all, func(a, b Neighbour) int { return cmp.Compare(a.Distance2, b.Distance2) })
	return all
}

func TestSearchesEqualAScan(t *testing.T) {
	byIndex := func(a, b Neighbour) int { return a.Index - b.Index }
	qx, qy := lattice(11, -2, 2.5)
	for name, l := range layouts() {
		tree := New(l[0], l[1])
		for q := range qx {
			all := scanAll(l[0], l[1], qx[q], qy[q])
			for _, k := range []int{0, 1, 7, 32, 1000} {
				if got := tree.Nearest(qx[q], qy[q], k, nil); !slices.Equal(got, all[:min(k, len(all))]) {
					t.Fatalf("%s: nearest %d of query %d: %v", name, k, q, got)
				}
			}
			want := slices.DeleteFunc(all, func(n Neighbour) bool { return n.Distance2 > 25 })
			got := tree.Within(qx[q], qy[q], 5, nil)
			slices.SortFunc(got, byIndex)
			slices.SortFunc(want, byIndex)
			if !slices.Equal(got, want) {
				t.Fatalf("%s: within 5 of query %d: %v, want %v", name, q, got, want)
			}
		}
	}
}

func TestEmptyTree(t *testing.T) {
	tree := New(nil, nil)
	if n := len(tree.Nearest(0, 0, 3, nil)) + len(tree.Within(0, 0, 1, nil)); n != 0 {
		t.Errorf("found %d points", n)
	}
}

func TestPatchesEqualNearest(t *testing.T) {
	qx, qy := lattice(40, 3, 0.125)
	sx, sy := scatter(300, 30, 4)
	qx, qy = slices.Concat(qx, sx, make([]float64, 300)), slices.Concat(qy, sy, make([]float64, 300))
	var scratch Scratch
	shared := false
	for name, l := range layouts() {
		tree := New(l[0], l[1])
		for _, k := range []int{1, 6, 32, 150} {
			var seen []int
			tree.Patches(qx, qy, k, &scratch, func(p *Patch) {
				seen = append(seen, p.Targets...)
				shared = shared || len(p.Core) > 0 && len(p.Fringe) > 0
				checkPatch(t, name, tree, qx, qy, k, p)
			})
			slices.Sort(seen)
			if n := len(seen); n != len(qx) || len(slices.Compact(seen)) != n {
				t.Fatalf("%s: not every target was visited once", name)
			}
		}
	}
	if !shared {
		t.Error("no patch had both a core and a fringe")
	}
}

func checkPatch(t *testing.T, name string, tree *Tree, qx, qy []float64, k int, p *Patch) {
	t.Helper()
	votes := make([]int, len(p.Fringe))
	for i, q := range p.Targets {
		got := slices.Clone(p.Core)
		for _, j := range p.PicksOf(i) {
			got = append(got, p.Fringe[j])
			votes[j]++
		}
		nearest := tree.Nearest(qx[q], qy[q], k, nil)
		var want []int
		for _, n := range nearest {
			want = append(want, n.Index)
		}
		slices.Sort(got)
		slices.Sort(want)
		if !slices.Equal(got, want) || p.Radius2[i] != nearest[len(nearest)-1].Distance2 || !slices.IsSorted(p.PicksOf(i)) {
			t.Fatalf("%s, k = %d, target %d: got %v, want %v", name, k, q, got, want)
		}
	}
	if slices.Contains(votes, 0) || slices.Contains(votes, len(p.Targets)) || len(p.Targets) > MaxPatch {
		t.Fatalf("%s, k = %d: fringe votes %v from %d targets", name, k, votes, len(p.Targets))
	}
}

func TestQueriesDoNotAllocate(t *testing.T) {
	tree := New(scatter(2000, 20, 1))
	qx, qy := lattice(30, 5, 0.05)
	buf := make([]Neighbour, 2000)
	var scratch Scratch
	allocations := testing.AllocsPerRun(3, func() {
		tree.Nearest(3, 4, 32, buf)
		tree.Within(3, 4, 2, buf)
		tree.Patches(qx, qy, 32, &scratch, func(*Patch) {})
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkNewMillion(b *testing.B) {
	xs, ys := scatter(1e6, 1e4, 1)
	for b.Loop() {
		New(xs, ys)
	}
}

func BenchmarkPatches(b *testing.B) {
	tree := New(scatter(5000, 1e4, 1))
	qx, qy := lattice(256, 3000, 10)
	var scratch Scratch
	for b.Loop() {
		tree.Patches(qx, qy, 32, &scratch, func(*Patch) {})
	}
	b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*len(qx)), "ns/target")
}

func TestGroupsAreCompactAndCoverAll(t *testing.T) {
	for name, l := range layouts() {
		var seen []int
		Groups(l[0], l[1], func(int) float64 { return 2 }, new(Scratch), func(members []int) {
			seen = append(seen, members...)
			for _, i := range members {
				if !(norm2(l[0][i]-l[0][members[0]], l[1][i]-l[1][members[0]]) <= 16) {
					t.Fatalf("%s: group %v is wider than 4", name, members)
				}
			}
		})
		slices.Sort(seen)
		if n := len(seen); n != len(l[0]) || len(slices.Compact(seen)) != n {
			t.Errorf("%s: not every point was visited once", name)
		}
	}
}
