package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// featureTeller tells of parcels or points.
type featureTeller struct{ *Story }

// decisions are the classes in the order of [report.DecisionRamp].
var decisions = []string{verdict.Clean, verdict.Uncertain, verdict.Exceeds}

// TellTargets tells of the parcels, the points and the maps, and what their classes mean.
func (s *Story) TellTargets() {
	before, features, cells := len(s.lines), featureTeller{s}, cellTeller{s}
	for _, f := range s.Features {
		if features.sayFeatures(f); s.Reporting {
			features.showFeatures(f)
		}
	}
	if s.Cells != nil {
		if cells.sayCells(); s.Reporting {
			cells.showCells()
		}
	}
	s.targetLines = s.lines[before:]
	switch {
	case s.Question.NoVariance:
		var method string
		for _, t := range s.Tallies {
			method = t.Method
		}
		s.Next("Method " + cmp.Or(method, "used") + " does not say how sure its values are, so they cannot show that ground is clean. " +
			"To decide against a limit, leave --method out and give --threshold.")
	case len(s.Question.Thresholds) == 0:
		s.Next("No limit was given. With --threshold, the report says what is over it and what is clean.")
	}
}

// classMeaning is the caption of a main map of classes.
func (s *Story) classMeaning(noun string) string {
	if s.main != nil {
		return ""
	}
	text := fmt.Sprintf("Over and clean each mean at least %.6g%% sure. Anything less is uncertain.", 100*s.Question.Confidence)
	if noun == parcelNoun {
		text += " A parcel is judged by its average, so a clean one may still hold spots above the limit."
	}
	return text
}

func (s featureTeller) sayFeatures(f *result.Features) {
	t := f.Tally
	s.Say(f.File.Label, "%d of %d predicted by %s", t.Predicted, t.Count, t.Method)
	for i, limit := range f.Rule.Limits {
		counts := t.Classes[limit.Text]
		s.Lead(s.classesInWords(f, i))
		s.Say("", "against %s, at %.6g%% confidence: %d clean, %d uncertain, %d exceeding",
			s.Analyte.WithUnit(limit.Text), 100*f.Rule.Confidence, counts[verdict.Clean], counts[verdict.Uncertain], counts[verdict.Exceeds])
		if n := t.Withheld[limit.Text]; n > 0 {
			s.Say("", "  clean is withheld from %d of the uncertain: class_note says why", n)
			s.Answer(report.Paragraph(fmt.Sprintf("Clean is withheld from %s, although the chance of exceeding is low: the notes on %ss say why.", note.Count(n, f.Noun), f.Noun)))
		}
		if n := t.LikelyOver[limit.Text]; n > 0 {
			s.Say("", "  treat %d of the uncertain as exceeding: class_note says which", n)
			s.caution("Also " + f.TreatAsOver(n, limit) + ".")
		}
	}
	low, high := f.Span()
	span := fmt.Sprintf("Predicted %s runs from %s to %s over %s.", s.Analyte.Name, report.Number(low), s.Analyte.WithUnit(report.Number(high)), note.Count(t.Predicted, f.Noun))
	if len(f.Rule.Limits) == 0 {
		s.Lead(span)
	} else {
		s.Answer(report.Paragraph(span))
	}
	if empty := t.Count - t.Predicted; empty > 0 {
		s.caution(fmt.Sprintf("There is no prediction for %s. The warnings say why.", note.Count(empty, f.Noun)))
	}
}

func (s featureTeller) classesInWords(f *result.Features, i int) string {
	counts, areas := f.Tally.Classes[f.Rule.Limits[i].Text], f.ClassAreas(i)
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
	return fmt.Sprintf("Against the limit of %s, %s over, %s uncertain and %s clean.", s.limitText(i), amount(verdict.Exceeds), amount(verdict.Uncertain), amount(verdict.Clean))
}

func (s featureTeller) showFeatures(f *result.Features) {
	s.addPlaces(f.Noun, f.Layer, f.Geometries)
	show := func(title, caption string, values []float64, colours *report.Colouring, flagged []int) {
		layer := report.Layer{Geometries: f.Geometries, Values: values, Colours: colours}
		if !f.Parcels {
			layer.Square, layer.Label = true, "predicted points"
		}
		s.show(title, caption, f.Noun, layer, flagged)
	}
	figures := s.figuresOf(f)
	for i := range f.Rule.Limits {
		limit, chances := s.limitText(i), f.Exceedance[i]
		standing := func(row int) verdict.Standing { return f.Rule.Standing(f.Classes[i][row], chances[row]) }
		order := worstFirst(len(chances), func(row int) verdict.Finding {
			return verdict.Finding{Standing: standing(row), Chance: chances[row], Ratio: f.Pred[row]}
		})
		flagged := rowsWhere(order, func(row int) bool { return standing(row) >= verdict.Open })
		if s.main == nil {
			s.adviseOn(f.Noun, "the limit of "+limit, order, standing)
		}
		show(fmt.Sprintf("%s against the limit of %s", f.File.Label, limit), s.classMeaning(f.Noun), list.Map(f.Classes[i], verdict.Rank), classColours(), flagged)
		s.sheet.Views = append(s.sheet.Views, report.View{
			Title: f.File.Label + ": chance of exceeding " + limit, Of: f.Noun, Layer: report.Layer{Values: chances, Colours: s.ChanceColours("chance of exceeding")},
		})
		class, chance := classColumn(f, i, standing), report.NumberColumn("Chance of exceeding", chances, s.chanceText)
		columns := slices.Concat([]report.Column{class, chance}, figures)
		if f.Parcels {
			columns = append(columns, report.NumberColumn("Area", f.Areas, s.areaWriter()))
		}
		s.Section(fmt.Sprintf("%s that exceed %s or are uncertain", f.File.Label, limit),
			s.placeTable(f.Noun, "The likeliest to exceed come first. The true value lies between low and high nine times out of ten.", f.Table.Path, flagged, columns...)...)
		if len(f.Rule.Limits) > 1 {
			class.Header, chance.Header = "Class against "+limit, chance.Header+" "+limit
		}
		s.addFacts(f.Noun, class, chance)
	}
	show(f.File.Label+": prediction", "", f.Pred, s.ValueColours(), nil)
	notes := report.Column{Header: "Note", Rows: len(f.Notes), Text: func(row int) string { return f.Notes[row] }, Aside: true}
	s.addFacts(f.Noun, append(figures, notes)...)
	noted := rowsWhere(list.Indices(len(f.Notes)), func(row int) bool { return f.Notes[row] != "" })
	slices.SortStableFunc(noted, func(a, b int) int { return cmp.Compare(f.Pred[b], f.Pred[a]) })
	s.Section(fmt.Sprintf("Notes on %ss", f.Noun), s.placeTable(f.Noun, "Where the chance of exceeding does not tell all. The highest predictions come first.", f.Table.Path, noted, notes)...)
}

// figuresOf returns the columns that hold for every limit.
func (s featureTeller) figuresOf(f *result.Features) []report.Column {
	header := "Prediction"
	if s.Analyte.Unit != "" {
		header += " (" + s.Analyte.Unit + ")"
	}
	columns := []report.Column{report.NumberColumn(header, f.Pred, report.Number)}
	if !s.Question.NoVariance {
		columns = append(columns, report.NumberColumn("Low (5%)", f.Q05, report.Number), report.NumberColumn("High (95%)", f.Q95, report.Number))
	}
	return append(columns, report.NumberColumn("Samples", list.Map(f.Samples, func(n int64) float64 { return float64(n) }), report.Number))
}

func classColumn(f *result.Features, i int, standing func(row int) verdict.Standing) report.Column {
	return report.Column{Header: "Class", Rows: len(f.Pred), Key: func(row int) float64 { return float64(standing(row)) }, Text: func(row int) string {
		if standing(row) == verdict.Open && f.Status[row]&engine.Unproven != 0 {
			return f.Classes[i][row] + ", see note"
		}
		return standingText(standing(row), "")
	}}
}

// chanceText never says 0% or 100%, which neither a model nor a count of draws
// proves. Nor does it round an uncertain chance to one that would decide.
func (s *Story) chanceText(chance float64) string {
	sure := s.Question.Confidence
	if rounded := math.Round(100*chance) / 100; chance < sure && chance > 1-sure {
		switch {
		case rounded >= sure-1e-9:
			return note.Sprintf("%.6g%%", math.Floor(1000*chance)/10)
		case rounded <= 1-sure+1e-9:
			return note.Sprintf("%.6g%%", math.Ceil(1000*chance)/10)
		}
	}
	return report.Percent(min(max(chance, 0.001), 0.999))
}
