package delimited

import (
	"slices"
	"testing"
)

func TestSplitTakesWholeAndCutLines(t *testing.T) {
	for _, c := range []struct {
		line      string
		delimiter byte
		want      []string
		open      bool
	}{
		{`1, "wet, ""grey""",`, ',', []string{"1", `wet, "grey"`, ""}, false},
		{`1;6" core;3`, ';', []string{"1", `6" core`, "3"}, false},
		{`1,"wet, gr`, ',', []string{"1", "wet, gr"}, true},
		{" 1 \t 2  ", ' ', []string{"1", "2"}, false},
		{"\t\t", '\t', []string{"", "", ""}, false},
	} {
		if got, open := Split(c.line, c.delimiter); !slices.Equal(got, c.want) || open != c.open {
			t.Errorf("%q gives %q, %v, want %q, %v", c.line, got, open, c.want, c.open)
		}
	}
}
