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
	answer []report.Block
	// maps follow the answer, two to a row.
	maps     []report.Figure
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
	page.Sections = r.indexSections()
	if len(r.analytes) == 0 {
		var err error
		if page.Sections, err = r.analyteSections(); err != nil {
			return err
		}
	}
	page.Sections = append(page.Sections, r.recordSections()...)
	text, err := page.HTML()
	if err != nil {
		return err
	}
	r.findings = findings{answer: r.findings.answer} // all that an index needs
	return r.out.WriteFile(reportName, text)
}

// analyteSections run from the answer to the model.
func (r *run) analyteSections() ([]report.Section, error) {
	f := r.findings
	var variogram, validation, samples []report.Block
	var doubt report.Caution
	var err error
	if r.survey != nil {
		samples = r.sampleBlocks()
	}
	if f.fitted != nil && f.fitted.Field != nil {
		if variogram, err = r.variogramBlocks(f.fitted.Field); err != nil {
			return nil, err
		}
	}
	if f.fitted != nil && !f.validated {
		if validation, doubt, err = r.crossValidationBlocks(f.fitted); err != nil {
			return nil, err
		}
	}
	answer := slices.Concat(f.answer, r.spikeBlocks(), r.warningCount())
	if doubt != "" {
		answer = append(answer, doubt)
	}
	if len(f.maps) > 0 {
		answer = append(answer, report.Panel{Figures: f.maps})
	}
	return slices.Concat([]report.Section{{Title: "Answer", Blocks: answer}}, f.sections, []report.Section{
		{Title: "Samples", Blocks: samples},
		{Title: "Model", Blocks: slices.Concat(r.methodBlocks(), r.distributionBlocks(), variogram, r.coefficientBlocks())},
		{Title: "Cross-validation", Blocks: validation},
	}), nil
}

// valueLabel titles a legend or an axis. The samples' file does not state its unit.
func (r *run) valueLabel() string { return r.record.Value + ", in the samples' unit" }

// explainClasses says what the words of the answer mean.
func (r *run) explainClasses() {
	if !r.hasVariance() {
		r.explainNoVariance()
		return
	}
	if !r.Has(optThreshold) {
		r.answer(report.Paragraph(fmt.Sprintf("No limit was given. With %v, the report says what is over it and what is clean.", optThreshold)))
		return
	}
	text := fmt.Sprintf("Over and clean each mean at least %.6g%% sure. Anything less is uncertain, and more samples would help to decide it.", 100*r.Number(optConfidence))
	if r.site.parcels != nil {
		text += " A parcel is judged by its average, so a clean one may still hold spots above the limit."
	}
	r.answer(report.Paragraph(text))
}
