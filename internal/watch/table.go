package watch

import (
	"regexp"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/delimited"
)

// plainText leaves out zero bytes, so that the digits and separators of UTF-16 read as those of ASCII.
func plainText(data []byte) string { return strings.ReplaceAll(string(data), "\x00", "") }

func linesOf(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}

// separatorOf goes by one line, since the end of a table has no header to go by.
func separatorOf(line string) byte {
	for _, separator := range []byte("\t;|,") {
		if len(cellsOf(line, separator)) > 1 {
			return separator
		}
	}
	return ' '
}

func cellsOf(line string, separator byte) []string {
	cells, _ := delimited.Split(line, separator)
	return cells
}

var (
	numberCell = regexp.MustCompile(`^[-+]?[.,]?[0-9][0-9.,]*([eE][-+]?[0-9]+)?$`)
	pointCell  = regexp.MustCompile(`(?i)^point[ zm]*\(`)
)

// isRow tells a sample from a header by its coordinates.
func isRow(cells []string) bool {
	first := slices.IndexFunc(cells, numberCell.MatchString)
	return first >= 0 && slices.ContainsFunc(cells[first+1:], numberCell.MatchString) || slices.ContainsFunc(cells, pointCell.MatchString)
}

// goesOn reports whether rest has no header of its own, and carries on a table
// that begins with head and ends with tail. The cut may lie within a line.
func goesOn(head, tail, rest string) bool {
	at := strings.LastIndexAny(tail, "\r\n") + 1
	header, before, after := linesOf(head), linesOf(tail[:at]), linesOf(tail[at:]+rest)
	if len(header) == 0 || len(before) == 0 || len(after) == 0 || len(linesOf(rest)) == 0 {
		return false
	}
	last := before[len(before)-1]
	separator := separatorOf(header[0])
	if separator == ' ' || len(cellsOf(header[0], separator)) != len(cellsOf(last, separator)) {
		separator = separatorOf(last) // the first line is a title
	}
	seam, open := delimited.Split(after[0], separator)
	if !isRow(seam) {
		return false
	}
	// Another file's first line could pass for the end of an open cell, but its second would not pass for a row.
	if at < len(tail) {
		fits := len(seam) == len(cellsOf(last, separator)) && !open
		if !fits || len(after) > 1 && (after[1] == header[0] || !isRow(cellsOf(after[1], separator))) {
			return false
		}
	}
	// A header may hold numbers too, such as years.
	names := cellsOf(strings.ToLower(strings.TrimPrefix(header[0], "\ufeff")), separator)
	shared := 0
	for i, cell := range cellsOf(strings.ToLower(strings.TrimPrefix(linesOf(rest)[0], "\ufeff")), separator) {
		if i < len(names) && cell != "" && cell == names[i] {
			shared++
		}
	}
	return shared < 2
}
