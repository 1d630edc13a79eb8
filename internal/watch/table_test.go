package watch

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func TestATableGoesOnFromAnyCutButIsNotContinuedByAnother(t *testing.T) {
	for _, table := range []string{
		"x,y,zinc,note\n10.5,20,<3,a;b\n11,21.5,40,\"wet, grey\"\n12,22,5,\n",
		"x;y;2019;2020\r\n10,5;20;3;4\r\n11;21,5;ND;5\r\n12;22;5;6\r\n",
		"WKT\tzinc\nPOINT (1 2)\t3\nPOINT (2 3)\t4\n",
	} {
		for at := strings.Index(table, "\n") + 1; at < len(strings.TrimSpace(table)); at++ {
			start := table[:at]
			if !goesOn(start, start, table[at:]) {
				t.Errorf("%q does not go on with %q", start, table[at:])
			}
			for _, other := range []string{table, "E,N,lead\n1,2,3\n", "Report 7\n" + table} {
				if goesOn(start, start, other) {
					t.Errorf("%q goes on with %q", start, other)
				}
			}
		}
	}
}

func TestATableWithADoubtfulEndWaitsLonger(t *testing.T) {
	const rows = "x,y,zinc\n1,2,3\n4,5,6\n"
	r := rules{settle: 100 * time.Millisecond, partWait: time.Minute}
	for end, want := range map[string]time.Duration{"7,8,9\n": r.settle, "7,8,\n": r.settle, "7,8,9": leastTableDoubt, "7,8\n": leastTableDoubt, "7,8": r.partWait} {
		dir, d := t.TempDir(), &drop{stem: "a", entries: []string{"a.csv"}}
		if err := os.WriteFile(filepath.Join(dir, "a.csv"), []byte(rows+end), 0o666); err != nil {
			t.Fatal(err)
		}
		if got := judge(d, surveyAll(dir), r).wait; got != want {
			t.Errorf("ending in %q, it waits %v, want %v", end, got, want)
		}
	}
}
