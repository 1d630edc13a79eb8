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
	"github.com/geokrige/geokrige-gis/internal/delimited"
)

// ReadText reads delimited text, finding its encoding and its delimiter.
func ReadText(data []byte, options Options) (*Table, error) {
	text, warnings, err := decode(data)
	if err != nil {
		return nil, err
	}
	delimiter := findDelimiter(text, options)
	s := delimited.NewScanner(text, delimiter, options.MaxColumns)
	next := recordsOf(s)
	records, err := head(next)
	if err != nil {
		return nil, err
	}
	t, err := build(records, findHeader(records, options).index, next, number.Style{Delimiter: delimiter}, options)
	if err != nil {
		return nil, err
	}
	if s.FirstSpanning > 0 {
		warnings = append(warnings, spanningWarning(s.FirstSpanning))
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
		data, warnings = fromCodePage(data)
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

// fromCodePage reads text that is not valid UTF-8 as Windows-1252. Where most of it
// is valid, as after a paste from another file, it reads only the stray bytes so.
func fromCodePage(data []byte) (whole []byte, warnings []string) {
	var mixed []byte
	var valid, stray int
	for rest := data; len(rest) > 0; {
		r, size := utf8.DecodeRune(rest)
		if size > 1 {
			valid++
		} else if r == utf8.RuneError {
			r, stray = charmap.Windows1252.DecodeByte(rest[0]), stray+1
		}
		mixed, rest = utf8.AppendRune(mixed, r), rest[size:]
	}
	if valid > stray {
		return mixed, []string{"some of the text is not UTF-8, and that was read as Windows-1252"}
	}
	whole = mixed[:0]
	for _, b := range data {
		whole = utf8.AppendRune(whole, charmap.Windows1252.DecodeByte(b))
	}
	return whole, []string{"the text is not UTF-8 and was read as Windows-1252"}
}

// findDelimiter returns the delimiter that gives the best header. Counting
// delimiters in the rows would be misled by decimal commas and by WKT.
func findDelimiter(text string, options Options) byte {
	var best header
	delimiter, failing := byte(','), byte(0)
	for _, candidate := range []byte(",;\t| ") {
		records, err := head(recordsOf(delimited.NewScanner(text, candidate, options.MaxColumns))) // with the right delimiter, the error comes again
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

func recordsOf(s *delimited.Scanner) source {
	return func() (record, error) {
		line, cells, err := s.Next()
		return record{line, cells}, err
	}
}

// isGrid reports whether the rows under h are all as wide as it, and the last has a number.
func isGrid(records []record, h header) bool {
	return h.width > 1 && slices.ContainsFunc(records[len(records)-1].cells, isValue) &&
		!slices.ContainsFunc(records[h.index:], func(r record) bool { return r.filled() != h.width })
}
