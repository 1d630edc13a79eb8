package present

import (
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// Index gathers the page above the subfolders of several analytes. Of their maps it
// keeps only the first, and the packed sheets that fit.
type Index struct {
	entries []report.Section
	leads   []string
	atlas   *report.Atlas
}

// Add takes in a story, whose report is in the subfolder with the given prefix.
func (x *Index) Add(s *Story, prefix string) {
	blocks := slices.DeleteFunc(slices.Clone(s.answer), func(b report.Block) bool { return !isProminent(b) })
	for i, b := range blocks {
		if lead, ok := b.(report.Lead); ok {
			if blocks[i] = report.Paragraph(lead); i == 0 {
				x.leads = append(x.leads, s.Analyte.Name+": "+string(lead))
			}
		}
	}
	x.entries = append(x.entries, report.Section{Title: s.Analyte.Name, Blocks: append(blocks, linkToReport(prefix))})
	own := s.Atlas()
	if own == nil || s.ownPlaces {
		return
	}
	if x.atlas == nil {
		x.atlas = &report.Atlas{Printed: own.Printed}
		x.atlas.Printed.Title = s.Analyte.Name + ": " + own.Printed.Title
	}
	x.atlas.Join(own)
}

// AddUnmapped takes in an analyte without a folder, and returns its lines of the summary.
func (x *Index) AddUnmapped(u result.Unmapped) (lines Summary) {
	lines.Add("Statement", "%s", u.Statement)
	lines.Add("No map", "%s", u.Why)
	x.leads = append(x.leads, u.Statement)
	x.entries = append(x.entries, report.Section{Title: u.Value, Blocks: []report.Block{report.Paragraph(u.Statement), report.Paragraph("Why there is no map: " + u.Why + ".")}})
	return lines
}

// Report opens with what the analytes come to together. Where that is nil or has no answer, it gives that of each.
func (x *Index) Report(run Run, overall *Story) ([]byte, error) {
	if overall == nil {
		overall = new(Story)
	}
	atlas := overall.Atlas()
	if atlas == nil {
		atlas = x.atlas
	} else if x.atlas != nil {
		atlas.Join(x.atlas)
	}
	if overall.answer == nil {
		const most = 8
		leads := slices.Clone(x.leads[:min(most, len(x.leads))])
		if len(x.leads) > most {
			leads = append(leads, fmt.Sprintf("The other %d analytes follow.", len(x.leads)-most))
		}
		overall.Answer(report.Lead("Each analyte has its own answer, and its own report."), report.List(leads))
		if overall.next == nil {
			overall.Next("Read each analyte's report: ground is clean only where it is so for all. With --parcels and a limit for each, predict gives one verdict.")
		}
	}
	return run.page(slices.Concat(overall.opening(atlas, run.Record.Warnings), x.entries, overall.sections))
}
