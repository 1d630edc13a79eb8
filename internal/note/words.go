package note

import (
	"fmt"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/list"
)

// Count writes a number with its noun.
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// FirstFew lists up to five items.
func FirstFew(items []string) string {
	const few = 5
	if len(items) <= few {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:few], ", "), len(items)-few)
}

// Numbers lists numbers in full.
func Numbers(levels []float64) string {
	return strings.Join(list.Map(levels, func(v float64) string { return Sprintf("%.12g", v) }), ", ")
}
