package lab

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

func TestDepthsAsPeopleWriteThem(t *testing.T) {
	const usual = "[{0 0.3} {0.3 0.6}]"
	for _, c := range []struct{ table, unit, want, warning string }{
		{"top_cm,bottom_cm / 0,30 / 30,60", "", usual, ""},
		{"TopCm,BottomCm / 0,30 / 30,60", "", usual, ""},
		{"Depth from (m),Depth to / 0,0.3 / 0.3,0.6", "", usual, ""},
		{"van (m-mv);tot (m-mv) / 0;0,3 / 0,3;0,6", "", usual, ""},
		{"n,Depth (ft bgs) / 1,0-1 / 2,1 to 2.5", "", "[{0 0.3048} {0.3048 0.762}]", ""},
		{"n;o;p;Tiefe / 1;2;3;0,0 - 0,3 m / 2;3;4;30–60 cm", "", usual, ""},
		{"n,depth / 1,0-6 in / 2,6in-2'", "", "[{0 0.1524} {0.1524 0.6096}]", ""},
		{"start_depth,end_depth,depth_unit / 0,30,cm / 1,2,FT", "", "[{0 0.3} {0.3048 0.6096}]", ""},
		{"top,bottom / 0,30 / 30,60", "cm", usual, ""},
		{"top,bottom / 0,0.3 / 0.3,0.6", "", usual, "taken to be in metres"},
		{"top_m,bottom_m / 0,0.3 / 0.3,0.6", "ft", usual, "read in their own"},
		{"top_m,bottom_m / 0,-0.3 / -0.3,-0.6", "", usual, "levels under the ground"},
		{"n,depth / 1,0-30 cm / 2,30-60", "", usual, "as the others are: line 3"},
		{"top_m,bottom_m / 1.250, / ,2 / NA,NA", "", "[{1.25 1.25} {NaN NaN} {NaN NaN}]", ""},
		{"top_m,end / 0,1 / 1,2", "", "[{0 0} {1 1}]", "no column of bottoms"},
		{"x,y,z / 1,2,-0.5 / 1,2,-1.5", "m", "[{0.5 0.5} {1.5 1.5}]", "heights above a datum"},
		{"WKT,n / POINT Z (1 2 0.5),1 / POINT ZM (1 2 1.5 7),2", "m", "[{0.5 0.5} {1.5 1.5}]", "the points' Z"},
	} {
		d, err := ReadDepths(layerOf(t, c.table), nil, c.unit)
		if err != nil {
			t.Errorf("%s: %v", c.table, err)
			continue
		}
		said := strings.Join(d.Warnings, "\n")
		if got := fmt.Sprint(d.Intervals); got != c.want || !strings.Contains(said, c.warning) || c.warning == "" && said != "" {
			t.Errorf("%s gives %s, want %s; warnings: %s", c.table, got, c.want, said)
		}
	}
}

func TestDepthsThatAreRefused(t *testing.T) {
	for table, want := range map[string]string{
		"top_m,bottom_m / 0,0.3 / 0.6,0.3":            "reversed, with the bottom above the top, in line 3 (0.6 to 0.3)",
		"top_m,bottom_m / 0,0.3 / -999,0.3":           "above the ground, or over 1000 m below it, in line 3",
		"n,depth / 1,0-0.3 / 2,2-Jan":                 "cannot be read in line 3 (2-Jan)",
		"top,bottom / 0,10 / 10,20":                   "does not look like metres",
		"n,depth / 1,1 ft / 2,1 m / 3,1":              "several units",
		"top,bottom,depth_unit / 0,1,m / 0,1,fathoms": "cannot be read in line 3",
		"n,bottom / 1,2 / 2,3":                        "--column top=NAME",
		"n,Pb / 1,2 / 2,3":                            "no column of depths",
		"x,y,z / 1,2,12.5 / 1,2,11.5":                 "do not look like depths",
		"x,y,z / 1,2,0 / 1,3,0":                       "do not look like depths",
		"x,y,z / 1,2,0.5 / 1,2,-0.5":                  "do not look like depths",
	} {
		if _, err := ReadDepths(layerOf(t, table), nil, ""); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", table, err, want)
		}
	}
}
