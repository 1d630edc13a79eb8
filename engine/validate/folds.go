package validate

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// Fold holds the rising indices of samples that are held out together.
type Fold []int

// Rest returns the indices below n that are not in the fold.
func (f Fold) Rest(n int) []int {
	rest := make([]int, 0, n)
	for i := range n {
		if len(f) > 0 && f[0] == i {
			f = f[1:]
		} else {
			rest = append(rest, i)
		}
	}
	return rest
}

func checkFolds(n, k int) error {
	if k < 2 || k > n {
		return engine.TooFewSamplesErrorf("%d samples cannot be divided into %d folds: there must be at least 2, and no more than samples", n, k)
	}
	return nil
}

// RandomFolds deals n samples into k folds whose sizes differ by 1 at most.
func RandomFolds(n, k int, seed uint64) ([]Fold, error) {
	if err := checkFolds(n, k); err != nil {
		return nil, err
	}
	folds := make([]Fold, k)
	for i, place := range rand.New(rand.NewPCG(seed, 0)).Perm(n) {
		folds[place%k] = append(folds[place%k], i)
	}
	return folds, nil
}

// BlockFolds divides samples into k rectangles with nearly equal numbers of
// them, by cutting across the longer side again and again.
func BlockFolds(x, y []float64, k int) ([]Fold, error) {
	if err := checkFolds(len(x), k); err != nil {
		return nil, err
	}
	return cut(Fold(nil).Rest(len(x)), x, y, k), nil
}

func cut(block Fold, x, y []float64, k int) []Fold {
	if k == 1 {
		slices.Sort(block)
		return []Fold{slices.Clip(block)}
	}
	span := func(v []float64) float64 {
		order := func(i, j int) int { return cmp.Compare(v[i], v[j]) }
		return v[slices.MaxFunc(block, order)] - v[slices.MinFunc(block, order)]
	}
	if span(y) > span(x) {
		x, y = y, x
	}
	slices.SortFunc(block, func(i, j int) int { return cmp.Or(cmp.Compare(x[i], x[j]), cmp.Compare(y[i], y[j]), i-j) })
	half := len(block) * (k / 2) / k
	return append(cut(block[:half], x, y, k/2), cut(block[half:], x, y, k-k/2)...)
}
