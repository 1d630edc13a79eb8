package report

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"
)

// phrase is a part of a text. No line ends within a flag.
type phrase struct {
	Text   string
	IsFlag bool
}

var flagPattern = regexp.MustCompile(`\B--[a-z][a-z-]{0,20}`)

// atFlags sets a text's options apart, since a browser would end a line after their hyphens.
func atFlags(text string) (phrases []phrase) {
	done := 0
	for _, at := range flagPattern.FindAllStringIndex(text, -1) {
		phrases, done = append(phrases, phrase{text[done:at[0]], false}, phrase{text[at[0]:at[1]], true}), at[1]
	}
	return append(phrases, phrase{text[done:], false})
}

// IsLong reports whether the cell has a word that may have to be broken for the table to fit the paper.
func (c cell) IsLong() bool {
	const longest = 16
	return slices.ContainsFunc(strings.Fields(c.Text), func(word string) bool { return utf8.RuneCountInString(word) > longest })
}

// Parts cuts a long cell where a line may well end, so that no number of a formula is broken.
func (c cell) Parts() []string {
	if !c.IsLong() {
		return []string{c.Text}
	}
	return strings.SplitAfter(c.Text, ",")
}
