// Package delimited splits delimited text into cells.
package delimited

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Scanner splits text into records. Cells share the text's memory.
type Scanner struct {
	text      string // what is left
	delimiter byte
	line      int64
	maxCells  int
	cells     []string
	// FirstSpanning is the first line so far where a cell holds a line end, or 0.
	FirstSpanning int64
}

// NewScanner takes text whose lines end in "\n". The delimiter ' ' stands for any run of blanks.
func NewScanner(text string, delimiter byte, maxCells int) *Scanner {
	return &Scanner{text: text, delimiter: delimiter, line: 1, maxCells: maxCells}
}

// Next returns the next record that is not blank, with the line that it starts on,
// or no cells at the end. They are trimmed, and valid until the next call.
func (s *Scanner) Next() (line int64, cells []string, err error) {
	for s.text != "" {
		line = s.line
		if err := s.record(); err != nil {
			return 0, nil, err
		}
		if slices.ContainsFunc(s.cells, func(cell string) bool { return cell != "" }) {
			return line, s.cells, nil
		}
	}
	return 0, nil, nil
}

// Split returns the cells of one line, which may have been cut short. If that
// leaves a quote open, the rest of the line is the last cell.
func Split(line string, delimiter byte) (cells []string, open bool) {
	if delimiter == ' ' {
		line = strings.TrimSpace(line)
	}
	s := NewScanner(line, delimiter, math.MaxInt)
	if s.record() != nil {
		return append(s.cells, strings.TrimSpace(s.text[1:])), true
	}
	return s.cells, false
}

// record consumes one record, into s.cells.
func (s *Scanner) record() error {
	line := s.line
	s.cells = s.cells[:0]
	for more := true; more; {
		cell, err := s.cell()
		if err != nil {
			return err
		}
		if len(s.cells) < s.maxCells {
			s.cells = append(s.cells, strings.TrimSpace(cell))
		} else if cell != "" {
			return TooWide("line", line, s.maxCells)
		}
		more = s.text != "" && s.text[0] != '\n'
		s.text = s.text[min(1, len(s.text)):]
	}
	s.line++
	return nil
}

// TooWide is the refusal of a line or row with too many cells.
func TooWide(noun string, line int64, limit int) error {
	return fmt.Errorf("%s %d is over the limit of %d columns: keep only those that you need", noun, line, limit)
}

// cell consumes one cell, up to its delimiter or line end.
func (s *Scanner) cell() (string, error) {
	for s.text != "" && (s.text[0] == ' ' || s.text[0] == '\t' && s.delimiter != '\t') {
		s.text = s.text[1:]
	}
	if !strings.HasPrefix(s.text, `"`) {
		return s.bare(), nil
	}
	end := closingQuote(s.text)
	if end < 0 {
		return "", fmt.Errorf("line %d opens a quote that is never closed: close or remove it", s.line)
	}
	quoted := s.text[1:end]
	s.text = s.text[end+1:]
	rest := s.bare()
	if breaks := strings.Count(quoted, "\n"); breaks > 0 {
		if strings.TrimSpace(rest) != "" {
			return "", fmt.Errorf("line %d opens a quote that is not closed in its cell: close or remove it", s.line)
		}
		if s.FirstSpanning == 0 {
			s.FirstSpanning = s.line
		}
		s.line += int64(breaks)
	}
	return strings.ReplaceAll(quoted, `""`, `"`) + rest, nil
}

func (s *Scanner) bare() string {
	end := 0
	for ; end < len(s.text); end++ {
		if c := s.text[end]; c == s.delimiter || c == '\n' || c == '\t' && s.delimiter == ' ' {
			break
		}
	}
	cell := s.text[:end]
	s.text = s.text[end:]
	return cell
}

// closingQuote returns the index of the quote that closes text[0], or -1.
func closingQuote(text string) int {
	for i := 1; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if !strings.HasPrefix(text[i:], `""`) {
			return i
		}
		i++
	}
	return -1
}
