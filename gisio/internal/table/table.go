// Package table reads delimited text and Excel workbooks into columns of text,
// past title rows, units rows, blank rows and footnotes.
package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/geokrige/geokrige-gis/gisio/internal/number"
)

// Table is a header and the rows below it. Cells are trimmed.
type Table struct {
	Names    []string
	Units    []string // of each column, "" where no row gives one
	Columns  [][]string
	Styles   []number.Style // of each column
	Noun     string         // what Lines count: "line" or "row"
	Lines    []int64        // where each row starts, from 1
	Warnings []string
	// Notes are those of the Warnings that ask nothing of the user.
	Notes []string

	positions []int // of each column in the file, from 0
}

// Options say how to recognise the header, and what is too large.
type Options struct {
	// IsHeader reports whether a row names the columns that the caller needs.
	// If no row does, the widest row of words near the top is taken.
	IsHeader func(cells []string) bool

	MaxRows, MaxColumns, MaxCells, MaxVertices int
}

func (o Options) tooLong() error {
	return fmt.Errorf("it is over the limit of %d rows or %d cells: keep only the rows and columns that you need", o.MaxRows, o.MaxCells)
}

// Check returns an error if a table of this size is over a limit.
func (o Options) Check(rows, columns int) error {
	if columns > o.MaxColumns {
		return fmt.Errorf("it is over the limit of %d columns: keep only those that you need", o.MaxColumns)
	}
	if rows > o.MaxRows || rows*columns > o.MaxCells {
		return o.tooLong()
	}
	return nil
}

// ErrEmpty is returned for a table with no cells.
var ErrEmpty = errors.New("it is empty: give a table with a header and a row for each place")

// headRows is how many filled rows are searched for the header.
const headRows = 100

type record struct {
	line  int64
	cells []string
}

// filled returns the number of cells that are not empty.
func (r record) filled() (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// source yields rows that are not blank, and no cells at the end. The cells are
// valid until the next call.
type source func() (record, error)

// head reads the first rows.
func head(next source) ([]record, error) {
	var records []record
	for len(records) < headRows {
		r, err := next()
		if err != nil || r.cells == nil {
			return records, err
		}
		records = append(records, record{r.line, slices.Clone(r.cells)})
	}
	return records, nil
}

var wktCell = regexp.MustCompile(`(?i)^(SRID=\d+;)?(MULTI|CURVE|GEOMETRY)?(POINT|LINESTRING|POLYGON|SURFACE|COLLECTION) *Z?M? *(EMPTY$|\()`)

// IsWKT reports whether a cell holds a whole geometry in well-known text.
func IsWKT(cell string) bool {
	return wktCell.MatchString(cell) && strings.Count(cell, "(") == strings.Count(cell, ")")
}

// header is a candidate for the header row.
type header struct {
	index, width int
	certainty    int // 0 a guess, 1 it stands above WKT, 2 it has the names sought
}

func (h header) beats(other header) bool {
	return h.certainty > other.certainty || h.certainty == other.certainty && h.width > other.width
}

func findHeader(records []record, options Options) header {
	var best header
	firstWKT := slices.IndexFunc(records, func(r record) bool { return slices.ContainsFunc(r.cells, IsWKT) })
	for i, r := range records {
		h := header{index: i, width: r.filled()}
		switch {
		case options.IsHeader(r.cells):
			h.certainty = 2
		case slices.ContainsFunc(r.cells, isValue) || !slices.ContainsFunc(r.cells, hasLetter):
			continue
		case i < firstWKT:
			h.certainty = 1
		}
		if h.beats(best) {
			best = h
		}
	}
	return best
}

func hasLetter(cell string) bool { return strings.ContainsFunc(cell, unicode.IsLetter) }

func isValue(cell string) bool {
	switch number.Parse(cell).Kind {
	case number.Plain, number.Below, number.Above, number.Estimated:
		return true
	case number.Qualified:
		return strings.ContainsAny(cell, " .,*") // 2D and 1B are names
	}
	return number.IsAngle(cell) || IsWKT(cell)
}

// builder gathers rows into columns.
type builder struct {
	Table
	options Options
	style   number.Style
	short   []int64 // lines with fewer cells than the header has names
	named   int     // the header's width without trailing empty cells

	heading []record // the header, then the rows that belong to it
	isName  map[string]bool
	repeats []int64 // lines where a row of the heading comes again
}

// build reads a table whose header is records[at]; next yields the rows after records.
func build(records []record, at int, next source, style number.Style, options Options) (*Table, error) {
	if len(records) == 0 {
		return nil, ErrEmpty
	}
	b := builder{options: options, style: style}
	if b.Noun = "line"; style.Workbook {
		b.Noun = "row"
	}
	records = b.readHeading(records, at)
	b.Columns = make([][]string, len(b.Names))
	b.named = len(trimEmpty(b.Names))
	for _, r := range records {
		if err := b.add(r); err != nil {
			return nil, err
		}
	}
	for {
		r, err := next()
		if err != nil {
			return nil, err
		}
		if r.cells == nil {
			return b.finish(), nil
		}
		if err := b.add(r); err != nil {
			return nil, err
		}
	}
}

func trimEmpty(cells []string) []string {
	for len(cells) > 0 && cells[len(cells)-1] == "" {
		cells = cells[:len(cells)-1]
	}
	return cells
}

func (b *builder) notef(format string, args ...any) {
	b.warnf(format, args...)
	b.Notes = append(b.Notes, fmt.Sprintf(format, args...))
}

func (b *builder) warnf(format string, args ...any) {
	b.Warnings = append(b.Warnings, fmt.Sprintf(format, args...))
}

func (b *builder) add(r record) error {
	if again, err := b.repeatsHeading(r); again || err != nil {
		b.repeats = append(b.repeats, r.line)
		return err
	}
	cells, rows := trimEmpty(r.cells), len(b.Lines)
	// Where spaces separate the cells, an empty one shifts all that follow.
	shifted := len(cells) > len(b.Names) || b.style.Delimiter == ' ' && len(cells) < b.named
	switch {
	case shifted && !b.style.Workbook:
		return fmt.Errorf("line %d has %d cells but the header has %d: give each column a name and a cell, and put quotes round cells that hold a %q",
			r.line, len(cells), b.named, b.style.Delimiter)
	case rows >= b.options.MaxRows || (rows+1)*max(len(cells), len(b.Names)) > b.options.MaxCells:
		return b.options.tooLong()
	case len(r.cells) < b.named && !b.style.Workbook:
		b.short = append(b.short, r.line)
	}
	for len(b.Names) < len(cells) {
		b.Names, b.Columns = append(b.Names, ""), append(b.Columns, make([]string, rows))
		b.Units = append(b.Units, "")
	}
	for j := range b.Columns {
		cell := ""
		if j < len(cells) {
			cell = cells[j]
		}
		b.Columns[j] = append(b.Columns[j], cell)
	}
	b.Lines = append(b.Lines, r.line)
	return nil
}

func (b *builder) finish() *Table {
	b.dropFootnotes()
	b.dropSummaries()
	if len(b.short) > 0 {
		b.warnf("cells are lacking at the end of %d line(s), first on line %d, and were taken as empty: check that no cell has slipped into another column", len(b.short), b.short[0])
	}
	if len(b.repeats) > 0 {
		b.notef("the header comes again, and was skipped, in %s", b.listLines(b.repeats))
	}
	names, units, columns := b.Names, b.Units, b.Columns
	b.Names, b.Units, b.Columns = nil, nil, nil
	for j, name := range names {
		if name == "" {
			if len(trimEmpty(columns[j])) == 0 {
				continue
			}
			name = fmt.Sprintf("column_%d", j+1)
			b.notef("column %d has values but no name, and is called %s", j+1, name)
		}
		b.Names, b.Columns = append(b.Names, name), append(b.Columns, columns[j])
		b.Units, b.positions = append(b.Units, units[j]), append(b.positions, j)
		style := b.style
		style.Column = number.Proven(columns[j])
		b.Styles = append(b.Styles, style)
		b.style.File |= style.Column
	}
	for j := range b.Styles {
		b.Styles[j].File = b.style.File
	}
	return &b.Table
}

// dropFootnotes removes last rows that hold only a sentence in the first column.
func (b *builder) dropFootnotes() {
	const fewestWords = 3
	rows := len(b.Lines)
	for ; rows > 0 && len(b.Columns) > 1; rows-- {
		first := b.Columns[0][rows-1]
		hasMore := slices.ContainsFunc(b.Columns[1:], func(column []string) bool { return column[rows-1] != "" })
		if hasMore || isValue(first) || len(strings.Fields(first)) < fewestWords {
			break
		}
	}
	if rows == len(b.Lines) {
		return
	}
	b.notef("the text from %s %d on was taken for footnotes and skipped", b.Noun, b.Lines[rows])
	b.keep(rows)
}

var summaryLabel = regexp.MustCompile(`(?i)^((grand |sub)?totals?|sum|mean|average|median|min(imum)?|max(imum)?|count|st(d|andard)?\.? ?dev(iation)?|summe|gesamt|mittelwert|totaal|gemiddelde|moyenne)[.:]?$`)

// dropSummaries removes last rows whose first filled cell says Total, Mean or
// the like. A word that the rows above use too is a name or a class.
func (b *builder) dropSummaries() {
	rows := len(b.Lines)
	for ; rows > 1; rows-- {
		j := slices.IndexFunc(b.Columns, func(column []string) bool { return column[rows-1] != "" })
		if label := b.Columns[j][rows-1]; !summaryLabel.MatchString(label) || slices.Contains(b.Columns[j][:rows-1], label) {
			break
		}
	}
	if rows < len(b.Lines) {
		b.warnf("what stands from %s %d on was taken for totals or statistics and skipped; if it is a sample, give it another name", b.Noun, b.Lines[rows])
		b.keep(rows)
	}
}

// keep drops all but the first rows.
func (b *builder) keep(rows int) {
	from := b.Lines[rows]
	b.short = slices.DeleteFunc(b.short, func(line int64) bool { return line >= from })
	b.Lines = b.Lines[:rows]
	for j := range b.Columns {
		b.Columns[j] = b.Columns[j][:rows]
	}
}
