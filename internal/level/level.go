// Package level holds a threshold or a quantile together with its text.
package level

import "strings"

// Level is a number as the user typed it. The text names its outputs.
type Level struct {
	Text  string
	Value float64
}

// Field returns the name of a field for the level.
func (l Level) Field(prefix string) string { return prefix + strings.ReplaceAll(l.Text, ".", "_") }
