package survey

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/depth"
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
	log.Choose("depths of "+source.String(), depths.Source+", in "+depths.Units, "--column and --depth-unit set them")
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

// InLayer returns a flat survey with each borehole's mean over a layer, by the
// length of its samples there. A mean has the row of its longest sample.
func (v *Analyte) InLayer(layer engine.Depth) *Analyte {
	part, standIns := v.Part(depth.Within(v.Depths, layer)), list.Pick(v.StandIns(), depth.Within(v.Depths, layer))
	share := func(i int) float64 { return depth.Share(part.Depths[i], layer) }
	var kept []int
	for _, hole := range depth.Boreholes(part.Samples) {
		first, shares := slices.MaxFunc(hole.Samples, func(i, j int) int { return cmp.Compare(share(i), share(j)) }), list.Map(hole.Samples, share)
		if kept = append(kept, first); len(hole.Samples) == 1 {
			continue
		}
		nonDetect, over := !slices.Contains(list.Pick(part.NonDetect, hole.Samples), false), slices.Contains(list.Pick(part.OverRange, hole.Samples), true)
		if nonDetect {
			part.Z[first], part.Reported[first] = stat.Mean(list.Pick(part.Z, hole.Samples), shares), stat.Mean(list.Pick(part.Reported, hole.Samples), shares)
			continue
		}
		part.Z[first] = stat.Mean(list.Pick(standIns, hole.Samples), shares)
		part.Reported[first], part.NonDetect[first], part.OverRange[first] = part.Z[first], false, over
		if part.Censored != nil {
			part.Censored[first] = over && part.Above != nil
		}
		if part.Above != nil {
			part.Above[first] = over
		}
	}
	part = part.Part(kept)
	part.Samples, part.Counts.Used, part.Counts.Boreholes = part.Plain(), len(kept), 0
	return part
}

// joinedDepths are the columns in which all batches have their depths.
var joinedDepths = map[lab.Role]string{lab.Top: "top_in_metres", lab.Bottom: "bottom_in_metres"}

// withDepthsInMetres adds those columns to a batch, whose own may have any heading and unit.
// Each cell states its unit, since a joined layer may have other headings.
func (s Settings) withDepthsInMetres(table *lab.Table, columns map[lab.Role]string) (*lab.Table, error) {
	depths, err := lab.ReadDepths(table.Layer, columns, s.DepthUnit)
	if err != nil {
		return nil, err
	}
	field := func(role lab.Role, of func(engine.Depth) float64) gisio.Field {
		return gisio.TextField(joinedDepths[role], list.Map(depths.Intervals, func(d engine.Depth) string {
			if math.IsNaN(d.Top) {
				return ""
			}
			return strconv.FormatFloat(of(d), 'f', -1, 64) + " m"
		}))
	}
	layer, _ := table.Layer.WithFields(field(lab.Top, func(d engine.Depth) float64 { return d.Top }), field(lab.Bottom, func(d engine.Depth) float64 { return d.Bottom }))
	layer.Warnings = slices.Concat(layer.Warnings, depths.Warnings)
	named := maps.Clone(joinedDepths)
	for role, name := range columns {
		named[role] = cmp.Or(named[role], name)
	}
	return lab.Open(layer, named)
}
