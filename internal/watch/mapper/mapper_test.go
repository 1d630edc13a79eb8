package mapper

import (
	"fmt"
	"testing"
)

func TestANoteIsNoClass(t *testing.T) {
	header := []string{"name", "pred", "class_5", "class_note"}
	changes := changedClasses([][]string{header, {"a", "1", "clean", ""}}, [][]string{header, {"a", "2", "uncertain", "why"}}, "zinc")
	if got := fmt.Sprint(changes); got != "[[1 a zinc 5 clean uncertain]]" {
		t.Errorf("the changes are %s", got)
	}
}
