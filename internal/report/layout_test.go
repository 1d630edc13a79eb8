package report

import (
	"slices"
	"strconv"
	"testing"
)

// span returns the left and right of a text.
func span(m mark) (left, right float64) {
	width := textWidth(m.Text)
	left = m.X - map[string]float64{"middle": width / 2, "end": width}[m.Anchor]
	return left, left + width
}

func TestTextsStayInsideAndApart(t *testing.T) {
	corners := Layer{X: []float64{0, 200000, 200000}, Y: []float64{0, 0, 90000}, Texts: []string{"west", "south-east", "north-east"}}
	crowd := Layer{X: []float64{90000, 91000, 92000, 90500}, Y: []float64{40000, 40500, 40000, 41000}, Texts: []string{"1", "2", "3", "14"}}
	ranges := Ranges{"depth", []float64{0.000123, 0.000124}, []float64{0.000125, 123456}}
	for _, figure := range []Figure{
		Map{Layers: []Layer{corners}},
		Map{Layers: []Layer{corners, crowd}},
		Chart{Series: []Series{{X: []float64{0, 138000}, Y: []float64{0, 120000}}}},
		MapMatrix{Columns: ranges, Rows: ranges, Cells: slices.Repeat([]MatrixCell{{"3 points", corners}}, 4)},
	} {
		d := figure.draw(332)
		texts := slices.DeleteFunc(d.Marks, func(m mark) bool { return m.Text == "" || m.Upright })
		if m, isMap := figure.(Map); isMap {
			for _, l := range m.Layers {
				for _, text := range l.Texts {
					if !slices.ContainsFunc(texts, func(a mark) bool { return a.Text == text }) {
						t.Errorf("%q has room, but is left out", text)
					}
				}
			}
		}
		for i, a := range texts {
			left, right := span(a)
			if !(left >= 0) || !(right <= d.Width) || !(a.Y >= letterHeight) || !(a.Y <= d.Height) {
				t.Errorf("%T: %q is clipped", figure, a.Text)
			}
			for _, b := range texts[:i] {
				if from, to := span(b); max(a.Y-b.Y, b.Y-a.Y) < letterHeight && left < to+3 && from < right+3 {
					t.Errorf("%T: %q touches %q", figure, a.Text, b.Text)
				}
			}
		}
	}
}

func TestFrameHasCoordinatesOnBothSides(t *testing.T) {
	for _, side := range []float64{3, 100, 120, 1000, 4100, 70000} {
		d := Map{Layers: []Layer{{X: []float64{500000, 500000 + side}, Y: []float64{6100000, 6100000 + side}}}}.draw(332)
		found := map[bool]int{}
		for _, m := range d.Marks {
			from := map[bool]float64{false: 500000, true: 6100000}[m.Upright]
			if v, err := strconv.ParseFloat(m.Text, 64); err == nil && v >= from && v <= from+side {
				found[m.Upright]++
			}
		}
		if found[false] < 2 || found[true] < 2 {
			t.Errorf("a site of %v m has %d eastings and %d northings", side, found[false], found[true])
		}
	}
}
