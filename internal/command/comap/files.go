package comap

import (
	"slices"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// placeFields give the number, column and row of panels, each counted from 1.
func placeFields(c result.Comap, panels []int) []gisio.Field {
	field := func(name string, index func(int) int) gisio.Field {
		return gisio.IntegerField(name, list.Map(panels, func(p int) int64 { return int64(index(p) + 1) }), nil)
	}
	return []gisio.Field{
		field("panel", func(p int) int { return p }),
		field("panel_col", func(p int) int { return p % len(c.Columns) }),
		field("panel_row", func(p int) int { return p / len(c.Columns) }),
	}
}

func panelFields(c result.Comap) []gisio.Field {
	var panels []int
	var ranges [2][]explore.ComapRange
	for p := range c.Panels {
		panels = append(panels, p)
		ranges[0], ranges[1] = append(ranges[0], c.Columns[p%len(c.Columns)]), append(ranges[1], c.Rows[p/len(c.Columns)])
	}
	fields := append(placeFields(c, panels), gisio.IntegerField("points", list.Map(c.Panels, func(members []int) int64 { return int64(len(members)) }), nil))
	for k, side := range []string{"col", "row"} {
		fields = append(fields, gisio.TextField(side+"_field", slices.Repeat(c.Fields[k:k+1], len(panels))),
			gisio.RealField(side+"_low", list.Map(ranges[k], func(g explore.ComapRange) float64 { return g.Low })),
			gisio.RealField(side+"_high", list.Map(ranges[k], func(g explore.ComapRange) float64 { return g.High })))
	}
	return fields
}

func writeMembers(out output.Folder, source *survey.Source, c result.Comap, log *note.Log) error {
	var panels []int
	for p, members := range c.Panels {
		panels = append(panels, slices.Repeat([]int{p}, len(members))...)
	}
	layer, renames := source.Layer.Subset(slices.Concat(c.Panels...)).WithFields(placeFields(c, panels)...)
	for _, rename := range renames {
		log.Notef("%v has a field %q, which the result needs: it is written as %q", source, rename.From, rename.To)
	}
	layer.CRS = source.CRS
	return out.WriteLayer(outMembers.Path, layer, nil)
}
