package present

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// decisions are the classes in the order of [report.DecisionRamp].
var decisions = []string{verdict.Clean, verdict.Uncertain, verdict.Exceeds}

// TellTargets tells of the parcels, the points and the maps, and what their classes mean.
func (s *Story) TellTargets() {
	before := len(s.lines)
	for _, f := range s.Features {
		if s.sayFeatures(f); s.Reporting {
			s.showFeatures(f)
		}
	}
	if s.Cells != nil {
		if s.sayCells(); s.Reporting {
			s.showCells()
		}
	}
	s.targetLines = s.lines[before:]
	s.explainClasses()
}

func (s *Story) explainClasses() {
	text := fmt.Sprintf("Over and clean each mean at least %.6g%% sure. Anything less is uncertain, and more samples would help to decide it.", 100*s.Question.Confidence)
	switch {
	case s.Question.NoVariance:
		for _, t := range s.Tallies {
			text = "Method " + t.Method + " does not say how sure its values are, so they cannot show that ground is clean. " +
				"To decide against a limit, leave --method out and give --threshold."
		}
	case len(s.Question.Thresholds) == 0:
		text = "No limit was given. With --threshold, the report says what is over it and what is clean."
	case s.Site.Parcels != nil:
		text += " A parcel is judged by its average, so a clean one may still hold spots above the limit."
	}
	s.Answer(report.Paragraph(text))
}

func (s *Story) sayFeatures(f *result.Features) {
	t := f.Tally
	s.Say(f.File.Label, "%d of %d predicted by %s", t.Predicted, t.Count, t.Method)
	for _, limit := range f.Rule.Limits {
		counts := t.Classes[limit.Text]
		s.Say("", "against %s, at %.6g%% confidence: %d clean, %d uncertain, %d exceeding",
			s.Analyte.WithUnit(limit.Text), 100*f.Rule.Confidence, counts[verdict.Clean], counts[verdict.Uncertain], counts[verdict.Exceeds])
		if n := t.Withheld[limit.Text]; n > 0 {
			s.Say("", "  clean is withheld from %d of the uncertain: class_note says why", n)
		}
		if n := t.LikelyOver[limit.Text]; n > 0 {
			s.Say("", "  treat %d of the uncertain as exceeding: class_note says which", n)
		}
	}
}

func (s *Story) showFeatures(f *result.Features) {
	low, high := f.Span()
	empty := f.Tally.Count - f.Tally.Predicted
	span := fmt.Sprintf("Predicted %s runs from %s to %s over %s.", s.Analyte.Name, report.Number(low), s.Analyte.WithUnit(report.Number(high)), note.Count(len(f.Pred)-empty, f.Noun))
	for i, t := range f.Rule.Limits {
		classes, values := f.Classes[i], make([]float64, len(f.Pred))
		for row, class := range classes {
			values[row] = verdict.Rank(class)
		}
		s.Answer(s.lead(f, i))
		if n := f.Tally.LikelyOver[t.Text]; n > 0 {
			s.Answer(report.Caution("Also " + f.TreatAsOver(n, t) + "."))
		}
		if n := f.Tally.Withheld[t.Text]; n > 0 {
			s.Answer(report.Paragraph(fmt.Sprintf("Clean is withheld from %s, although the chance of exceeding is low: "+
				"the notes below say why.", note.Count(n, f.Noun))))
		}
		s.AddMaps(s.SiteMap(fmt.Sprintf("%s against the limit of %s", f.File.Label, s.Analyte.WithUnit(t.Text)), "",
			report.Layer{Geometries: f.Geometries, Values: values, Colours: report.Classed("", report.DecisionRamp, decisions...)}))
		s.Section(fmt.Sprintf("%s that exceed %s or are uncertain", f.File.Label, s.Analyte.WithUnit(t.Text)), s.suspects(f, i)...)
	}
	if notes := notesOn(f); notes.Total > 0 {
		s.Section(fmt.Sprintf("Notes on %ss", f.Noun), notes)
	}
	if len(f.Rule.Limits) == 0 {
		s.Answer(report.Lead(span))
	} else {
		s.Answer(report.Paragraph(span))
	}
	if empty > 0 {
		s.Answer(report.Caution(fmt.Sprintf("There is no prediction for %s. The warnings below say why.", note.Count(empty, f.Noun))))
	}
	s.AddMaps(s.SiteMap(f.File.Label+": prediction", "",
		report.Layer{Geometries: f.Geometries, Values: f.Pred, Colours: report.Graduated(s.ValueLabel(), report.ValueRamp, f.Pred)}))
}

func (s *Story) lead(f *result.Features, i int) report.Lead {
	t := f.Rule.Limits[i]
	counts, areas := f.Tally.Classes[t.Text], f.ClassAreas(i)
	amount := func(class string) string {
		text := note.Count(counts[class], f.Noun)
		if f.Parcels && counts[class] > 0 {
			text += " (" + s.Area(areas[class]) + ")"
		}
		if counts[class] == 1 {
			return text + " is"
		}
		return text + " are"
	}
	return report.Lead(fmt.Sprintf("Against the limit of %s, %s over, %s uncertain and %s clean.", s.Analyte.WithUnit(t.Text), amount(verdict.Exceeds), amount(verdict.Uncertain), amount(verdict.Clean)))
}

// suspects lists the features that are not clean against the i-th threshold, the likeliest first.
func (s *Story) suspects(f *result.Features, i int) []report.Block {
	var rows []int
	p := f.Exceedance[i]
	for row, class := range f.Classes[i] {
		if class != "" && class != verdict.Clean {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return nil
	}
	slices.SortStableFunc(rows, func(a, b int) int {
		return cmp.Or(cmp.Compare(p[b], p[a]), cmp.Compare(f.Pred[b], f.Pred[a]))
	})
	heading, name := Names(f.Layer)
	table := report.Table{
		Caption: "The likeliest to exceed come first. The true value lies in the interval nine times out of ten.",
		Header:  []string{heading, "Class", "Chance of exceeding", "Prediction", "90% interval", "Samples"},
		Total:   len(rows), Rest: f.Table.Path,
	}
	if f.Parcels {
		table.Header = append(table.Header, "Area")
	}
	for _, row := range rows[:min(len(rows), report.MaxRows)] {
		chance := report.Percent(min(p[row], 0.999)) // neither a model nor a count of draws proves 100%
		class := f.Classes[i][row]
		if class != verdict.Exceeds && f.Rule.ByChance(p[row]) == verdict.Exceeds {
			class += treatAsOver
		} else if f.Status[row]&engine.Unproven != 0 {
			class += ", see note"
		}
		cells := []string{
			name(row), class, chance, report.Number(f.Pred[row]),
			report.Number(f.Q05[row]) + " to " + report.Number(f.Q95[row]), fmt.Sprint(f.Samples[row]),
		}
		if f.Parcels {
			cells = append(cells, s.Area(f.Areas[row]))
		}
		table.Rows = append(table.Rows, cells)
	}
	return []report.Block{table}
}

// notesOn lists the features that have one, the highest prediction first.
func notesOn(f *result.Features) report.Table {
	var rows []int
	for row, note := range f.Notes {
		if note != "" {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return report.Table{}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(f.Pred[b], f.Pred[a]) })
	heading, name := Names(f.Layer)
	table := report.Table{
		Caption: "Where the chance of exceeding does not tell all. The highest predictions come first.",
		Header:  []string{heading, "Note"}, Total: len(rows), Rest: f.Table.Path,
	}
	for _, row := range rows[:min(len(rows), report.MaxRows)] {
		table.Rows = append(table.Rows, []string{name(row), f.Notes[row]})
	}
	return table
}

// Names calls features by the first field that tells all apart, or else by their place in the file.
func Names(layer *gisio.Layer) (heading string, name func(row int) string) {
	const longest = 60
	identifies := func(field gisio.Field) bool {
		seen := map[string]bool{"": true}
		for row := range layer.Len() {
			text := field.Text(row)
			if seen[text] || len(text) > longest {
				return false
			}
			seen[text] = true
		}
		return true
	}
	if i := slices.IndexFunc(layer.Fields, identifies); i >= 0 {
		field := layer.Fields[i]
		return fmt.Sprintf("%s (in the file)", field.Name), func(row int) string { return fmt.Sprintf("%s (%s)", field.Text(row), layer.Label(row)) }
	}
	return "In the file", layer.Label
}
