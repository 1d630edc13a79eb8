package present

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/report"
)

// Raster returns a picture as the layer of a map.
func Raster(p geo.Picture, colours *report.Colouring) report.Layer {
	return report.Layer{Grid: p.Grid, Values: p.Values, Colours: colours}
}

// BareMap draws layers in the working CRS, over any backdrop.
func (s *Story) BareMap(title, caption string, layers ...report.Layer) report.Map {
	m := report.Map{Title: title, Caption: caption, Layers: layers, Unit: s.Site.Units().Length(), North: !s.Site.CRS.IsZero()}
	if b := s.Site.Backdrop; b != nil {
		m.Backdrop = &report.Backdrop{Bound: b.Bound, JPEG: b.JPEG}
	}
	return m
}

// SiteMap draws layers under the samples, which take their values' colours where a layer has those.
func (s *Story) SiteMap(title, caption string, layers ...report.Layer) report.Map {
	if s.Analyte == nil {
		return s.BareMap(title, caption, layers...)
	}
	samples := s.SampleLayer()
	if slices.ContainsFunc(layers, func(l report.Layer) bool { return l.Colours == s.ValueColours() }) {
		samples = s.MeasuredLayer()
	}
	return s.BareMap(title, caption, append(slices.Clip(layers), samples)...)
}

// ValueColours are the same on every map of an analyte, at every depth.
func (s *Story) ValueColours() *report.Colouring {
	if s.valueColours == nil {
		limits := list.Map(s.Question.Thresholds, func(t level.Level) float64 { return t.Value })
		s.valueColours = report.Graduated(s.ValueLabel(), report.ValueRamp, s.Analyte.Reported, limits...)
	}
	return s.valueColours
}

// ChanceColours have a break where each class begins.
func (s *Story) ChanceColours(title string) *report.Colouring {
	sure := s.Question.Confidence
	breaks := slices.DeleteFunc([]float64{0.25, 0.5, 0.75}, func(p float64) bool { return p >= sure || p <= 1-sure })
	if sure == 0 {
		sure, breaks = 0.95, []float64{0.25, 0.5, 0.75}
	}
	return report.Stepped(title, report.ProbabilityRamp, slices.Concat([]float64{1 - sure}, breaks, []float64{sure}), "%")
}

func classColours() *report.Colouring { return report.Classed("", report.DecisionRamp, decisions...) }

// ValueLabel titles a legend or an axis.
func (s *Story) ValueLabel() string {
	if strings.Contains(s.Analyte.Name, "("+s.Analyte.Unit+")") {
		return s.Analyte.Name
	}
	return s.Analyte.Name + ", in " + s.Analyte.UnitName()
}

// shownSamples lists them all, or in a layer those from its depth.
func (s *Story) shownSamples() []int {
	if s.Layer != nil && s.Analyte.Depths != nil {
		return depth.Within(s.Analyte.Depths, s.Layer.Depth)
	}
	return list.Indices(s.Analyte.Len())
}

// SampleLayer marks the samples' places.
func (s *Story) SampleLayer() report.Layer {
	l := s.MeasuredLayer()
	if l.Values, l.Colours = nil, nil; s.Analyte.Depths != nil {
		l.Label = "boreholes"
	}
	return l
}

// MeasuredLayer colours the samples by value. A borehole has that of its highest.
func (s *Story) MeasuredLayer() report.Layer {
	v, shown := s.Analyte, s.shownSamples()
	if v.Depths == nil {
		return s.measured(shown)
	}
	return s.measured(list.Map(depth.Boreholes(v.Subset(shown)), func(h depth.Borehole) int {
		return slices.MaxFunc(list.Pick(shown, h.Samples), func(i, j int) int { return cmp.Compare(v.Reported[i], v.Reported[j]) })
	}))
}

func (s *Story) measured(samples []int) report.Layer {
	v := s.Analyte
	l := report.Layer{X: list.Pick(v.X, samples), Y: list.Pick(v.Y, samples), Values: list.Pick(v.Reported, samples), Colours: s.ValueColours(), Label: "samples"}
	if v.Depths != nil {
		l.Label = "highest sample of each borehole"
	}
	l.Symbols = list.Map(samples, func(i int) report.Symbol {
		switch {
		case v.NonDetect[i]:
			return report.NotDetected
		case v.OverRange[i]:
			return report.OverRange
		}
		return report.Measured
	})
	return l
}

// show adds a view of the places with a noun, or of cells, to the main map. The first
// is the one that the first page prints, with the flagged rows labelled. The others follow it.
func (s *Story) show(title, caption, noun string, layer report.Layer, flagged []int) {
	s.sheet.Views = append(s.sheet.Views, report.View{Title: title, Of: noun, Layer: layer})
	if s.main != nil {
		s.AddMaps(s.SiteMap(title, caption, layer))
		return
	}
	if s.main = new(s.BareMap(title, caption, layer)); s.Analyte != nil {
		s.main.Layers = append(s.main.Layers, s.MeasuredLayer())
	}
	if len(flagged) == 0 {
		return
	}
	for _, row := range flagged[:min(len(flagged), report.MostLabels)] {
		s.main.Labels = append(s.main.Labels, report.Label{At: geo.Inside(layer.Geometries[row]), Bound: layer.Geometries[row].Bound(), Text: s.names[noun].of(row)})
	}
	s.main.Flagged = len(flagged)
	s.main.Unlabelled = fmt.Sprintf("Of the %s not shown to be clean, the worst are named where there is room.", note.Count(len(flagged), noun))
}

// ShowPlan makes m the main map. Its first layer is the ground, and its last has points that
// are called noun, and are named by their rank. The table that it returns leads to them.
func (s *Story) ShowPlan(m report.Map, noun string, columns ...report.Column) report.Table {
	ground, points := m.Layers[0], m.Layers[len(m.Layers)-1].Geometries
	rank := func(row int) string { return fmt.Sprint(row + 1) }
	s.main, s.ownPlaces = &m, true
	s.places = append(s.places, report.Places{Noun: "ground", Geometries: ground.Geometries, Name: func(int) string { return "" }}, report.Places{Noun: noun, Geometries: points, Name: rank})
	s.sheet.Views = append(s.sheet.Views, report.View{Title: m.Title, Of: "ground", Layer: ground})
	s.addFacts(noun, columns...)
	return tableOfPlaces(noun, "Rank", rank, list.Indices(len(points)), columns)
}

// Atlas returns the main map, with the sheets of any layers, or nil if the story has none.
func (s *Story) Atlas() *report.Atlas {
	if s.atlas != nil {
		return s.atlas
	}
	a := new(report.Atlas)
	if s.main != nil {
		a.Printed = *s.main
		a.AddSheet(s.wholeSheet())
	}
	for _, layer := range s.LayerStories {
		if own := layer.Atlas(); own != nil {
			if a.Join(own); a.Printed.Layers == nil {
				a.Printed = own.Printed
				a.Printed.Title += ", at " + depth.Text(layer.Layer.Depth)
			}
		}
	}
	if a.Printed.Layers == nil {
		return nil
	}
	for _, p := range s.places {
		a.AddPlaces(p)
	}
	s.atlas = a
	return a
}

func (s *Story) wholeSheet() report.Sheet {
	const mostSamples = 50_000
	sheet, v := s.sheet, s.Analyte
	if sheet.Analyte, sheet.Depth = "All analytes", "All depths"; s.Layer != nil {
		sheet.Depth = depth.Text(s.Layer.Depth)
	}
	if v == nil {
		return sheet
	}
	all := s.shownSamples()
	step := 1 + len(all)/mostSamples
	shown := list.Map(list.Indices((len(all)+step-1)/step), func(k int) int { return all[k*step] })
	if sheet.Analyte, sheet.Samples = v.Name, s.measured(shown); step > 1 {
		sheet.Samples.Label = fmt.Sprintf("one sample in %d", step)
	}
	add := func(header string, text func(i int) string) {
		sheet.SampleFacts = append(sheet.SampleFacts, report.Column{Header: header, Rows: len(shown), Text: func(k int) string { return text(shown[k]) }})
	}
	if columns := s.Site.Table.Columns(lab.Location); len(columns) > 0 {
		if field, err := v.Source.Layer.Field(columns[0]); err == nil {
			add(field.Name, func(i int) string { return field.Text(v.Rows[i]) })
		}
	}
	if v.Depths != nil {
		add("Depth", func(i int) string { return depth.Text(v.Depths[i]) })
	}
	signs := [...]string{report.NotDetected: "<", report.OverRange: ">"}
	sheet.SampleFacts = append(sheet.SampleFacts, report.Column{Header: v.Name, Rows: len(shown), Text: func(k int) string {
		return v.WithUnit(note.Sprintf("%s%.6g", signs[sheet.Samples.Symbols[k]], sheet.Samples.Values[k]))
	}})
	add("In the file", v.Label)
	return sheet
}
