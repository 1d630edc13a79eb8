// Package number reads numbers as people and laboratories write them: with
// either decimal mark, thousands separators, and signs for missing values,
// non-detects and results over the measuring range.
package number

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Kind is what a cell holds.
type Kind uint8

// The kinds of cell.
const (
	Text         Kind = iota // none of the others
	Missing                  // empty, NA, -
	Plain                    // 0.25
	Below                    // <0.25, 0.25 U
	BelowUnknown             // ND, <LOD
	Estimated                // 0.25 J: detected, but below the limit of quantitation
	Above                    // >750
	Qualified                // 62 B, 62 D, 62 E, 62*: detected, with a remark
	Rejected                 // 62 R
	Failed                   // #DIV/0!
	Doubtful                 // n.b.: missing or a non-detect
)

// Marks is a set of decimal marks.
type Marks uint8

// The decimal marks.
const (
	Point Marks = 1 << iota
	Comma
)

// Cell is one cell, read without regard to its neighbours.
type Cell struct {
	Kind Kind
	// Value is the number or the limit. If the cell is ambiguous, it takes Mark
	// for the decimal mark, and Grouped takes it for a thousands separator.
	Value, Grouped float64
	// Mark is the decimal mark that the cell shows or implies, if any.
	Mark Marks
	// Ambiguous is true for such as 1,250.
	Ambiguous bool
}

// Parse reads one cell.
func Parse(text string) Cell {
	text = strings.TrimSpace(text)
	if cell := parsePlain(text); cell.Kind == Plain {
		return cell
	}
	const longest = 64
	if len(text) > longest {
		return Cell{}
	}
	return parseReported(text)
}

// parseLimit reads the positive number that bounds a result of the given kind.
func parseLimit(limit string, kind Kind) Cell {
	cell := parsePlain(limit)
	if cell.Kind != Plain || cell.Value <= 0 {
		return Cell{}
	}
	cell.Kind = kind
	return cell
}

// parsePlain reads sign, digits with separators, and exponent.
func parsePlain(text string) Cell {
	sign := 1.0
	if r, size := utf8.DecodeRuneInString(text); r == '-' || r == '−' {
		sign, text = -1, text[size:]
	} else if r == '+' {
		text = text[size:]
	}
	if text == "" || !isDigit(text[0]) && text[0] != '.' && text[0] != ',' {
		return Cell{}
	}
	mantissa, exponent := text, ""
	if i := strings.IndexAny(text, "eE"); i >= 0 {
		mantissa, exponent = text[:i], text[i:]
	}
	whole, fraction, mark := splitAtMark(mantissa)
	digits, separator, ok := ungroup(whole)
	if !ok || !allDigits(fraction) || strings.Contains(exponent, "_") {
		return Cell{}
	}
	if digits != whole || mark == Comma {
		text = digits + "." + fraction + exponent
	}
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return Cell{}
	}
	cell := Cell{Kind: Plain, Value: sign * value, Mark: mark}
	switch {
	case separator == '.':
		cell.Mark = Comma
	case separator == ',':
		cell.Mark = Point
	case len(fraction) == 3 && exponent == "" && isLeadingGroup(whole):
		cell.Ambiguous, cell.Grouped = true, math.Round(cell.Value*1000)
	}
	return cell
}

// splitAtMark splits at the last point or comma, unless that sign comes twice
// and so is no decimal mark.
func splitAtMark(mantissa string) (whole, fraction string, mark Marks) {
	i := strings.LastIndexAny(mantissa, ".,")
	if i < 0 || strings.IndexByte(mantissa, mantissa[i]) < i {
		return mantissa, "", 0
	}
	mark = Point
	if mantissa[i] == ',' {
		mark = Comma
	}
	return mantissa[:i], mantissa[i+1:], mark
}

// ungroup removes thousands separators, which must set off groups of three.
func ungroup(whole string) (digits string, separator rune, ok bool) {
	i := strings.IndexFunc(whole, func(r rune) bool { return r < '0' || r > '9' })
	if i < 0 {
		return whole, 0, true
	}
	separator, _ = utf8.DecodeRuneInString(whole[i:])
	if !strings.ContainsRune(".,'’ \u00a0\u2009\u202f", separator) || !isLeadingGroup(whole[:i]) {
		return "", 0, false
	}
	groups := strings.Split(whole, string(separator))
	for _, group := range groups[1:] {
		if len(group) != 3 || !allDigits(group) {
			return "", 0, false
		}
	}
	return strings.Join(groups, ""), separator, true
}

func isLeadingGroup(s string) bool { return s != "" && len(s) <= 3 && s[0] != '0' && allDigits(s) }

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func allDigits(s string) bool {
	for i := range len(s) {
		if !isDigit(s[i]) {
			return false
		}
	}
	return true
}
