package mapper

import (
	"reflect"
	"testing"
)

func TestChangesOfVerdict(t *testing.T) {
	header := []string{"name", "pred", "class_use", "verdict", "driver", "verdict_note"}
	then := [][]string{header, {"a", "1", "x", "clean", "zinc", ""}, {"b", "2", "y", "clean", "zinc", ""}}
	now := [][]string{header, {"b", "2", "y", "exceeds", "lead", ""}, {"a", "1", "x", "clean", "lead", ""}}
	if got, want := changedClasses(then, now, ""), [][]string{{"1", "b", "verdict", "", "clean", "exceeds"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
