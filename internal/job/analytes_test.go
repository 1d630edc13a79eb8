package job

import (
	"slices"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/grid"
)

func TestSubfolderNames(t *testing.T) {
	analytes := []string{"Zn (mg/kg)", "zn mg kg", "Zn_mg_kg_2", "..", "../x", "CON", "com¹", "run.json", `a:b*?"<>|\ `, "鉛", strings.Repeat("é", 300)}
	want := []string{"Zn_mg_kg", "zn_mg_kg_2", "Zn_mg_kg_2_2", "value", "x", "CON_", "com1_", "run_json", "a_b", "鉛", strings.Repeat("é", 40)}
	if got := subfolderNames(analytes); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestPanicInAWorkerTakesOneLine(t *testing.T) {
	for trace, oneLine := range map[string]bool{"": true, "1": false} {
		t.Setenv("GEOKRIGE_TRACE", trace)
		err := interruptible(t.Context(), func() error {
			start := func() (grid.Worker[int, int], error) { panic("oops") }
			return grid.Run(t.Context(), slices.Values([]int{1}), 1, start, func(int, *int) error { return nil })
		})
		if err == nil || (err.Error() == PanicError("oops").Error()) != oneLine || strings.Contains(err.Error(), "\n") == oneLine {
			t.Errorf("with GEOKRIGE_TRACE=%s: %v", trace, err)
		}
	}
}
