package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// TellVerdict returns the summary's lines on the verdict of several analytes, and the sections that open their report.
func TellVerdict(v *result.Verdict, unmapped []result.Unmapped, reporting bool) (Summary, []report.Section) {
	s := Tell(&result.Result{Site: v.Site}, reporting)
	if len(v.Parts) == 0 {
		s.Say("Verdict", "none, since no analyte has a limit")
		return s.lines, []report.Section{{Title: "Verdict", Blocks: []report.Block{report.Paragraph("No analyte has a limit. With --threshold or --limits, the parcels get one verdict for all.")}}}
	}
	t := v.Tally()
	s.Say("Verdict", "on %s against %s, at %.6g%% confidence: %d clean, %d uncertain, %d exceeding", note.Count(t.Count, "parcel"), note.Count(len(v.Parts), "limit"),
		100*v.Confidence, t.Classes[verdict.Clean], t.Classes[verdict.Uncertain], t.Classes[verdict.Exceeds])
	s.Answer(s.verdictLead(v, t))
	for _, text := range verdictCautions(t, unmapped) {
		s.Say("", "%s", text)
		s.Answer(report.Caution(text))
	}
	if !reporting {
		return s.lines, nil
	}
	values := list.Map(v.Parcels, func(p verdict.Overall) float64 { return verdict.Rank(p.Class()) })
	s.Answer(s.BareMap("Parcels against all limits", "", report.Layer{Geometries: v.Geometries, Values: values, Colours: report.Classed("", report.DecisionRamp, decisions...)}),
		report.Paragraph(fmt.Sprintf("A parcel exceeds if any analyte does, and is clean only if all are, each at least %.6g%% sure. It is judged by its averages, so a clean one may still hold spots above a limit. "+
			"The verdict covers %s, and no other analyte.", 100*v.Confidence, strings.Join(t.Analytes, ", "))))
	rows := list.Indices(len(v.Parcels))
	slices.SortStableFunc(rows, func(a, b int) int { return v.Parcels[b].Worst.Compare(v.Parcels[a].Worst) })
	return s.lines, []report.Section{
		{Title: "Verdict", Blocks: s.answer}, {Title: "Parcels by analyte", Blocks: verdictTables(v, t, rows)}, {Title: "Notes on parcels", Blocks: verdictNotes(v, rows)},
	}
}

func (s *Story) verdictLead(v *result.Verdict, t *result.VerdictTally) report.Lead {
	areas := map[string]float64{}
	for row, g := range v.Geometries {
		areas[v.Parcels[row].Class()] += planar.Area(g)
	}
	amount := func(class string) string {
		switch n := t.Classes[class]; n {
		case 0:
			return "0 parcels are"
		case 1:
			return fmt.Sprintf("1 parcel (%s) is", s.Area(areas[class]))
		default:
			return fmt.Sprintf("%d parcels (%s) are", n, s.Area(areas[class]))
		}
	}
	return report.Lead(fmt.Sprintf("For all analytes together, %s over a limit, %s uncertain and %s clean.", amount(verdict.Exceeds), amount(verdict.Uncertain), amount(verdict.Clean)))
}

func verdictCautions(t *result.VerdictTally, unmapped []result.Unmapped) (texts []string) {
	if t.LikelyOver > 0 {
		texts = append(texts, fmt.Sprintf("Treat %d of the uncertain as exceeding: verdict_note says which.", t.LikelyOver))
	}
	if n := t.Count - t.Classes[verdict.Clean] - t.Classes[verdict.Uncertain] - t.Classes[verdict.Exceeds]; n > 0 {
		texts = append(texts, fmt.Sprintf("There is no verdict on %s, where no analyte has a class.", note.Count(n, "parcel")))
	}
	for _, u := range unmapped {
		if u.Limit != nil && !u.Under {
			texts = append(texts, "No parcel can be clean: "+u.Statement)
		}
	}
	if len(t.Unlimited) > 0 {
		texts = append(texts, "These analytes have no limit, and take no part in the verdict: "+strings.Join(t.Unlimited, ", ")+".")
	}
	return texts
}

// verdictTables sets the parcels, in the order of rows, against as many analytes as fit a page, and then against the next.
func verdictTables(v *result.Verdict, t *result.VerdictTally, rows []int) (tables []report.Block) {
	const abreast = 5
	heading, name := Names(v.Site.Parcels.Layer)
	parts := slices.Clone(v.Parts)
	slices.SortStableFunc(parts, func(a, b result.VerdictPart) int { return t.Drivers[b.Name] - t.Drivers[a.Name] })
	for some := range slices.Chunk(parts, abreast) {
		table := report.Table{
			Caption: "Each analyte's class and chance of exceeding. The worst parcels come first.",
			Header:  []string{heading, "Verdict", "Driver"}, Total: len(rows), Rest: output.ParcelsTable.Path + ", here and in each analyte's folder",
		}
		for _, part := range some {
			table.Header = append(table.Header, part.Name+", limit "+part.Limit)
		}
		for _, row := range rows[:min(len(rows), report.MaxRows)] {
			p := &v.Parcels[row]
			cells := []string{name(row), p.Class(), p.Driver()}
			if p.Worst.Standing == verdict.LikelyOver {
				cells[1] += treatAsOver
			}
			for _, part := range some {
				cells = append(cells, standingText(part.Standings[row], float64(part.Chances[row])))
			}
			table.Rows = append(table.Rows, cells)
		}
		tables = append(tables, table)
	}
	return tables
}

const treatAsOver = ", treat as over"

func standingText(standing verdict.Standing, chance float64) string {
	text := cmp.Or(standing.Class(), "no class")
	if !math.IsNaN(chance) {
		text += " " + report.Percent(min(max(chance, 0.001), 0.999)) // no model proves 0% or 100%
	}
	if standing == verdict.LikelyOver {
		text += treatAsOver
	}
	return text
}

func verdictNotes(v *result.Verdict, rows []int) []report.Block {
	heading, name := Names(v.Site.Parcels.Layer)
	table := report.Table{Caption: "Where the chances of exceeding do not tell all.", Header: []string{heading, "Note"}, Rest: output.ParcelsTable.Path}
	for _, row := range rows {
		if text := v.Parcels[row].Note(); text != "" {
			if table.Total++; table.Total <= report.MaxRows {
				table.Rows = append(table.Rows, []string{name(row), text})
			}
		}
	}
	if table.Total == 0 {
		return nil
	}
	return []report.Block{table}
}

// TellUnmapped returns the summary's lines and the index's entry for an analyte without a folder.
func TellUnmapped(u result.Unmapped) (lines Summary, entry report.Section) {
	lines.Add("Statement", "%s", u.Statement)
	lines.Add("No map", "%s", u.Why)
	return lines, report.Section{Title: u.Value, Blocks: []report.Block{report.Lead(u.Statement), report.Paragraph("Why there is no map: " + u.Why + ".")}}
}
