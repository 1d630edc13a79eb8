package present

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

const whereToSample = "The command next-samples says where new samples help most."

// Next adds to the first page's list of what to do.
func (s *Story) Next(steps ...string) { s.next = append(s.next, steps...) }

// Suggest ends that list with a command.
func (s *Story) Suggest(purpose, command string) {
	s.nextBlocks = append(s.nextBlocks, report.Paragraph(purpose), report.Code(command))
}

// some counts places, and names the first of them.
func (s *Story) some(noun string, rows []int) string {
	const most, letters = 12, 100
	var names []string
	for length := 0; len(names) < min(most, len(rows)) && length < letters; {
		names = append(names, s.names[noun].of(rows[len(names)]))
		length += len(names[len(names)-1])
	}
	text := strings.Join(names, ", ")
	if len(names) < len(rows) {
		text += fmt.Sprintf(" and %d more", len(rows)-len(names))
	}
	return fmt.Sprintf("%s (%s)", note.Count(len(rows), noun), text)
}

// adviseOn says what to do about places, given the worst first. against names the limit.
func (s *Story) adviseOn(noun, against string, order []int, standing func(row int) verdict.Standing) {
	rows := map[verdict.Standing][]int{}
	for _, row := range order {
		rows[standing(row)] = append(rows[standing(row)], row)
	}
	if over := slices.Concat(rows[verdict.Over], rows[verdict.LikelyOver]); len(over) > 0 {
		s.Next(fmt.Sprintf("Remediate, or restrict the use of, %s: treat that ground as over %s.", s.some(noun, over), against))
	}
	if open := rows[verdict.Open]; open != nil {
		s.Next(fmt.Sprintf("Take more samples at %s. Until then, uncertain is not clean. %s", s.some(noun, open), whereToSample))
	}
	if none := rows[verdict.Unclassed]; none != nil {
		s.Next(fmt.Sprintf("Do not release %s, for which there is no verdict.", s.some(noun, none)))
	}
	if clean := rows[verdict.Under]; clean != nil {
		scope := "these analytes"
		if s.Analyte != nil {
			scope = s.Analyte.Name + " against " + against
		}
		if s.Layer != nil {
			scope += ", in this layer"
		}
		s.Next(fmt.Sprintf("No work is called for at the %s, as regards %s.", note.Count(len(clean), "clean "+noun), scope))
	}
}

// adviseOnCells is for a map that has no places to name.
func (s cellTeller) adviseOnCells() {
	areas, limit := s.Cells.Digest.Areas[0], s.limitText(0)
	if areas.Exceeds > 0 {
		s.Next(fmt.Sprintf("Remediate, or restrict the use of, the %s that is over %s.", s.Area(areas.Exceeds), limit))
	}
	if areas.Uncertain > 0 {
		s.Next(fmt.Sprintf("Take more samples on the uncertain %s. Until then, uncertain is not clean. %s", s.Area(areas.Uncertain), whereToSample))
	}
	s.Next("To decide on whole plots, whose averages are surer than single cells, give them with --parcels.")
}

// limitText names the k-th limit with its unit.
func (s *Story) limitText(k int) string { return s.Analyte.WithUnit(s.Question.Thresholds[k].Text) }

// worstFirst orders rows by their findings.
func worstFirst(n int, finding func(row int) verdict.Finding) []int {
	findings := list.Map(list.Indices(n), finding)
	rows := list.Indices(n)
	slices.SortFunc(rows, func(a, b int) int { return cmp.Or(findings[b].Compare(findings[a]), a-b) })
	return rows
}
