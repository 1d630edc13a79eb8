package survey

import (
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// mergeDuplicates leaves one sample at each spot and depth.
func (v *Analyte) mergeDuplicates() error {
	groups := v.splitByArea(v.splitByDepth(geo.Spots(v.X, v.Y, v.SameSpot())))
	if len(groups) == v.Len() {
		return nil
	}
	rule := v.request.Duplicates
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
			rows, names = append(rows, v.Rows[i]), append(names, v.Label(i))
		}
		shared, labels = append(shared, rows), append(labels, "("+note.FirstFew(names)+")")
		if rule == Max {
			kept[g] = slices.MaxFunc(group, v.compare)
		} else {
			v.average(group)
		}
	}
	if rule == Refuse {
		return v.Source.errorf("%s has several samples at %s: %s. Pick one of each with --where, or merge them with --duplicates mean or max",
			v.Source.Path, note.Count(len(shared), "spot"), note.FirstFew(labels))
	}
	v.Counts.Merged = v.Len() - len(groups)
	v.Log.Notef("%d samples share %s and are merged by their %s (see --duplicates): %s", v.Counts.Merged+len(shared), note.Count(len(shared), "spot"), rule, note.FirstFew(labels))
	if field := differingDepth(v.Source.Layer, shared, v.Name, slices.Concat(v.Site.Table.Columns(lab.Top), v.Site.Table.Columns(lab.Bottom))); field != "" && v.Depths == nil {
		v.Log.Warnf("the field %q differs among samples at one spot, so that several depths are mixed: map them in layers with --depths, or pick one with --where", field)
	}
	*v = *v.Part(kept)
	return nil
}

// compare orders samples by value. Of equal ones, a non-detect is the lowest
// and a result over range the highest.
func (v *Analyte) compare(i, j int) int {
	switch {
	case v.Z[i] > v.Z[j], v.Z[i] == v.Z[j] && (v.NonDetect[j] && !v.NonDetect[i] || v.OverRange[i] && !v.OverRange[j]):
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
func (v *Analyte) average(group []int) {
	v.resolveOverRange(group)
	weights := v.poolAliquots(group)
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
		total, over = total+w, over || w > 0 && v.OverRange[group[k]]
	}
	first := group[0]
	columns := [][]float64{v.Z, v.Reported}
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
	v.NonDetect[first] = !slices.ContainsFunc(group, func(i int) bool { return !v.NonDetect[i] })
	v.OverRange[first] = over
}

var depthWords = []string{"depth", "horizon", "interval", "layer", "top", "bottom", "tiefe", "diepte", "prof"}

func namesDepth(heading string) bool {
	name := strings.ToLower(heading)
	return name == "z" || slices.ContainsFunc(depthWords, func(word string) bool { return strings.Contains(name, word) })
}

// differingDepth names a field that seems to hold depths and differs within a
// group of rows, or returns "". The value field is no depth, whatever its name.
func differingDepth(layer *gisio.Layer, groups [][]int, valueField string, known []string) string {
	for _, field := range layer.Fields {
		if strings.EqualFold(field.Name, valueField) {
			continue
		}
		if !slices.Contains(known, field.Name) && !namesDepth(field.Name) {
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
