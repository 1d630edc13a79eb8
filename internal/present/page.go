package present

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/stage"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// Run is what a page says of the run itself.
type Run struct {
	// Title is the command's, and Words its options as they would be typed.
	Title  string
	Words  []string
	Record result.Record
}

func (r Run) page(sections []report.Section, sayNone bool) ([]byte, error) {
	c := r.Record
	page := report.Page{
		Title:    r.Title,
		Subtitle: fmt.Sprintf("%s %s, %s, %s", stage.Program, c.ProgramVersion, c.Command, c.Started.UTC().Format("2 January 2006, 15:04 UTC")),
		Sections: append(sections, r.recordSections(sayNone)...),
	}
	if c.Layer != nil {
		c.Value += " at " + depth.Text(engine.Depth{Top: c.Layer.Top, Bottom: c.Layer.Bottom})
	}
	if c.Value != "" {
		page.Title = c.Value + ": " + page.Title
	}
	return page.HTML()
}

// Report returns the story's page.
func (s *Story) Report(run Run) ([]byte, error) {
	check, doubt := s.checkBlocks()
	answer := slices.Concat(s.answer, s.spikeBlocks(), warningCount(run.Record.Warnings))
	if doubt != "" {
		answer = append(answer, doubt)
	}
	if len(s.maps) > 0 {
		answer = append(answer, report.Panel{Figures: s.maps})
	}
	return run.page(slices.Concat([]report.Section{{Title: "Answer", Blocks: answer}}, s.sections, []report.Section{
		{Title: "Samples", Blocks: slices.Concat(s.sampleBlocks(), s.compositeBlocks())},
		{Title: "Secondary measurements", Blocks: s.secondaryBlocks()},
		{Title: "Model", Blocks: slices.Concat(s.methodBlocks(), s.distributionBlocks(), s.variogramBlocks(), s.coefficientBlocks())},
		{Title: "Cross-validation", Blocks: check},
	}), true)
}

// IndexEntry leads from the top folder to the story's report, in the subfolder with the given prefix.
func (s *Story) IndexEntry(prefix string, warnings []string) report.Section {
	return report.Section{Title: s.Analyte.Name, Blocks: append(append(s.leads(), warningCount(warnings)...), linkToReport(prefix))}
}

func (s *Story) leads() []report.Block {
	return slices.DeleteFunc(slices.Clone(s.answer), func(b report.Block) bool { _, lead := b.(report.Lead); return !lead })
}

// Index returns the page above the subfolders of several analytes.
func Index(run Run, entries []report.Section) ([]byte, error) { return run.page(entries, false) }

func warningCount(warnings []string) []report.Block {
	if len(warnings) == 0 {
		return nil
	}
	return []report.Block{report.Caution(fmt.Sprintf("This run gave %s: read the section Warnings before relying on the answer.", note.Count(len(warnings), "warning")))}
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
func (r Run) recordSections(sayNone bool) []report.Section {
	c := r.Record
	var warnings []report.Block
	if len(c.Warnings) > 0 {
		warnings = append(warnings, report.List(c.Warnings))
	} else if sayNone {
		warnings = append(warnings, report.Paragraph("None."))
	}
	inputs := tableOf(c.Inputs, func(in result.Input) []string {
		return []string{filepath.Base(in.Path), fmt.Sprint(in.Bytes), in.SHA256}
	}, "File", "Bytes", "SHA-256")
	if c.CRS != "" {
		inputs = append(inputs, report.Paragraph("Distances, areas and maps are in "+c.CRS+"."))
	}
	return []report.Section{
		{Title: "Automatic choices", Blocks: tableOf(c.Choices, func(c note.Choice) []string { return []string{c.What, c.Value, c.Why} }, "What", "Chosen", "Why")},
		{Title: "Skipped rows", Blocks: tableOf(c.Skipped, func(s survey.Skipped) []string { return []string{s.Row, s.Reason} }, "Row", "Reason")},
		{Title: "Warnings", Blocks: warnings},
		{Title: "Inputs", Blocks: inputs},
		{Title: "Repeating this run", Blocks: r.repeatBlocks()},
	}
}

func (r Run) repeatBlocks() []report.Block {
	c := r.Record
	return []report.Block{
		report.Paragraph(fmt.Sprintf("With %s %s and GDAL %s, in %s, this writes the same results to a new folder:", stage.Program, c.ProgramVersion, c.GDALVersion, option.Shell())),
		report.Code(strings.Join(append([]string{stage.Program, c.Command}, r.Words...), " ") + " --out repeated"),
		report.Paragraph("The file " + output.Job.Path + " beside this report holds the same options."),
	}
}
