// Package note keeps what a run has to tell the user: its warnings, its notes,
// and the choices that it made for them.
package note

import (
	"slices"

	"github.com/geokrige/geokrige-gis/internal/list"
)

// Kind tells a warning from a note. Its texts are what the terminal and the progress events call them.
type Kind string

const (
	// Warning is something that the user should act on. It says how.
	Warning Kind = "warning"
	// Note says what was done as a matter of course, and asks for nothing.
	Note Kind = "note"
)

// Choice is a decision that was left to the program.
type Choice struct {
	What  string `json:"what"`
	Value string `json:"value"`
	Why   string `json:"why"`
	// Shown is set for one that the summary gives a place of its own.
	Shown bool `json:"-"`
}

// Remarks are warnings and notes, each in their order.
type Remarks struct {
	Warnings []string `json:"warnings"`
	Notes    []string `json:"notes"`
}

// Plus returns r and then more. Neither of its lists is nil.
func (r Remarks) Plus(more Remarks) Remarks {
	return Remarks{append(append([]string{}, r.Warnings...), more.Warnings...), append(append([]string{}, r.Notes...), more.Notes...)}
}

// Beyond returns those that known lacks, each after a prefix.
func (r Remarks) Beyond(known Remarks, prefix string) Remarks {
	own := func(texts []string) []string {
		return list.Map(slices.DeleteFunc(slices.Clone(texts), known.has), func(text string) string { return prefix + text })
	}
	return Remarks{own(r.Warnings), own(r.Notes)}
}

func (r Remarks) has(text string) bool {
	return slices.Contains(r.Warnings, text) || slices.Contains(r.Notes, text)
}

// Log collects remarks, each once, and choices. The zero value shows nothing.
type Log struct {
	Remarks
	Choices []Choice

	show func(Kind, string)
}

// New returns a log that shows each remark as it comes.
func New(show func(Kind, string)) *Log { return &Log{show: show} }

// Fork returns a log that starts with all that l has, and shows its own remarks after a prefix.
func (l *Log) Fork(prefix string) *Log {
	return &Log{l.Plus(Remarks{}), slices.Clone(l.Choices), func(kind Kind, text string) {
		if l.show != nil {
			l.show(kind, prefix+text)
		}
	}}
}

// Say adds remarks of one kind.
func (l *Log) Say(kind Kind, texts ...string) {
	kept := &l.Warnings
	if kind == Note {
		kept = &l.Notes
	}
	for _, text := range texts {
		if l.has(text) {
			continue
		}
		if *kept = append(*kept, text); l.show != nil {
			l.show(kind, text)
		}
	}
}

// Add adds remarks of both kinds. One that is in both lists, as a reader of files has it, is a note.
func (l *Log) Add(warnings, notes []string) {
	l.Say(Note, notes...)
	l.Say(Warning, warnings...)
}

// Warn adds warnings.
func (l *Log) Warn(texts ...string) { l.Say(Warning, texts...) }

// Warnf adds one warning.
func (l *Log) Warnf(format string, args ...any) { l.Say(Warning, Sprintf(format, args...)) }

// Notef adds one note.
func (l *Log) Notef(format string, args ...any) { l.Say(Note, Sprintf(format, args...)) }

// Choose adds a choice.
func (l *Log) Choose(what, value, why string) {
	l.Choices = append(l.Choices, Choice{What: what, Value: value, Why: why})
}
