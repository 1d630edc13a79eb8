package output

import (
	"slices"
	"strings"
	"testing"
)

func TestSafeNames(t *testing.T) {
	analytes := []string{"Zn (mg/kg)", "zn mg kg", "Zn_mg_kg_2", "..", "../x", "CON", "com¹", "run.json", `a:b*?"<>|\ `, "鉛", strings.Repeat("é", 300)}
	want := []string{"Zn_mg_kg", "zn_mg_kg_2", "Zn_mg_kg_2_2", "value", "x", "CON_", "com1_", "run_json", "a_b", "鉛", strings.Repeat("é", 40)}
	if got := SafeNames(analytes); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
