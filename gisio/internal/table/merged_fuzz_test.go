package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"io"
	"os"
	"path/filepath"
	"testing"
)

func FuzzMergedCells(f *testing.F) {
	const someSheet, someBook = `<mergeCells><mergeCell ref="A2:A3"/><mergeCell ref="C5:B1"/></mergeCells>`, `<w><sheets><sheet name="s" id="1"/></sheets></w>`
	f.Add(someSheet, someBook)
	path := filepath.Join(f.TempDir(), "book.xlsx")
	f.Fuzz(func(t *testing.T, sheet, book string) {
		var data bytes.Buffer
		archive := zip.NewWriter(&data)
		for name, text := range map[string]string{
			"_rels/.rels": `<Relationships><Relationship Type="a/officeDocument" Target="book.xml"/></Relationships>`, "book.xml": book,
			"_rels/book.xml.rels": `<Relationships><Relationship Id="1" Target="sheet.xml"/></Relationships>`, "sheet.xml": sheet,
		} {
			part, _ := archive.CreateHeader(&zip.FileHeader{Name: name})
			_, _ = io.WriteString(part, text) // memory cannot fail
		}
		if err := errors.Join(archive.Close(), os.WriteFile(path, data.Bytes(), 0o666)); err != nil {
			t.Fatal(err)
		}
		spans, err := readSpans(path, "s", small)
		if sheet == someSheet && book == someBook && len(spans) != 2 {
			t.Fatal(spans, err)
		}
		m := merger{waiting: spans}
		for row := range int64(6) {
			if r := m.fill(record{row + 1, []string{"", "a"}}); r.cells[1] != "a" {
				t.Errorf("a filled cell became %q", r.cells[1])
			}
		}
	})
}
