package qml

import (
	"encoding/xml"
	"math"
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

type parsedStyle struct {
	Items    []styleEntry `xml:"pipe>rasterrenderer>rastershader>colorrampshader>item"`
	Palette  []styleEntry `xml:"pipe>rasterrenderer>colorPalette>paletteEntry"`
	Renderer struct {
		Field  string `xml:"attr,attr"`
		Ranges []struct {
			Lower float64 `xml:"lower,attr"`
			Upper float64 `xml:"upper,attr"`
		} `xml:"ranges>range"`
	} `xml:"renderer-v2"`
}

type styleEntry struct {
	Value float64 `xml:"value,attr"`
	Label string  `xml:"label,attr"`
}

func parseStyle(t *testing.T, style Style) (parsed parsedStyle) {
	t.Helper()
	if err := xml.Unmarshal(style, &parsed); err != nil {
		t.Fatalf("%v in\n%s", err, style)
	}
	return parsed
}

func TestStyleRampsAlwaysRise(t *testing.T) {
	for _, stats := range []gisio.RasterStats{{Min: 1, Low: 2, High: 10, Max: 900}, {Min: 5, Low: 5, High: 5, Max: 5}, {Min: math.NaN(), Low: math.NaN(), High: math.NaN(), Max: math.NaN()}} {
		items := parseStyle(t, Prediction(stats)).Items
		for i := 1; i < len(valueRamp); i++ {
			if !(items[i].Value > items[i-1].Value) {
				t.Errorf("%+v: got %v", stats, items)
			}
		}
		if stats.Max == 900 && items[4].Label != "≥ 10.0" {
			t.Errorf("the legend hides that values go higher: %v", items)
		}
	}
}

func TestStatusStyleNamesEachStatusOnce(t *testing.T) {
	got := parseStyle(t, Status([]engine.Status{engine.PartCovered | engine.TermDropped, engine.Masked, engine.Masked})).Palette
	if want := []styleEntry{{0, "ok"}, {1, "masked"}, {160, "term_dropped+part_covered"}}; !slices.Equal(got, want) {
		t.Errorf("got %v", got)
	}
}

func TestStyleKeepsAFieldNameAsText(t *testing.T) {
	for field, want := range map[string]string{"class_500": "class_500", `a"/><b & env('x')`: `"a""/><b & env('x')"`} {
		if got := parseStyle(t, Class(field)).Renderer.Field; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestGraduatedStyleSpansTheValues(t *testing.T) {
	for _, values := range [][]float64{{3}, {3, 3, 3, 9}, {3, 4, 5, math.NaN(), 6, 7, 8, 1e9}} {
		ranges := parseStyle(t, Graduated("pred", values)).Renderer.Ranges
		if ranges[0].Lower != 3 || ranges[len(ranges)-1].Upper != values[len(values)-1] {
			t.Errorf("%v: got %v", values, ranges)
		}
	}
}
