package survey

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/internal/note"
)

// readEvidence reads lead from the texts of the samples and of any composites.
func readEvidence(t *testing.T, settings Settings, samples, composites string, secondary ...string) *Analyte {
	t.Helper()
	for text, path := range map[string]*string{samples: &settings.Samples, composites: &settings.Composites} {
		if text == "" {
			continue
		}
		*path = filepath.Join(t.TempDir(), "table.csv")
		if err := os.WriteFile(*path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	site, err := Open(settings, new(note.Log))
	if err != nil {
		t.Fatal(err)
	}
	s, err := Read(site, []Request{{Name: "Pb", Censored: Modelled, Duplicates: Mean, Secondary: secondary}}, new(note.Log))
	if err != nil {
		t.Fatal(err)
	}
	return s.Analytes[0]
}

func TestReadingsShareTheirBoreholesAndAreHeldOutWithThem(t *testing.T) {
	a := readEvidence(t, Settings{InDepth: true}, `x,y,top,bottom,Pb,xrf
1000,2000,0,1,10,
1000.001,2000,0,1,,-3
1000.001,2000,1,2,,<5
1400,2000,0,1,30,40
1400,2000,0,1,,50
1000,2400,0,1,,70
1400,2400,0,1,,
`, "", "xrf")
	xrf := a.Secondary[0]
	if got := fmt.Sprint(xrf.X, xrf.Z, xrf.Censored, xrf.Depths); got != "[1000 1000 1400 1000] [-3 5 45 70] [false true false false] [{0 1} {1 2} {0 1} {0 1}]" {
		t.Errorf("the readings are %s", got)
	}
	if c := a.Counts; c.Used != 2 || c.SecondaryOnly != 4 || len(c.Skipped) != 1 || c.Secondary[0].AtSamples != 3 {
		t.Errorf("the counts are %+v", c)
	}
	if fitted, _ := a.Split([]int{1}, []int{0}); !slices.Equal(fitted.Secondary[0].Z, []float64{45, 70}) || a.Secondary[0].Len() != 4 {
		t.Errorf("the fold has the readings %v", fitted.Secondary[0].Z)
	}
}

func TestReplicatesOfACompositePoolTheirAliquots(t *testing.T) {
	const garden, bed = `"POLYGON((1000 2000,1040 2000,1040 2040,1000 2040,1000 2000))"`, `"POLYGON((1010 2010,1030 2010,1030 2030,1010 2030,1010 2010))"`
	a := readEvidence(t, Settings{Aliquots: "spots"}, "x,y,Pb\n1020,2020,7\n1100,2100,8\n", "WKT,Pb,spots\n"+garden+",10,30\n"+garden+",50,10\n"+bed+",<4,5\n")
	if got := fmt.Sprint(a.Z, a.Censored, a.Composites[2].Aliquots, a.Composites[3].Aliquots, " ", a.Label(3)); got != "[7 8 20 4] [false false false true] 40 5 line 4 of table.csv" {
		t.Errorf("got %s", got)
	}
}
