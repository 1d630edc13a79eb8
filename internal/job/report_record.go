package job

import (
	"fmt"
	"maps"
	"net/url"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

// indexSections lead from the top folder to each analyte's report.
func (r *run) indexSections() (sections []report.Section) {
	for _, a := range r.analytes {
		blocks := slices.DeleteFunc(slices.Clone(a.findings.answer), func(b report.Block) bool { _, lead := b.(report.Lead); return !lead })
		blocks = append(blocks, a.warningCount()...)
		path := url.URL{Path: a.out.prefix + reportName}
		blocks = append(blocks, report.Link{Text: "Full report: " + path.Path, Path: path.EscapedPath()})
		sections = append(sections, report.Section{Title: a.record.Value, Blocks: blocks})
	}
	return sections
}

func (r *run) warningCount() []report.Block {
	if len(r.record.Warnings) == 0 {
		return nil
	}
	return []report.Block{report.Caution(fmt.Sprintf("This run gave %s: read the section Warnings before relying on the answer.", count(len(r.record.Warnings), "warning")))}
}

func (r *run) sampleBlocks() []report.Block {
	v := r.survey
	text := fmt.Sprintf("%s from %s were used. %s runs from %s to %s.",
		count(v.Len(), "sample"), count(r.record.SamplesRead, "row"), r.record.Value, v.show(slices.Min(v.Z)), v.show(slices.Max(v.Z)))
	if r.record.NonDetects > 0 {
		text += fmt.Sprintf(" The figures show the %s at the detection limit.", count(r.record.NonDetects, "non-detect"))
	}
	if r.record.OverRange > 0 {
		text += fmt.Sprintf(" The figures show the %s over the measuring range at the limit; the truth is higher.", count(r.record.OverRange, "result"))
	}
	histogram := report.Histogram{Title: "Distribution", Label: r.valueLabel(), Count: "samples", Values: v.reported}
	if low := slices.Min(v.reported); low > 0 && slices.Max(v.reported) > 30*low {
		histogram.Log, histogram.Caption = true, "The axis is logarithmic."
	}
	limits := report.Series{Label: "limit", Style: report.Rule, Colour: report.DecisionRamp[2]}
	for _, t := range r.levels(optThreshold) {
		limits.X = append(limits.X, t.value)
		histogram.Over = []report.Series{limits}
	}
	measured := r.bareMap("Measured values", "", report.Layer{X: v.X, Y: v.Y, Values: v.reported, Colours: report.Graduated(r.valueLabel(), report.ValueRamp, v.reported)})
	blocks := []report.Block{report.Paragraph(text), report.Panel{Figures: []report.Figure{measured, histogram}}}
	if found, next := extremes(v.Z, v.nonDetect); len(found) > 0 {
		table := report.Table{
			Caption: fmt.Sprintf("Extreme values, far above the next highest (%.6g). They were kept: check them against the laboratory's report.", next),
			Header:  []string{"In the file", r.record.Value},
		}
		for _, i := range found {
			table.Rows = append(table.Rows, []string{r.site.samples.layer.Label(v.rows[i]), v.show(v.Z[i])})
		}
		blocks = append(blocks, table)
	}
	return blocks
}

// tableOf returns no block if there are no items.
func tableOf[T any](items []T, row func(T) []string, header ...string) []report.Block {
	if len(items) == 0 {
		return nil
	}
	table := report.Table{Header: header, Total: len(items), Rest: stage.ManifestName}
	for _, item := range items[:min(len(items), report.MaxRows)] {
		table.Rows = append(table.Rows, row(item))
	}
	return []report.Block{table}
}

// recordSections show what run.json holds.
func (r *run) recordSections() []report.Section {
	c := r.record
	var warnings []report.Block
	if len(c.Warnings) > 0 {
		warnings = append(warnings, report.List(c.Warnings))
	} else if len(r.analytes) == 0 {
		warnings = append(warnings, report.Paragraph("None."))
	}
	inputs := tableOf(c.Inputs, func(in input) []string { return []string{filepath.Base(in.Path), fmt.Sprint(in.Bytes), in.SHA256} }, "File", "Bytes", "SHA-256")
	if c.CRS != "" {
		inputs = append(inputs, report.Paragraph("Distances, areas and maps are in "+c.CRS+"."))
	}
	return []report.Section{
		{Title: "Automatic choices", Blocks: tableOf(c.Choices, func(c choice) []string { return []string{c.What, c.Value, c.Why} }, "What", "Chosen", "Why")},
		{Title: "Skipped rows", Blocks: tableOf(c.Skipped, func(s skippedRow) []string { return []string{s.Row, s.Reason} }, "Row", "Reason")},
		{Title: "Warnings", Blocks: warnings},
		{Title: "Inputs", Blocks: inputs},
		{Title: "Repeating this run", Blocks: r.repeatBlocks()},
	}
}

func (r *run) methodBlocks() []report.Block {
	var blocks []report.Block
	for _, targets := range slices.Sorted(maps.Keys(r.record.Targets)) {
		name := r.record.Targets[targets].Method
		if i := slices.IndexFunc(optMethod.Choices, func(c option.Choice) bool { return c.Name == name }); i >= 0 {
			blocks = append(blocks, report.Paragraph(fmt.Sprintf("The %s are predicted by %s. %s", targets, name, optMethod.Choices[i].Help)))
		}
	}
	return blocks
}

func (r *run) repeatBlocks() []report.Block {
	shell, quote := "a POSIX shell", quotePOSIX
	if runtime.GOOS == "windows" {
		shell, quote = "PowerShell", quotePowerShell
	}
	words := []string{stage.Program, r.command.Name}
	for _, o := range r.command.Options {
		if o.Transient || o == optOut {
			continue
		}
		for _, value := range r.Values[o] {
			switch {
			case o.Positional:
				words = append(words, quote(value))
			case o.Kind == option.Switch:
				words = append(words, quote("--"+o.Name+"="+value))
			default:
				words = append(words, "--"+o.Name, quote(value))
			}
		}
	}
	return []report.Block{
		report.Paragraph(fmt.Sprintf("With %s %s and GDAL %s, in %s, this writes the same results to a new folder:", stage.Program, Version, r.record.GDALVersion, shell)),
		report.Code(strings.Join(words, " ") + " --out repeated"),
		report.Paragraph("The file " + jobName + " beside this report holds the same options."),
	}
}

var (
	plainWord = regexp.MustCompile(`^\w+$`)
	plainPath = regexp.MustCompile(`^[\w./-][\w./:=,+-]*$`)
	// PowerShell takes curly quotes for straight ones.
	singleQuote = regexp.MustCompile(`['‘’‚‛]`)
)

func quotePOSIX(word string) string {
	if plainPath.MatchString(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func quotePowerShell(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	return "'" + singleQuote.ReplaceAllString(word, "$0$0") + "'"
}
