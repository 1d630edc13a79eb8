// Package datum gives the covariances of samples and targets of every kind: points
// and areas, over intervals of depth, and of several variables. Kriging, its
// likelihoods and its simulations stand on it wherever samples are not plain.
package datum

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
)

// Item is where one datum was taken, and of what.
type Item struct {
	X, Y  float64
	Depth engine.Depth
	// Variable is 0 for the one to predict, and k for the k-th secondary.
	Variable int
	// Mix is nil at a point.
	Mix *Mix
}

// Support returns the place that the item is the mean of.
func (it Item) Support() engine.Support {
	if it.Mix != nil {
		return it.Mix.Area.At(it.Depth)
	}
	return engine.Point(it.X, it.Y).At(it.Depth)
}

// Data is the samples of all variables in one list, those to predict first.
type Data struct {
	// Samples are plain. Their covariates are all terms of all variables' trends: the
	// first variable's own, its profile, and then the others' intercepts and terms.
	engine.Samples
	// Items is nil if the samples were plain to begin with.
	Items []Item
	// Primary counts the first variable's samples, and Own its covariates.
	Primary, Own int
	// Thickness is the usual one of its samples.
	Thickness float64

	profile []float64
	// resting holds the values that the other variables' terms have for the first.
	resting []float64
	// longest is the greatest thickness of any sample.
	longest float64
	mixed   bool
}

// profilePrior is that of the whole profile, as a random walk. It leaves the steps
// all but free, and yet keeps them finite where every sample below is censored.
const profilePrior = 5

// Check is [engine.Samples.Check] for samples that need not be plain.
func Check(s engine.Samples) error {
	if err := s.Plain().Check(); err != nil {
		return err
	}
	switch n := s.Len(); {
	case s.Depths != nil && len(s.Depths) != n, s.Composites != nil && len(s.Composites) != n:
		return engine.InputErrorf("the depths and the composites need one entry for each of %d samples, or none", n)
	case s.Profile != nil && (s.Depths == nil || len(s.Profile) < 2):
		return engine.InputErrorf("a profile needs samples with depths, and at least two depths of its own")
	}
	for k := 1; k < len(s.Profile); k++ {
		if step := s.Profile[k] - s.Profile[k-1]; !(step > 0 && step < math.Inf(1)) {
			return engine.InputErrorf("the depths of the profile are %v: they must increase", s.Profile)
		}
	}
	for i, d := range s.Depths {
		if !(d.Thickness() >= 0 && d.Thickness() < math.Inf(1)) {
			return engine.InputErrorf("sample %d lies from %v to %v m deep: its top must not be below its bottom", i+1, d.Top, d.Bottom)
		}
	}
	for i, c := range s.Composites {
		if c.Aliquots < 0 || c.Aliquots > 0 && c.Area.IsPoint() {
			return engine.InputErrorf("composite sample %d needs an area, and 1 aliquot or more", i+1)
		}
	}
	for _, other := range s.Secondary {
		if other.Secondary != nil || other.Composites != nil || (other.Depths == nil) != (s.Depths == nil) {
			return engine.InputErrorf("%s must be measured at points, and have depths if and only if the samples do", other.Name)
		}
		if err := Check(other.Samples); err != nil {
			return fmt.Errorf("%s: %w", other.Name, err)
		}
	}
	return nil
}

// New lists samples that have passed [Check], censored ones aside.
func New(s engine.Samples) *Data {
	d := &Data{Samples: s, Primary: s.Len(), Own: len(s.Covariates)}
	if s.IsPlain() {
		return d
	}
	d.Samples, d.profile = engine.Samples{}, s.Profile
	variables := []engine.Samples{s}
	for _, other := range s.Secondary {
		variables = append(variables, other.Samples)
	}
	for v, one := range variables {
		d.addItems(v, one)
	}
	from := 0
	for v, one := range variables {
		if v > 0 {
			d.addTerm(v, from, engine.Covariate{Name: s.Secondary[v-1].Name, Values: slices.Repeat([]float64{1}, one.Len())}, 0)
		}
		for _, c := range slices.Concat(one.Covariates, profileTerms(one)) {
			d.addTerm(v, from, c, c.Values[0])
		}
		from += one.Len()
	}
	d.Thickness = UsualThickness(s.Depths)
	return d
}

func (d *Data) addItems(variable int, s engine.Samples) {
	for i := range s.Z {
		it := Item{X: s.X[i], Y: s.Y[i], Variable: variable}
		if s.Depths != nil {
			it.Depth, d.longest = s.Depths[i], max(d.longest, s.Depths[i].Thickness())
		}
		if s.Composites != nil && s.Composites[i].Aliquots > 0 {
			it.Mix, d.mixed = newMix(s.Composites[i]), true
		}
		d.Items = append(d.Items, it)
	}
	d.X, d.Y, d.Z = append(d.X, s.X...), append(d.Y, s.Y...), append(d.Z, s.Z...)
	d.ErrorVariance, d.Censored, d.Above = extend(d.ErrorVariance, s.ErrorVariance, d.Len()), extend(d.Censored, s.Censored, d.Len()), extend(d.Above, s.Above, d.Len())
}

// extend pads a column that only some variables have.
func extend[T any](column, last []T, total int) []T {
	if column == nil && last == nil {
		return nil
	}
	return slices.Concat(column, make([]T, total-len(last)-len(column)), last)
}

// addTerm gives the other variables' samples one value, which their intercepts take up.
func (d *Data) addTerm(variable, from int, c engine.Covariate, elsewhere float64) {
	values := slices.Repeat([]float64{elsewhere}, d.Len())
	copy(values[from:], c.Values)
	if c.Values = values; variable > 0 {
		d.resting = append(d.resting, elsewhere)
	}
	d.Covariates = append(d.Covariates, c)
}

func profileTerms(s engine.Samples) (terms []engine.Covariate) {
	for k := 1; k < len(s.Profile); k++ {
		c := engine.Covariate{Name: fmt.Sprintf("depth from %v to %v", s.Profile[k-1], s.Profile[k]), Prior: profilePrior / math.Sqrt(float64(len(s.Profile)-1))}
		for _, depth := range s.Depths {
			c.Values = append(c.Values, ramp(s.Profile[k-1], s.Profile[k], depth))
		}
		terms = append(terms, c)
	}
	return terms
}

// ramp returns the mean, over an interval, of a line that rises from 0 to 1 between two depths.
func ramp(from, to float64, d engine.Depth) float64 {
	top, bottom := (d.Top-from)/(to-from), (d.Bottom-from)/(to-from)
	a, b := max(0, min(top, 1)), max(0, min(bottom, 1))
	if bottom-top < 1e-9 {
		return a
	}
	return ((b-a)*(a+b)/2 + max(bottom, 1) - max(top, 1)) / (bottom - top)
}

// Terms appends the values that all terms have for a target.
func (d *Data) Terms(dst, covariates []float64, depth engine.Depth) []float64 {
	dst = append(dst, covariates[:d.Own]...)
	for k := 1; k < len(d.profile); k++ {
		dst = append(dst, ramp(d.profile[k-1], d.profile[k], depth))
	}
	return append(dst, d.resting...)
}

// HasComposites reports whether any sample is one.
func (d *Data) HasComposites() bool { return d.mixed }

// UsualThickness returns the median, or 0 without depths.
func UsualThickness(depths []engine.Depth) float64 {
	if len(depths) == 0 {
		return 0
	}
	return slices.SortedFunc(slices.Values(depths), func(a, b engine.Depth) int { return cmp.Compare(a.Thickness(), b.Thickness()) })[len(depths)/2].Thickness()
}

// Slices returns how many of the usual samples make up a layer, though no more than most.
func (d *Data) Slices(layer engine.Depth, most int) int {
	if d.Items == nil || layer.Thickness() == 0 {
		return 1
	}
	return int(max(1, min(math.Round(layer.Thickness()/d.Thickness), float64(most))))
}
