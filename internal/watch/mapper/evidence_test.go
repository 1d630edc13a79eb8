package mapper

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/watch"
)

func countsOf(t *testing.T, order watch.Order) (counts survey.Counts) {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(order.Out, "run.json"))
	must(t, err)
	must(t, json.Unmarshal(data, &counts))
	return counts
}

func TestDropsOfCompositesJoinThoseOfPoints(t *testing.T) {
	const garden = `"POLYGON((1000 2000,1050 2000,1050 2050,1000 2050,1000 2000))"`
	for _, composites := range []string{"WKT,Pb,spots\n" + garden + ",30,5\n", "WKT,analyte,result,spots\n" + garden + ",Lead,30,5\n"} {
		order, err := mapDrops(t, "value = 'Pb'\naliquots = 'spots'\n", true, "x,y,Pb\n1025,2025,10\n1100,2000,20\n1000,2100,30\n", composites, "x,y,Pb\n1100,2100,40\n")
		must(t, err)
		if c := countsOf(t, order); c.Used != 5 || c.Composites != 1 {
			t.Errorf("the counts are %+v", c)
		}
	}
}

func TestDropsOfReadingsJoinThoseOfSamples(t *testing.T) {
	results, readings := "x,y,Pb (mg/kg)\n", "x,y,xrf\n"
	for i := range 30 {
		x, y := 1000+20*(i%6), 2000+20*(i/6)
		lead := 50 * math.Exp(math.Sin(float64(x)/30)+math.Cos(float64(y)/40))
		if readings += fmt.Sprintf("%d,%d,%.0f\n", x, y, 3*lead); i%2 == 0 {
			results += fmt.Sprintf("%d,%d,%.1f\n", x, y, lead)
		}
	}
	// The first drop is mapped although there are no readings yet.
	order, err := mapDropsUnder(t, "value = 'Pb'\nsecondary = 'xrf'\nunit = 'ug/kg'\n", true, results, readings)
	must(t, err)
	if c := countsOf(t, order); c.Used != 15 || len(c.Secondary) != 1 || c.Secondary[0] != (survey.Readings{Name: "xrf", Used: 30, AtSamples: 15}) {
		t.Errorf("the counts are %+v", c)
	}
}
