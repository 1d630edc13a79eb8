package verdict

import (
	"math"
	"slices"
	"testing"
)

func TestOverallInAnyOrder(t *testing.T) {
	clean, open := Finding{Analyte: "a", Standing: Under, Chance: 0.04}, Finding{Analyte: "b", Standing: Open, Chance: 0.01}
	none := Finding{Analyte: "c", Standing: Unclassed, Chance: math.NaN(), Reason: "No class."}
	likely := Finding{Analyte: "d", Standing: Rule{Confidence: 0.95}.Standing(Uncertain, 0.97), Chance: 0.97}
	over, further := Finding{Analyte: "e", Standing: Over, Chance: 1, Ratio: 2}, Finding{Analyte: "f", Standing: Over, Chance: 1, Ratio: 9}
	for _, c := range []struct {
		findings            []Finding
		class, driver, note string
	}{
		{[]Finding{clean, clean}, Clean, "a", ""},
		{[]Finding{clean, open}, Uncertain, "b", ""},
		{[]Finding{clean, none}, Uncertain, "c", "No class."},
		{[]Finding{none}, "", "", "No class."},
		{[]Finding{open, likely, none}, Uncertain, "d", "Treat as over the limit of d. No class."},
		{[]Finding{over, none, further, likely}, Exceeds, "f", "Treat as over the limit of d."},
	} {
		for range 2 {
			var o Overall
			for _, f := range c.findings {
				o.Add(f)
			}
			if o.Class() != c.class || o.Driver() != c.driver || o.Note() != c.note {
				t.Errorf("%v give %q, %q, %q", c.findings, o.Class(), o.Driver(), o.Note())
			}
			slices.Reverse(c.findings)
		}
	}
}
