package present

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// depthTeller tells of the layers, the profile, the section and the depths to dig.
type depthTeller struct{ *Story }

// TellLayers has tell make the story of each layer, if the result has any, and
// says what they come to together.
func (s *Story) TellLayers(tell func(layer *result.Result) *Story) {
	if s.Layers == nil {
		return
	}
	s.LayerStories = list.Map(s.Layers, tell)
	for _, layer := range s.LayerStories {
		depthTeller{s}.sayLayer(layer, layer.targetLines)
	}
	var section *result.Section
	if s.Reporting {
		section = result.SectionOf(s.Result)
	}
	layers := list.Map(s.Layers, func(r *result.Result) depth.Layer { return r.Layer.Layer })
	for _, d := range s.Digs {
		depthTeller{s}.tellDig(d, "the limit of "+s.Analyte.WithUnit(d.Limit.Text), layers)
	}
	if s.Digs == nil {
		s.Lead(fmt.Sprintf("%s is predicted in layers from %s, with one model for all depths.", s.Analyte.Name, depth.Text(depth.Whole(layers))))
	} else {
		s.Answer(report.Paragraph(digMeaning))
	}
	if !s.Reporting {
		return
	}
	if section != nil {
		depthTeller{s}.showSection(section)
	}
	depthTeller{s}.showLayers()
}

// showLayers draws each layer with the same colours, and leads to its own report.
func (s depthTeller) showLayers() {
	classes := classColours()
	for _, layer := range s.LayerStories {
		var predicted, classed report.Layer
		parcels, colours := layer.Parcels(), layer.ValueColours()
		if parcels != nil {
			predicted = report.Layer{Geometries: parcels.Geometries, Values: parcels.Pred, Colours: colours}
		}
		if layer.Cells != nil {
			predicted, classed = Raster(layer.Cells.Digest.Prediction, colours), Raster(layer.Layer.Classes, classes)
		}
		maps := []report.Figure{layer.SiteMap("Prediction", "", predicted)}
		if s.Digs != nil {
			if parcels != nil {
				classed = report.Layer{Geometries: parcels.Geometries, Values: list.Map(parcels.Classes[0], verdict.Rank), Colours: classes}
			}
			maps = append(maps, layer.SiteMap("Against the limit of "+s.Analyte.WithUnit(s.Digs[0].Limit.Text), "", classed))
		}
		s.showLayer(layer, maps)
	}
}

func linkToReport(prefix string) report.Link {
	path := url.URL{Path: prefix + output.Report.Path}
	return report.Link{Text: "Full report: " + path.Path, Path: path.EscapedPath()}
}

// AddLayer adds a layer that has no predictions. The summary repeats its line with the given label.
func (s *Story) AddLayer(layer *Story, label string) {
	s.Layers, s.LayerStories = append(s.Layers, layer.Result), append(s.LayerStories, layer)
	depthTeller{s}.sayLayer(layer, slices.DeleteFunc(slices.Clone(layer.Summary()), func(line [2]string) bool { return line[0] != label }))
	depthTeller{s}.showLayer(layer, layer.maps)
}

func (s depthTeller) sayLayer(layer *Story, lines Summary) {
	s.Say("Layer", "%s, in %s/", depth.Text(layer.Layer.Depth), layer.Layer.Folder)
	s.lines = append(s.lines, lines...)
}

func (s depthTeller) showLayer(layer *Story, maps []report.Figure) {
	var leads []string
	for _, b := range layer.answer {
		if lead, ok := b.(report.Lead); ok {
			leads = append(leads, string(lead))
		}
	}
	s.Section("Layer from "+depth.Text(layer.Layer.Depth), report.Paragraph(strings.Join(leads, " ")), report.Panel{Figures: maps}, linkToReport(layer.Layer.Folder+"/"))
}
