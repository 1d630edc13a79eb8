package number

import (
	"math"
	"strconv"
	"strings"
	"testing"
)

var cells = map[string]Cell{
	"12": {Kind: Plain, Value: 12}, " +12 ": {Kind: Plain, Value: 12}, "−3": {Kind: Plain, Value: -3},
	"1e3": {Kind: Plain, Value: 1000}, "1 234": {Kind: Plain, Value: 1234}, "1'234": {Kind: Plain, Value: 1234},
	".5":           {Kind: Plain, Value: 0.5, Mark: Point},
	"0,250":        {Kind: Plain, Value: 0.25, Mark: Comma},
	"1,250E-2":     {Kind: Plain, Value: 0.0125, Mark: Comma},
	"1234.567":     {Kind: Plain, Value: 1234.567, Mark: Point},
	"1.234,567":    {Kind: Plain, Value: 1234.567, Mark: Comma},
	"1,234.5":      {Kind: Plain, Value: 1234.5, Mark: Point},
	"1\u00a0234,5": {Kind: Plain, Value: 1234.5, Mark: Comma},
	"1.234.567":    {Kind: Plain, Value: 1234567, Mark: Comma},
	"-1,001":       {Kind: Plain, Value: -1.001, Grouped: -1001, Mark: Comma, Ambiguous: true},
	"<0.25":        {Kind: Below, Value: 0.25, Mark: Point},
	"< 0,25":       {Kind: Below, Value: 0.25, Mark: Comma},
	"0.25 U":       {Kind: Below, Value: 0.25, Mark: Point},
	"ND (5)":       {Kind: Below, Value: 5}, "ND<5": {Kind: Below, Value: 5}, "≤5": {Kind: Below, Value: 5},
	"ND": {Kind: BelowUnknown}, "<LOD": {Kind: BelowUnknown}, "n.d.": {Kind: BelowUnknown},
	"": {Kind: Missing}, "NA": {Kind: Missing}, "n/a": {Kind: Missing}, "-": {Kind: Missing}, "NULL": {Kind: Missing},
	">1000": {Kind: Above, Value: 1000}, "> 7,5": {Kind: Above, Value: 7.5, Mark: Comma}, ">=5": {Kind: Above, Value: 5}, "≥5": {Kind: Above, Value: 5},
	"<PQL": {Kind: BelowUnknown}, "BQL": {Kind: BelowUnknown}, "n.n.": {Kind: BelowUnknown}, "U": {Kind: BelowUnknown},
	"< BG": {Kind: BelowUnknown}, "<NG": {Kind: BelowUnknown}, "<d": {Kind: BelowUnknown}, "<L.Q.": {Kind: BelowUnknown},
	"<LOD (4.2)": {Kind: Below, Value: 4.2, Mark: Point}, "n.n. (<0,5)": {Kind: Below, Value: 0.5, Mark: Comma}, "<LOR 5": {Kind: Below, Value: 5},
	"5 UJ": {Kind: Below, Value: 5}, "<5 U": {Kind: Below, Value: 5}, "5 U*": {Kind: Below, Value: 5}, ">5 E": {Kind: Above, Value: 5},
	"NS": {Kind: Missing}, "N.S.": {Kind: Missing}, "NT": {Kind: Missing}, "INS": {Kind: Missing}, "n.b.": {Kind: Doubtful},
	"62 B": {Kind: Qualified, Value: 62}, "62D": {Kind: Qualified, Value: 62}, "62 E": {Kind: Qualified, Value: 62}, "62*": {Kind: Qualified, Value: 62},
	"62 J,B": {Kind: Qualified, Value: 62}, "62 (JD)": {Kind: Qualified, Value: 62}, "62 J+": {Kind: Estimated, Value: 62},
	"62 R": {Kind: Rejected}, "<5 UR": {Kind: Rejected}, "#DIV/0!": {Kind: Failed}, "#WERT!": {Kind: Failed},
	"62 X": {}, "62 BB": {}, ">5 U": {}, "<LOD (x)": {}, "<LOD (0)": {}, "ND 5": {}, "B1": {}, "NN2": {},
	">": {}, ">-1": {}, ">LOD": {}, "><5": {},
	"5 J": {Kind: Estimated, Value: 5}, "J": {}, "<0": {}, "<-1": {}, "inf": {}, "0x10": {}, "1_000": {}, "1e999": {}, "1e1_0": {}, "12.03.2020": {},
	"1,23,456": {}, "1 2": {}, "1,234,56.7": {}, "--1": {}, ",": {}, "1e": {}, "5 mg/kg": {}, "<": {}, "1-2": {},
}

func TestParse(t *testing.T) {
	for text, want := range cells {
		if got := Parse(text); got != want {
			t.Errorf("Parse(%q) = %+v, want %+v", text, got, want)
		}
	}
}

func TestResolve(t *testing.T) {
	const undecided = 0
	for _, c := range []struct {
		text  string
		style Style
		want  float64
	}{
		{"1.250", Style{}, 1.25},
		{"1,250", Style{}, undecided},
		{"1.250", Style{Delimiter: ';'}, undecided},
		{"1.250", Style{Delimiter: ';', File: Comma}, 1250},
		{"1,250", Style{Delimiter: ';', File: Comma}, 1.25},
		{"1,250", Style{Delimiter: ';', File: Comma | Point}, undecided},
		{"1,250", Style{Delimiter: ';', File: Comma | Point, Column: Comma}, 1.25},
		{"1,250", Style{Delimiter: ',', File: Point}, 1250},
		{"1.250", Style{Delimiter: ',', File: Comma}, undecided},
		{"1.250", Style{Delimiter: ',', File: Comma | Point}, 1.25},
		{"1.250", Style{Column: Comma | Point}, undecided},
		{"1.250", Style{Workbook: true, Column: Comma, File: Comma}, undecided},
		{"<1,000", Style{Workbook: true, Column: Point, File: Point}, undecided},
	} {
		if got, ok := c.style.Resolve(Parse(c.text)); got != c.want || ok != (c.want != undecided) {
			t.Errorf("%q in %+v = %v, %v; want %v", c.text, c.style, got, ok, c.want)
		}
	}
}

func FuzzParse(f *testing.F) {
	for text := range cells {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		cell := Parse(text)
		if math.IsNaN(cell.Value) || math.IsInf(cell.Value, 0) || cell.Kind == Below && !(cell.Value > 0) {
			t.Fatalf("Parse(%q) = %+v", text, cell)
		}
		want, err := strconv.ParseFloat(text, 64)
		if err != nil || strings.ContainsAny(text, "xXnN_") { // hexadecimal, Inf, NaN
			return
		}
		for _, spelling := range []string{text, strings.Replace(text, ".", ",", 1)} {
			if got := Parse(spelling); got.Kind != Plain || got.Value != want {
				t.Fatalf("Parse(%q) = %+v, want %v", spelling, got, want)
			}
		}
	})
}
