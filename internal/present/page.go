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
	// Title is the command's, and Site the user's name for the site, or "".
	Title, Site string
	// Words are the options as they would be typed.
	Words  []string
	Record result.Record
	// Shorten keeps the user's folders out of the page. AnyFar is set if it leaves some file only its name.
	Shorten *strings.Replacer
	AnyFar  bool
}

func (r Run) page(sections []report.Section) ([]byte, error) {
	c := r.Record
	page := report.Page{
		Title:    r.Title,
		Subtitle: fmt.Sprintf("%s %s, %s, %s", stage.Program, c.ProgramVersion, c.Command, c.Started.UTC().Format("2 January 2006, 15:04 UTC")),
		Sections: append(sections, r.recordSections()...),
		Rewrite:  r.Shorten,
	}
	if c.Layer != nil {
		c.Value += " at " + depth.Text(engine.Depth{Top: c.Layer.Top, Bottom: c.Layer.Bottom})
	}
	switch {
	case r.Site != "":
		page.Title, page.Subtitle = strings.TrimSuffix(r.Site+": "+c.Value, ": "), page.Title+". "+page.Subtitle
	case c.Value != "":
		page.Title = c.Value + ": " + page.Title
	}
	return page.HTML()
}

// Report returns the story's page.
func (s *Story) Report(run Run) ([]byte, error) {
	more := appendix{s}
	check, doubt := more.checkBlocks()
	if s.Answer(more.spikeBlocks()...); doubt != "" {
		s.Answer(doubt)
	}
	return run.page(slices.Concat(s.opening(s.Atlas(), run.Record.Warnings), s.sections, []report.Section{
		{Title: "Samples", Blocks: slices.Concat(more.sampleBlocks(), more.compositeBlocks())},
		{Title: "Secondary measurements", Blocks: more.secondaryBlocks()},
		{Title: "Model", Blocks: slices.Concat(more.methodBlocks(), more.distributionBlocks(), more.variogramBlocks(), more.coefficientBlocks())},
		{Title: "Cross-validation", Blocks: check},
	}))
}

// opening returns the first page, and then the warnings and the rest of the answer. The main map may be nil.
func (s *Story) opening(main *report.Atlas, warnings []string) []report.Section {
	var first, rest, next, warned []report.Block
	for _, b := range s.answer {
		if _, long := b.(report.Paragraph); long && main != nil {
			rest = append(rest, b)
		} else {
			first = append(first, b)
		}
	}
	// The first page has room for a few lines of them.
	const mostLetters = 330
	if len(strings.Join(warnings, "")) <= mostLetters {
		for _, text := range warnings {
			first = append(first, report.Caution("Warning: "+text))
		}
	} else {
		first = append(first, report.Caution(fmt.Sprintf("This run gave %s. The section Warnings says what to do before acting on the answer.", note.Count(len(warnings), "warning"))))
		warned = append(warned, report.List(warnings))
	}
	if s.next != nil {
		next = append(next, report.List(s.next))
	}
	figures := &first
	if main != nil {
		first, figures = append(first, main), &rest
	}
	if len(s.maps) > 0 {
		*figures = append(*figures, report.Panel{Figures: s.maps})
	}
	return []report.Section{
		{Title: "Answer", Blocks: first, Closes: main != nil && next == nil}, {Title: "What to do next", Blocks: append(next, s.nextBlocks...), Closes: main != nil},
		{Title: "Warnings", Blocks: warned}, {Title: "In more detail", Blocks: rest},
	}
}

// isProminent reports whether a block is repeated wherever its story is summed up.
func isProminent(b report.Block) bool {
	switch b.(type) {
	case report.Lead, report.Caution:
		return true
	}
	return false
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
func (r Run) recordSections() []report.Section {
	c := r.Record
	var notes []report.Block
	if len(c.Notes) > 0 {
		notes = append(notes, report.List(c.Notes))
	}
	inputs := tableOf(c.Inputs, func(in result.Input) []string {
		return []string{filepath.Base(in.Path), fmt.Sprint(in.Bytes), in.SHA256}
	}, "File", "Bytes", "SHA-256")
	if c.CRS != "" {
		inputs = append(inputs, report.Paragraph("Distances, areas and maps are in "+c.CRS+"."))
	}
	return []report.Section{
		{Title: "Notes", Blocks: notes},
		{Title: "Automatic choices", Blocks: tableOf(c.Choices, func(c note.Choice) []string { return []string{c.What, breakable(c.Value), c.Why} }, "What", "Chosen", "Why")},
		{Title: "Skipped rows", Blocks: tableOf(c.Skipped, func(s survey.Skipped) []string { return []string{s.Row, s.Reason} }, "Row", "Reason")},
		{Title: "Inputs", Blocks: inputs},
		{Title: "Repeating this run", Blocks: r.repeatBlocks()},
	}
}

func (r Run) repeatBlocks() []report.Block {
	c, closing := r.Record, "The file "+output.Job.Path+" beside this report holds the same options."
	if r.AnyFar {
		closing += " It also has the full paths of the inputs that lie far from here, which the command gives only by name."
	}
	return []report.Block{
		report.Paragraph(fmt.Sprintf("With %s %s and GDAL %s, in %s and from this report's folder, this writes the same results to a new folder:", stage.Program, c.ProgramVersion, c.GDALVersion, option.Shell())),
		report.Code(strings.Join(append([]string{stage.Program, c.Command}, r.Words...), " ") + " --out repeated"),
		report.Paragraph(closing),
	}
}
