package job

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

const reportName = "report.html"

// findings is what a command has for its report. The samples, the model that
// fit returned, and all that is in the record are added without its asking.
type findings struct {
	answer   []report.Block
	sections []report.Section
	fitted   *model.Model
	// validated leaves out the report's own cross-validation, for a command that has one.
	validated bool
}

// reporting tells whether work that only the report needs is worth doing.
func (r *run) reporting() bool { return !r.Bool(optNoReport) }

// answer adds to the report's first section. Each [report.Lead] is also shown
// in the index of several analytes.
func (r *run) answer(blocks ...report.Block) {
	r.findings.answer = append(r.findings.answer, blocks...)
}

// section adds a section after the answer.
func (r *run) section(title string, blocks ...report.Block) {
	r.findings.sections = append(r.findings.sections, report.Section{Title: title, Blocks: blocks})
}

// siteMap draws layers in the working CRS, under the samples.
func (r *run) siteMap(title, caption string, layers ...report.Layer) report.Map {
	return r.bareMap(title, caption, append(slices.Clip(layers), r.sampleLayer())...)
}

// bareMap draws layers in the working CRS.
func (r *run) bareMap(title, caption string, layers ...report.Layer) report.Map {
	return report.Map{Title: title, Caption: caption, Layers: layers, Unit: r.lengthUnit(), North: !r.site.working.IsZero()}
}

func (r *run) sampleLayer() report.Layer {
	return report.Layer{X: r.survey.X, Y: r.survey.Y, Label: "samples"}
}

// lengthUnit names the working CRS's unit, to follow a number.
func (r *run) lengthUnit() string {
	switch name, metres := r.site.working.Unit(); {
	case metres == 1:
		return "m"
	case metres > 0.3047 && metres < 0.3049:
		return "ft"
	default:
		return cmp.Or(name, "map units")
	}
}

// areaText writes an area of the working CRS in hectares, or in square metres
// if it is tiny, or in square map units if there is no CRS.
func (r *run) areaText(area float64) string {
	_, metres := r.site.working.Unit()
	switch square := area * metres * metres; {
	case r.site.working.IsZero() || metres == 0:
		return report.Number(area) + " square map units"
	case square > 0 && square < 100:
		return report.Number(square) + " m²"
	default:
		return report.Number(square/1e4) + " ha"
	}
}

func (r *run) writeReport() error {
	if !r.reporting() {
		return nil
	}
	defer r.begin("report", 0, 0.5)()
	page := report.Page{
		Title:    r.command.Label,
		Subtitle: fmt.Sprintf("%s %s, %s, %s", stage.Program, Version, r.command.Name, r.record.Started.UTC().Format("2 January 2006, 15:04 UTC")),
	}
	if r.record.Value != "" {
		page.Title = r.record.Value + ": " + page.Title
	}
	page.Sections = append([]report.Section{{Title: "Answer", Blocks: r.findings.answer}}, r.findings.sections...)
	text, err := page.HTML()
	if err != nil {
		return err
	}
	r.findings.sections, r.findings.fitted = nil, nil
	return r.out.WriteFile(reportName, text)
}
