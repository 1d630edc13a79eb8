package job

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// decisions are the classes in the order of [report.DecisionRamp].
var decisions = []string{verdict.Clean, verdict.Uncertain, verdict.Exceeds}

// present adds the parcels or points to the report.
func (f *features) present(r *run, results *columns) {
	if !r.reporting() {
		return
	}
	low, high, empty := math.Inf(1), math.Inf(-1), 0
	for _, pred := range results.pred {
		if math.IsNaN(pred) {
			empty++
		} else {
			low, high = min(low, pred), max(high, pred)
		}
	}
	span := fmt.Sprintf("Predicted %s runs from %s to %s over %s.", r.record.Value, report.Number(low), report.Number(high), count(len(results.pred)-empty, f.noun))
	for i, t := range results.thresholds {
		classes, values := results.classes[i], make([]float64, len(results.pred))
		for row, class := range classes {
			if values[row] = float64(slices.Index(decisions, class)); class == "" {
				values[row] = math.NaN()
			}
		}
		r.answer(f.verdict(r, t, classes))
		if n := results.overruled(i, verdict.Exceeds); n > 0 {
			r.answer(report.Caution("Also " + likelyOverText(n, f.noun, t) + "."))
		}
		if n := results.overruled(i, verdict.Clean); n > 0 {
			r.answer(report.Paragraph(fmt.Sprintf("Clean is withheld from %s, although the chance of exceeding is low: "+
				"the notes below say why.", count(n, f.noun))))
		}
		r.findings.maps = append(r.findings.maps, r.siteMap(fmt.Sprintf("%s against the limit of %s", f.layerOutput.Label, t.text), "",
			report.Layer{Geometries: f.geometries, Values: values, Colours: report.Classed("", report.DecisionRamp, decisions...)}))
		r.section(fmt.Sprintf("%s that exceed %s or are uncertain", f.layerOutput.Label, t.text), f.suspects(r, results, i)...)
	}
	if notes := f.notes(results); notes.Total > 0 {
		r.section(fmt.Sprintf("Notes on %ss", f.noun), notes)
	}
	if len(results.thresholds) == 0 {
		r.answer(report.Lead(span))
	} else {
		r.answer(report.Paragraph(span))
	}
	if empty > 0 {
		r.answer(report.Caution(fmt.Sprintf("There is no prediction for %s. The warnings below say why.", count(empty, f.noun))))
	}
	r.findings.maps = append(r.findings.maps, r.siteMap(f.layerOutput.Label+": prediction", "",
		report.Layer{Geometries: f.geometries, Values: results.pred, Colours: report.Graduated(r.valueLabel(), report.ValueRamp, results.pred)}))
}

func (f *features) area(row int) float64 {
	if f.geometries[row] == nil {
		return 0
	}
	return planar.Area(f.geometries[row])
}

func (f *features) verdict(r *run, t level, classes []string) report.Lead {
	counts, areas := map[string]int{}, map[string]float64{}
	for row, class := range classes {
		counts[class]++
		areas[class] += f.area(row)
	}
	amount := func(class string) string {
		text := count(counts[class], f.noun)
		if f.parcels && counts[class] > 0 {
			text += " (" + r.areaText(areas[class]) + ")"
		}
		if counts[class] == 1 {
			return text + " is"
		}
		return text + " are"
	}
	return report.Lead(fmt.Sprintf("Against the limit of %s, %s over, %s uncertain and %s clean.", t.text, amount(verdict.Exceeds), amount(verdict.Uncertain), amount(verdict.Clean)))
}

// suspects lists the features that are not clean against the i-th threshold, the likeliest first.
func (f *features) suspects(r *run, results *columns, i int) []report.Block {
	var rows []int
	p := results.exceedance[i]
	for row, class := range results.classes[i] {
		if class != "" && class != verdict.Clean {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return nil
	}
	slices.SortStableFunc(rows, func(a, b int) int {
		return cmp.Or(cmp.Compare(p[b], p[a]), cmp.Compare(results.pred[b], results.pred[a]))
	})
	heading, name := f.names()
	table := report.Table{
		Caption: "The likeliest to exceed come first. The true value lies in the interval nine times out of ten.",
		Header:  []string{heading, "Class", "Chance of exceeding", "Prediction", "90% interval", "Samples"},
		Total:   len(rows), Rest: f.tableOutput.File,
	}
	if f.parcels {
		table.Header = append(table.Header, "Area")
	}
	for _, row := range rows[:min(len(rows), report.MaxRows)] {
		chance := report.Percent(min(p[row], 0.999)) // neither a model nor a count of draws proves 100%
		class := results.classes[i][row]
		if class != verdict.Exceeds && results.rule.ByChance(p[row]) == verdict.Exceeds {
			class += ", treat as over"
		} else if results.status[row]&engine.Unproven != 0 {
			class += ", see note"
		}
		cells := []string{
			name(row), class, chance, report.Number(results.pred[row]),
			report.Number(results.q05[row]) + " to " + report.Number(results.q95[row]), fmt.Sprint(results.samples[row]),
		}
		if f.parcels {
			cells = append(cells, r.areaText(f.area(row)))
		}
		table.Rows = append(table.Rows, cells)
	}
	return []report.Block{table}
}

// notes lists the features that have one, the highest prediction first.
func (f *features) notes(results *columns) report.Table {
	var rows []int
	for row, note := range results.notes {
		if note != "" {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return report.Table{}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(results.pred[b], results.pred[a]) })
	heading, name := f.names()
	table := report.Table{
		Caption: "Where the chance of exceeding does not tell all. The highest predictions come first.",
		Header:  []string{heading, "Note"}, Total: len(rows), Rest: f.tableOutput.File,
	}
	for _, row := range rows[:min(len(rows), report.MaxRows)] {
		table.Rows = append(table.Rows, []string{name(row), results.notes[row]})
	}
	return table
}

// names calls features by the first field that tells all apart, or else by their place in the file.
func (f *features) names() (heading string, name func(row int) string) {
	const longest = 60
	identifies := func(field gisio.Field) bool {
		seen := map[string]bool{"": true}
		for row := range f.geometries {
			text := field.Text(row)
			if seen[text] || len(text) > longest {
				return false
			}
			seen[text] = true
		}
		return true
	}
	if i := slices.IndexFunc(f.layer.Fields, identifies); i >= 0 {
		field := f.layer.Fields[i]
		return fmt.Sprintf("%s (in the file)", field.Name), func(row int) string { return fmt.Sprintf("%s (%s)", field.Text(row), f.layer.Label(row)) }
	}
	return "In the file", f.layer.Label
}
