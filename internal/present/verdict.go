package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// verdictTeller tells of the parcels against all limits.
type verdictTeller struct{ *Story }

// TellOverall tells what several analytes come to: the verdict on any parcels, and
// the deepest dig in the layers, which is nil in a flat run.
func TellOverall(v *result.Verdict, unmapped []result.Unmapped, dig *result.Dig, layers []depth.Layer, reporting bool) *Story {
	s := Tell(&result.Result{Site: v.Site, Question: result.Question{Confidence: v.Confidence}}, reporting)
	if len(v.Parts) == 0 {
		s.Say("Verdict", "none, since no analyte has a limit")
		s.Next("No analyte has a limit. With --threshold or --limits, there is one verdict for all.")
		return s
	}
	if v.Site.Parcels != nil {
		verdictTeller{s}.sayVerdict(v, unmapped)
	}
	if dig != nil {
		depthTeller{s}.tellDig(dig, "all limits", layers)
		s.Answer(report.Paragraph(digMeaning))
	}
	if v.Site.Parcels != nil && reporting {
		verdictTeller{s}.showVerdict(v)
	}
	return s
}

func (s verdictTeller) sayVerdict(v *result.Verdict, unmapped []result.Unmapped) {
	t := v.Tally()
	s.Lead(s.verdictInWords(v, t))
	s.Say("Verdict", "on %s against %s, at %.6g%% confidence: %d clean, %d uncertain, %d exceeding", note.Count(t.Count, "parcel"), note.Count(len(v.Parts), "limit"),
		100*v.Confidence, t.Classes[verdict.Clean], t.Classes[verdict.Uncertain], t.Classes[verdict.Exceeds])
	for _, text := range verdictCautions(t, unmapped) {
		s.caution(text)
	}
}

func (s verdictTeller) showVerdict(v *result.Verdict) {
	t, n := v.Tally(), len(v.Parcels)
	s.addPlaces(parcelNoun, v.Site.Parcels.Layer, v.Geometries)
	standing := func(row int) verdict.Standing {
		if p := &v.Parcels[row]; p.Worst.Standing != verdict.Unclassed || p.Class() == "" {
			return p.Worst.Standing
		}
		return verdict.Open
	}
	order := worstFirst(n, func(row int) verdict.Finding { return v.Parcels[row].Worst })
	if s.main == nil {
		s.adviseOn(parcelNoun, "a limit", order, standing)
	}
	s.Next("This covers " + strings.Join(t.Analytes, ", ") + ", and no other analyte.")
	ranks := list.Map(v.Parcels, func(p verdict.Overall) float64 { return verdict.Rank(p.Class()) })
	s.show("Parcels against all limits", strings.TrimSpace("A parcel exceeds if any analyte does, and is clean only if all are. "+s.classMeaning(parcelNoun)), parcelNoun,
		report.Layer{Geometries: v.Geometries, Values: ranks, Colours: classColours()}, rowsWhere(order, func(row int) bool { return standing(row) >= verdict.Open }))

	opening := []report.Column{
		{Header: "Verdict", Rows: n, Text: func(row int) string { return standingText(standing(row), "") }, Key: func(row int) float64 { return float64(standing(row)) }},
		{Header: "Driver", Rows: n, Text: func(row int) string { return v.Parcels[row].Driver() }},
	}
	chance := report.NumberColumn("Driver's chance of exceeding", list.Map(v.Parcels, func(p verdict.Overall) float64 { return p.Worst.Chance }), s.chanceText)
	notes := report.Column{Header: "Note", Rows: n, Text: func(row int) string { return v.Parcels[row].Note() }, Aside: true}
	parts := s.partColumns(v, t)
	// With very many parcels, a click shows only the analytes that drive the most.
	const mostFacts, abreast = 1_000_000, 4
	s.addFacts(parcelNoun, slices.Concat([]report.Column{opening[0], chance, opening[1]}, parts[:min(len(parts), mostFacts/n)], []report.Column{notes})...)
	var tables []report.Block
	for some := range slices.Chunk(parts, abreast) {
		tables = append(tables, s.placeTable(parcelNoun, "Each analyte's class and chance of exceeding. The worst parcels come first.",
			output.ParcelsTable.Path+", here and in each analyte's folder", order, slices.Concat(opening, some)...)...)
	}
	s.Section("Parcels by analyte", tables...)
	s.Section("Notes on parcels", s.placeTable(parcelNoun, "Where the chances of exceeding do not tell all.", output.ParcelsTable.Path,
		rowsWhere(order, func(row int) bool { return notes.Text(row) != "" }), notes)...)
}

// partColumns has one for each analyte, the commonest driver first.
func (s verdictTeller) partColumns(v *result.Verdict, t *result.VerdictTally) []report.Column {
	parts := slices.Clone(v.Parts)
	slices.SortStableFunc(parts, func(a, b result.VerdictPart) int { return t.Drivers[b.Name] - t.Drivers[a.Name] })
	return list.Map(parts, func(part result.VerdictPart) report.Column {
		return report.Column{Header: part.Name + ", limit " + part.Limit, Rows: len(v.Parcels), Aside: true, Text: func(row int) string {
			if chance := float64(part.Chances[row]); !math.IsNaN(chance) {
				return standingText(part.Standings[row], s.chanceText(chance))
			}
			return standingText(part.Standings[row], "")
		}}
	})
}

func (s verdictTeller) verdictInWords(v *result.Verdict, t *result.VerdictTally) string {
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
	return fmt.Sprintf("For all analytes together, %s over a limit, %s uncertain and %s clean.", amount(verdict.Exceeds), amount(verdict.Uncertain), amount(verdict.Clean))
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

func standingText(standing verdict.Standing, chance string) string {
	text := strings.TrimSpace(cmp.Or(standing.Class(), "no class") + " " + chance)
	if standing == verdict.LikelyOver {
		text += ", treat as over"
	}
	return text
}
