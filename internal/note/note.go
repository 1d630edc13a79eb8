// Package note keeps what a run has to tell the user: its warnings, and the
// choices that it made for them.
package note

import (
	"fmt"
	"slices"
)

// Choice is a decision that was left to the program.
type Choice struct {
	What  string `json:"what"`
	Value string `json:"value"`
	Why   string `json:"why"`
	// Shown is set for one that the summary gives a place of its own.
	Shown bool `json:"-"`
}

// Log collects warnings and choices in their order. The zero value shows nothing.
type Log struct {
	Warnings []string
	Choices  []Choice

	show func(warning string)
}

// New returns a log that shows each warning as it comes.
func New(show func(warning string)) *Log { return &Log{show: show} }

// Fork returns a log that starts with all that l has, and shows its own warnings after a prefix.
func (l *Log) Fork(prefix string) *Log {
	return &Log{slices.Clone(l.Warnings), slices.Clone(l.Choices), func(warning string) {
		if l.show != nil {
			l.show(prefix + warning)
		}
	}}
}

// Warn adds warnings, each once.
func (l *Log) Warn(messages ...string) {
	for _, message := range messages {
		if slices.Contains(l.Warnings, message) {
			continue
		}
		if l.Warnings = append(l.Warnings, message); l.show != nil {
			l.show(message)
		}
	}
}

// Warnf adds one warning.
func (l *Log) Warnf(format string, args ...any) { l.Warn(fmt.Sprintf(format, args...)) }

// Choose adds a choice.
func (l *Log) Choose(what, value, why string) {
	l.Choices = append(l.Choices, Choice{What: what, Value: value, Why: why})
}
