package survey

import (
	"maps"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// readDepths gives the samples and any points their depths, if the run works in depth.
func (s *Site) readDepths(log *note.Log) error {
	if err := s.settings.readDepths(s.Samples, s.settings.Columns, log); err != nil || s.Points == nil {
		return err
	}
	if err := s.settings.readDepths(s.Points, s.settings.columnsIn(s.Points), log); err != nil {
		return err
	}
	var lacking []string
	for row, d := range s.Points.Depths {
		if math.IsNaN(d.Top) && s.Points.Layer.Geometries[row] != nil {
			lacking = append(lacking, s.Points.Layer.Label(row))
		}
	}
	if lacking != nil {
		return s.Points.errorf("%s has no depth to predict at in %s: fill it in, or remove the row", s.Points.Path, note.FirstFew(lacking))
	}
	return nil
}

// columnsIn keeps those of the samples' named columns that another file has too.
func (s Settings) columnsIn(other *Source) map[lab.Role]string {
	columns := maps.Clone(s.Columns)
	maps.DeleteFunc(columns, func(_ lab.Role, name string) bool { return !has(other.Layer, name) })
	return columns
}

func (s Settings) readDepths(source *Source, columns map[lab.Role]string, log *note.Log) error {
	if !s.InDepth {
		return nil
	}
	depths, err := lab.ReadDepths(source.Layer, columns, s.DepthUnit)
	if err != nil {
		return err
	}
	source.Depths = depths.Intervals
	log.Warn(depths.Warnings...)
	log.Choose("depths of "+source.String(), depths.Source, "rows in "+depths.Units)
	return nil
}

// splitByDepth puts the samples of each spot at its very coordinates, which makes
// them a borehole, and leaves together only those of one interval.
func (v *Analyte) splitByDepth(spots [][]int) (groups [][]int) {
	if v.Depths == nil {
		return spots
	}
	for _, spot := range spots {
		groupAt := map[engine.Depth]int{}
		for _, i := range spot {
			v.X[i], v.Y[i] = v.X[spot[0]], v.Y[spot[0]]
			g, known := groupAt[v.Depths[i]]
			if !known {
				g, groupAt[v.Depths[i]], groups = len(groups), len(groups), append(groups, nil)
			}
			groups[g] = append(groups[g], i)
		}
	}
	slices.SortFunc(groups, func(a, b []int) int { return a[0] - b[0] })
	v.Counts.Boreholes = len(spots)
	return groups
}

// depthsOf returns those of an analyte's rows of a source, or nil if it has none.
func depthsOf(source *Source, results *lab.Results) []engine.Depth {
	if source.Depths == nil {
		return nil
	}
	return list.Pick(source.Depths, results.Rows)
}
