package table

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/geokrige/geokrige-gis/gisio/internal/number"
	"github.com/geokrige/geokrige-gis/internal/delimited"
)

// Sheet is a worksheet that holds something.
type Sheet struct {
	Name      string
	HasHeader bool // it has the columns sought
}

// ReadWorkbook reads the worksheet of an .xlsx file that choose picks by index.
// The caller has checked the size of the archive.
func ReadWorkbook(path string, choose func([]Sheet) (int, error), options Options) (t *Table, err error) {
	defer func() {
		// excelize indexes slices by numbers that it takes from the file.
		if r := recover(); r != nil {
			t, err = nil, damaged(fmt.Errorf("%v", r))
		}
	}()
	book, err := excelize.OpenFile(path, excelize.Options{ShortDatePattern: "yyyy-mm-dd"})
	if err != nil {
		return nil, damaged(err)
	}
	defer book.Close() //nolint:errcheck // only read

	var sheets []Sheet
	for _, name := range book.GetSheetList() {
		err := scanSheet(book, name, &sheetScanner{maxCells: options.MaxColumns}, func(records []record, _ source) error {
			if len(records) > 0 {
				sheets = append(sheets, Sheet{name, findHeader(records, options).certainty > 0})
			}
			return nil
		})
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
	}
	if len(sheets) == 0 {
		return nil, ErrEmpty
	}
	chosen, err := choose(sheets)
	if err != nil {
		return nil, err
	}
	spans, err := readSpans(path, sheets[chosen].Name, options)
	if err != nil {
		return nil, damaged(err)
	}
	s := sheetScanner{maxCells: options.MaxColumns, merger: merger{waiting: spans}}
	err = scanSheet(book, sheets[chosen].Name, &s, func(records []record, next source) (err error) {
		t, err = build(records, findHeader(records, options).index, next, number.Style{Workbook: true}, options)
		return err
	})
	if err != nil {
		return nil, err
	}
	t.warnOfRows(s.merger.filled, "merged cells were taken to hold for each of their rows: %s; unmerge any that do not")
	t.warnOfRows(s.hidden, "hidden rows were used like the others; to leave them out, delete them or give --where: %s")
	return t, settleNumberCells(book, sheets[chosen].Name, t)
}

// warnOfRows lists those of the rows that are in the table.
func (t *Table) warnOfRows(rows []int64, format string) {
	rows = slices.DeleteFunc(rows, func(row int64) bool {
		_, found := slices.BinarySearch(t.Lines, row)
		return !found
	})
	if len(rows) > 0 {
		t.Warnings = append(t.Warnings, fmt.Sprintf(format, t.listLines(rows)))
	}
}

// settleNumberCells tells the number 1.022 from the text 1.022, which may mean
// 1022 in a sheet with decimal commas. The number gains a zero, and so is no
// longer ambiguous. Asking for a cell's type loads the whole sheet, so that is
// done only where it matters.
func settleNumberCells(book *excelize.File, sheet string, t *Table) error {
	for j, column := range t.Columns {
		if t.Styles[j].File&number.Comma == 0 {
			continue
		}
		for i, text := range column {
			if cell := number.Parse(text); !cell.Ambiguous || cell.Mark != number.Point {
				continue
			}
			name, errName := excelize.CoordinatesToCellName(t.positions[j]+1, int(t.Lines[i]))
			kind, err := book.GetCellType(sheet, name)
			if err := errors.Join(errName, err); err != nil {
				return damaged(err)
			}
			if kind == excelize.CellTypeNumber || kind == excelize.CellTypeUnset {
				end := strings.LastIndexAny(text, "0123456789") + 1
				column[i] = text[:end] + "0" + text[end:]
			}
		}
	}
	return nil
}

func damaged(err error) error {
	return fmt.Errorf("cannot read the workbook (%w): save it again as .xlsx with no password, or as CSV", err)
}

// scanSheet hands use the first rows of a sheet and a source of the rest.
func scanSheet(book *excelize.File, name string, s *sheetScanner, use func([]record, source) error) error {
	for _, rows := range []**excelize.Rows{&s.stored, &s.shown} {
		var err error
		if *rows, err = book.Rows(name); err != nil {
			return damaged(err)
		}
		defer (*rows).Close() //nolint:errcheck // only read
	}
	records, err := head(s.next)
	if err != nil {
		return err
	}
	return use(records, s.next)
}

// sheetScanner reads each row twice, as stored and as shown. The stored number
// has all the digits, but only its format tells that it is a date, or a
// detection limit that the laboratory displays as <0.25.
type sheetScanner struct {
	stored, shown *excelize.Rows
	row           int64
	maxCells      int
	merger        merger
	hidden        []int64
}

var shownAsText = regexp.MustCompile(`(?i)\d[-/:]\d|\d\.\d+\.\d|\d ?[UJBDER*]+$|^(true|false|n\.?d\.?)$|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)

func (s *sheetScanner) next() (record, error) {
	for s.stored.Next() && s.shown.Next() {
		if s.row++; s.row > excelize.TotalRows {
			return record{}, damaged(excelize.ErrMaxRows)
		}
		isHidden := s.stored.GetRowOpts().Hidden
		cells, errStored := s.stored.Columns(excelize.Options{RawCellValue: true})
		shown, errShown := s.shown.Columns()
		if err := errors.Join(errStored, errShown); err != nil {
			return record{}, damaged(err)
		}
		for j := range cells {
			if j < len(shown) && shown[j] != cells[j] {
				cells[j] = reconcile(cells[j], strings.TrimSpace(shown[j]))
			}
			cells[j] = strings.TrimSpace(cells[j])
		}
		if cells = slices.Clip(trimEmpty(cells)); len(cells) > s.maxCells {
			return record{}, delimited.TooWide("row", s.row, s.maxCells)
		}
		if r := s.merger.fill(record{s.row, cells}); len(r.cells) > 0 {
			if isHidden {
				s.hidden = append(s.hidden, s.row)
			}
			return r, nil
		}
	}
	if err := s.stored.Error(); err != nil {
		return record{}, damaged(err)
	}
	return record{}, nil
}

func reconcile(stored, shown string) string {
	switch {
	case strings.HasPrefix(shown, "<"), strings.HasPrefix(shown, ">"):
		return shown[:1] + strings.TrimLeft(stored, "<>-")
	case shownAsText.MatchString(shown):
		return shown
	}
	return stored
}
