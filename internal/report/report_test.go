package report

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/qml"
)

func render(t *testing.T, blocks ...Block) string {
	t.Helper()
	page, err := Page{Sections: []Section{{Title: "section", Blocks: blocks}}}.HTML()
	if err != nil {
		t.Fatal(err)
	}
	return string(page)
}

func TestRampsAreThoseOfTheStyles(t *testing.T) {
	stats := gisio.RasterStats{Max: 1, High: 1}
	for style, ramp := range map[string]Ramp{
		string(qml.Prediction(stats)): ValueRamp, string(qml.Variance(stats)): VarianceRamp,
		string(qml.Probability()): ProbabilityRamp, string(qml.Class("class")): DecisionRamp,
	} {
		colours := slices.DeleteFunc(regexp.MustCompile(`#[0-9a-f]{6}`).FindAllString(style, -1), func(c string) bool { return c == grey || c == outline })
		if !slices.Equal(colours, ramp) {
			t.Errorf("the style has %v, and the report %v", colours, ramp)
		}
	}
}

func TestFillLeavesHoles(t *testing.T) {
	ring := func(from, to float64) orb.Ring {
		return orb.Bound{Min: orb.Point{from, from}, Max: orb.Point{to, to}}.ToRing()
	}
	c := canvas{Paletted: newPicture(20, 20, []string{ink}), frame: frame{top: 20, scale: 1}, index: 1}
	c.fill(orb.MultiPolygon{{ring(2, 12), ring(4, 7)}})
	if painted := strings.Count(string(c.Pix), "\x01"); painted != 100-9 {
		t.Errorf("%d pixels are painted", painted)
	}
}

func TestCrowdsStaySmall(t *testing.T) {
	var x, y []float64
	for i := range 20_000 {
		x, y = append(x, math.Sin(float64(i))), append(y, math.Sin(float64(i*i)))
	}
	page := render(t, Map{Layers: []Layer{{X: x, Y: y, Values: x, Colours: Graduated("", ValueRamp, x)}}},
		Panel{Figures: []Figure{Chart{Series: []Series{{X: x, Y: y}}}}}, Table{Rows: slices.Repeat([][]string{{"row"}}, 5000)})
	if len(page) > 1<<20 || !strings.Contains(page, "first 200 of 5000 rows") {
		t.Errorf("the page has %d bytes, or no word of its cut table", len(page))
	}
}

func TestOddValuesDrawCleanly(t *testing.T) {
	for _, v := range [][]float64{nil, {0}, {7, 7}, {math.NaN(), math.Inf(1)}, {-1, 1e30}} {
		page := render(t, Histogram{Values: v}, Histogram{Values: v, Log: true}, Chart{Series: []Series{{X: v, Y: v}, {Style: Band, X: v, Y: v, Upper: v}}},
			Map{Layers: []Layer{{X: v, Y: v, Values: v, Colours: Graduated("", ValueRamp, v, 7)}, {X: v, Y: v, Values: v, Colours: Graduated("", ValueRamp, v, []float64{}...)}}})
		if found := regexp.MustCompile(`NaN|Inf|ZgotmplZ`).FindString(page); found != "" {
			t.Errorf("%v gives %s", v, found)
		}
	}
}
