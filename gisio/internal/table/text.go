package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/geokrige/geokrige-gis/gisio/internal/number"
)

// ReadText reads delimited text, finding its encoding and its delimiter.
func ReadText(data []byte, options Options) (*Table, error) {
	text, warnings, err := decode(data)
	if err != nil {
		return nil, err
	}
	s := scanner{text: text, line: 1, maxCells: options.MaxColumns}
	s.delimiter = findDelimiter(s, options)
	records, err := head(s.next)
	if err != nil {
		return nil, err
	}
	t, err := build(records, findHeader(records, options).index, s.next, number.Style{Delimiter: s.delimiter}, options)
	if err != nil {
		return nil, err
	}
	if s.firstSpanning > 0 {
		warnings = append(warnings, spanningWarning(s.firstSpanning))
	}
	t.Warnings = append(warnings, t.Warnings...)
	return t, nil
}

// spanningWarning is for a cell with a line end. That is legal, but it is also
// what two stray quotes do to the rows between them.
func spanningWarning(line int64) string {
	return fmt.Sprintf("a quoted cell on line %d runs over several lines; check that no rows are caught in it", line)
}

// decode returns the text in UTF-8, with "\n" for every line end.
func decode(data []byte) (text string, warnings []string, err error) {
	var from encoding.Encoding
	switch {
	case len(data) < 2:
	case data[0] == 0xFF && data[1] == 0xFE, data[0] != 0 && data[1] == 0:
		from = unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case data[0] == 0xFE && data[1] == 0xFF, data[0] == 0 && data[1] != 0:
		from = unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	}
	data = bytes.TrimPrefix(data, []byte("\uFEFF"))
	if from == nil && !utf8.Valid(data) {
		from = charmap.Windows1252
		warnings = []string{"the text is not UTF-8 and was read as Windows-1252"}
	}
	if from != nil {
		if data, err = from.NewDecoder().Bytes(data); err != nil {
			return "", nil, fmt.Errorf("cannot decode the text (%w): save it as CSV in UTF-8", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", nil, errors.New("it is not text: save it as CSV, or give it the extension of its real format")
	}
	text = strings.ReplaceAll(string(data), "\r\n", "\n")
	return strings.ReplaceAll(text, "\r", "\n"), warnings, nil
}

// findDelimiter returns the delimiter that gives the best header. Counting
// delimiters in the rows would be misled by decimal commas and by WKT.
func findDelimiter(start scanner, options Options) byte {
	var best header
	delimiter, failing := byte(','), byte(0)
	for _, candidate := range []byte(",;\t| ") {
		s := start
		s.delimiter = candidate
		records, err := head(s.next) // with the right delimiter, the error comes again
		if err != nil && len(records) == 0 && failing == 0 && candidate != ' ' {
			failing = candidate
		}
		h := findHeader(records, options)
		if candidate == ' ' && h.certainty <= best.certainty && (best.width > 1 || !isGrid(records, h)) {
			break // names and titles hold spaces too
		}
		if h.beats(best) {
			best, delimiter = h, candidate
		}
	}
	if failing != 0 && best.width <= 1 && best.certainty == 0 {
		return failing // such as a header with too many columns
	}
	return delimiter
}

// isGrid reports whether the rows under h are all as wide as it, and the last has a number.
func isGrid(records []record, h header) bool {
	return h.width > 1 && slices.ContainsFunc(records[len(records)-1].cells, isValue) &&
		!slices.ContainsFunc(records[h.index:], func(r record) bool { return r.filled() != h.width })
}

// scanner splits text into records. Cells share the text's memory.
type scanner struct {
	text          string // what is left
	delimiter     byte   // ' ' stands for any run of blanks
	line          int64
	maxCells      int
	cells         []string
	firstSpanning int64 // the first line where a cell holds a line end
}

func (s *scanner) next() (record, error) {
	for s.text != "" {
		r := record{line: s.line, cells: s.cells[:0]}
		for more := true; more; {
			cell, err := s.cell()
			if err != nil {
				return record{}, err
			}
			if len(r.cells) < s.maxCells {
				r.cells = append(r.cells, strings.TrimSpace(cell))
			} else if cell != "" {
				return record{}, tooWide("line", r.line, s.maxCells)
			}
			more = s.text != "" && s.text[0] != '\n'
			s.text = s.text[min(1, len(s.text)):]
		}
		s.line++
		if s.cells = r.cells; r.filled() > 0 {
			return r, nil
		}
	}
	return record{}, nil
}

func tooWide(noun string, line int64, limit int) error {
	return fmt.Errorf("%s %d is over the limit of %d columns: keep only those that you need", noun, line, limit)
}

// cell consumes one cell, up to its delimiter or line end.
func (s *scanner) cell() (string, error) {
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
		if s.firstSpanning == 0 {
			s.firstSpanning = s.line
		}
		s.line += int64(breaks)
	}
	return strings.ReplaceAll(quoted, `""`, `"`) + rest, nil
}

func (s *scanner) bare() string {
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
