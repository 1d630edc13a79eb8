package comap

import (
	"fmt"
	"strings"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

func (a analysis) tell(r *result.Result, c result.Comap) *present.Story {
	s := present.Tell(r, a.run.Report)
	s.Say("Points", "%d of %s used", r.Counts.Used, note.Count(r.Counts.Read, "row"))
	for k, ranges := range sides(c) {
		texts := list.Map(ranges, func(g explore.ComapRange) string { return note.Sprintf("%.6g to %.6g (%d)", g.Low, g.High, g.Count) })
		s.Say([]string{"Columns", "Rows"}[k], "%s: %s", c.Fields[k], strings.Join(texts, ", "))
	}
	if !s.Reporting {
		return s
	}
	figure := s.ComapFigure(c, c.Fields[1]+" against "+c.Fields[0], "Values are in the layer's own units.")
	s.Answer(report.Lead(fmt.Sprintf("Each map shows the points whose %s is in the range below it, and whose %s is in the range to its left.", c.Fields[0], c.Fields[1])),
		report.Paragraph("Both are low at the bottom left and high at the top right. The other two corners show where they disagree. "+
			"A cluster that is in one map and not in the others marks a part of the site where the two fields relate in their own way."), figure)
	s.Section("Ranges", rangeTable(c))
	return s
}

func rangeTable(c result.Comap) report.Table {
	table := report.Table{Caption: "Equal values are never parted, so a range may hold more than its share.", Header: []string{"Field", "From", "To", "Points", "Added by ties"}}
	for k, ranges := range sides(c) {
		for _, g := range ranges {
			table.Rows = append(table.Rows, []string{c.Fields[k], note.Sprintf("%.6g", g.Low), note.Sprintf("%.6g", g.High), fmt.Sprint(g.Count), fmt.Sprint(g.Tied)})
		}
	}
	return table
}
