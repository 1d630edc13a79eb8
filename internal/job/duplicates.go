package job

import (
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

// hair returns the distance within which samples count as at one spot: 5 mm,
// but no more than a small part of the survey, whose unit may be unknown.
func hair(x, y []float64, crs gisio.CRS) float64 {
	size := diagonal(boundOf(x, y))
	if _, metres := crs.Unit(); metres > 0 {
		return min(0.005/metres, 1e-3*size)
	}
	return min(0.005, 2e-5*size)
}

// spots groups the points that are within reach of a group's first point.
// Groups and their members keep the points' order.
func spots(x, y []float64, reach float64) [][]int {
	// Buckets are much wider than the reach, so that most points look in one.
	side := 64 * reach
	if side == 0 {
		side = 1
	}
	bucket := func(x, y float64) [2]float64 { return [2]float64{math.Floor(x / side), math.Floor(y / side)} }
	var groups [][]int
	buckets := make(map[[2]float64][]int, len(x))
	for i := range x {
		found := len(groups)
		pad := 2 * reach // with room for rounding
		corners := [][2]float64{
			bucket(x[i]-pad, y[i]-pad), bucket(x[i]+pad, y[i]-pad), bucket(x[i]-pad, y[i]+pad), bucket(x[i]+pad, y[i]+pad),
		}
		for _, key := range slices.Compact(corners) {
			for _, g := range buckets[key] {
				if first := groups[g][0]; g < found && math.Hypot(x[i]-x[first], y[i]-y[first]) <= reach {
					found = g
				}
			}
		}
		if found == len(groups) {
			groups = append(groups, nil)
			key := bucket(x[i], y[i])
			buckets[key] = append(buckets[key], found)
		}
		groups[found] = append(groups[found], i)
	}
	return groups
}

// mergeDuplicates leaves one sample at each spot.
func (r *run) mergeDuplicates(v *survey, s *site) error {
	groups := spots(v.X, v.Y, hair(v.X, v.Y, s.working))
	if len(groups) == v.Len() {
		return nil
	}
	rule := r.Text(optDuplicates)
	var shared [][]int
	var labels []string
	kept := make([]int, len(groups))
	for g, group := range groups {
		if kept[g] = group[0]; len(group) == 1 {
			continue
		}
		var rows []int
		var names []string
		for _, i := range group {
			rows, names = append(rows, v.rows[i]), append(names, s.samples.layer.Label(v.rows[i]))
		}
		shared, labels = append(shared, rows), append(labels, "("+firstFew(names)+")")
		if rule == "max" {
			kept[g] = slices.MaxFunc(group, v.compare)
		} else {
			v.average(group)
		}
	}
	if rule == "refuse" {
		return engine.InputErrorf("%s has several samples at %s: %s. Pick one of each with --where, or merge them with --duplicates mean or max",
			s.samples.path, count(len(shared), "spot"), firstFew(labels))
	}
	r.record.SamplesMerged = v.Len() - len(groups)
	r.warnf("%d samples share %s and are merged by their %s (see --duplicates): %s", r.record.SamplesMerged+len(shared), count(len(shared), "spot"), rule, firstFew(labels))
	if field := differingDepth(s.samples.layer, shared, r.record.Value); field != "" {
		r.warnf("the field %q differs among samples at one spot, so that several depths are mixed: pick one with --where", field)
	}
	*v = v.subset(kept)
	return nil
}

// compare orders samples by value. Of equal ones, a non-detect is the lowest
// and a result over range the highest.
func (v *survey) compare(i, j int) int {
	switch {
	case v.Z[i] > v.Z[j], v.Z[i] == v.Z[j] && (v.nonDetect[j] && !v.nonDetect[i] || v.overRange[i] && !v.overRange[j]):
		return 1
	case v.Z[i] < v.Z[j]:
		return -1
	}
	return 0
}

// average stores a group's mean in its first member. With error variances the
// weights are their inverses, so that a laboratory result outweighs a field
// screening, and exact values share all the weight. A mean that rests on a
// result over range is itself only a lower limit.
func (v *survey) average(group []int) {
	v.resolveOverRange(group)
	weights := slices.Repeat([]float64{1}, len(group))
	least := math.Inf(1)
	if v.ErrorVariance != nil {
		for _, i := range group {
			least = min(least, v.ErrorVariance[i])
		}
		for k, i := range group {
			if v.ErrorVariance[i] > least {
				weights[k] = least / v.ErrorVariance[i]
			}
		}
	}
	total, over := 0.0, false
	for k, w := range weights {
		total, over = total+w, over || w > 0 && v.overRange[group[k]]
	}
	first := group[0]
	columns := [][]float64{v.Z, v.reported}
	for _, c := range v.Covariates {
		columns = append(columns, c.Values)
	}
	for _, column := range columns {
		// Summing differences keeps the mean of equal values exact.
		shift := 0.0
		for k, i := range group {
			shift += weights[k] * (column[i] - column[first])
		}
		column[first] += shift / total
	}
	if v.ErrorVariance != nil {
		v.ErrorVariance[first] = least / total
	}
	v.nonDetect[first] = !slices.ContainsFunc(group, func(i int) bool { return !v.nonDetect[i] })
	v.overRange[first] = over
}

var depthWords = []string{"depth", "horizon", "interval", "layer", "top", "bottom", "tiefe", "diepte", "prof"}

// differingDepth names a field that seems to hold depths and differs within a
// group of rows, or returns "". The value field is no depth, whatever its name.
func differingDepth(layer *gisio.Layer, groups [][]int, valueField string) string {
	for _, field := range layer.Fields {
		if strings.EqualFold(field.Name, valueField) {
			continue
		}
		name := strings.ToLower(field.Name)
		if name != "z" && !slices.ContainsFunc(depthWords, func(word string) bool { return strings.Contains(name, word) }) {
			continue
		}
		texts, err := layer.Texts(field.Name)
		if err != nil {
			continue
		}
		for _, rows := range groups {
			if slices.ContainsFunc(rows, func(row int) bool { return texts[row] != texts[rows[0]] }) {
				return field.Name
			}
		}
	}
	return ""
}
