package table

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

var small = Options{IsHeader: func(cells []string) bool { return slices.Contains(cells, "x") }, MaxRows: 200, MaxColumns: 20, MaxCells: 1000}

func TestLimits(t *testing.T) {
	for want, text := range map[string]string{
		"200 rows":   "x,y\n" + strings.Repeat("1,2\n", 201),
		"1000 cells": "x" + strings.Repeat(",a", 19) + "\n" + strings.Repeat("1\n", 51),
		"20 columns": "x,y\n1" + strings.Repeat(",2", 20),
	} {
		if _, err := ReadText([]byte(text), small); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want the limit of %s", err, want)
		}
	}
}

func FuzzReadText(f *testing.F) {
	for _, seed := range []string{
		"x,y\n1,2\n", "title\r\rx;y;\rm;m\r1,5;2,5;\r", "\xff\xfex\x00\t\x00y\x00", "x y\n 1  2\n", "x,y\n\"a\nb\",\"\"\"\"\n",
		"id;wkt\n1;POLYGON((0 0,1 0,1 1,0 0))", "x,\xb5\n1\nsee the notes", "\"",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := ReadText(data, small)
		if err != nil {
			return
		}
		if len(table.Names) != len(table.Columns) || len(table.Styles) != len(table.Columns) || !slices.IsSorted(table.Lines) {
			t.Fatalf("inconsistent table %+v", table)
		}
		for _, column := range table.Columns {
			if len(column) != len(table.Lines) || !utf8.ValidString(strings.Join(column, "")) {
				t.Fatalf("column %q for %d rows", column, len(table.Lines))
			}
		}
	})
}

// Whatever encoding/csv writes comes back, with any delimiter.
func FuzzQuoting(f *testing.F) {
	f.Add(`5" core, "wet"`, uint8(0))
	f.Add("two\nlines;x", uint8(1))
	f.Fuzz(func(t *testing.T, cell string, delimiter uint8) {
		if !utf8.ValidString(cell) || strings.ContainsAny(cell, "\r\x00") {
			return
		}
		var data bytes.Buffer
		w := csv.NewWriter(&data)
		w.Comma = rune(",;\t|"[delimiter%4])
		if err := w.WriteAll([][]string{{"x", "note", "y"}, {"1", cell, "2"}}); err != nil {
			t.Fatal(err)
		}
		options := small
		options.IsHeader = func(cells []string) bool { return slices.Equal(cells, []string{"x", "note", "y"}) }
		table, err := ReadText(data.Bytes(), options)
		if err != nil || !slices.Equal(table.Columns[1], []string{strings.TrimSpace(cell)}) {
			t.Fatalf("%q read as %+v, %v", data.String(), table, err)
		}
	})
}
