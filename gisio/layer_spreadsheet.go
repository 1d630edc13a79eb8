package gisio

import (
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// loadSpreadsheet reads .xls and .ods by way of a temporary .xlsx file, so that
// all workbooks have one set of rules for headers and cells.
func (r *layerReader) loadSpreadsheet(path string, size int64) error {
	driver, unseen, err := xlsDriver, "formulas, merged cells", checkDocumentSize(size)
	if hasExtension(path, ".ods") {
		driver, unseen, err = odsDriver, "merged cells", checkODS(path)
	}
	if err != nil {
		return err
	}
	extension := strings.ToLower(filepath.Ext(path))
	r.warnf("only stored values are read from %s: if it has %s, hidden rows, or a < that only a cell's format shows, save it as .xlsx", extension, unseen)
	return withCopies(map[string]opener{extension: fileOpener(path)}, func(stem string) error {
		if err := r.convertSpreadsheet(stem+extension, driver, stem+".xlsx"); err != nil {
			return err
		}
		return r.loadWorkbook(stem + ".xlsx")
	})
}

func checkODS(path string) error {
	archive, err := openArchive(path)
	if err != nil {
		return err
	}
	defer archive.Close() //nolint:errcheck // only read
	for _, entry := range archive.File {
		if name := strings.ToLower(filepath.Base(entryName(entry))); name == "content.xml" || name == "settings.xml" {
			if err := errors.Join(checkDocumentSize(entry.FileInfo().Size()), checkProlog(entry.Open)); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *layerReader) convertSpreadsheet(source, driver, target string) error {
	dataset, warnings, err := openDataset(source, driver)
	if err != nil {
		return err
	}
	defer dataset.Close()
	book := excelize.NewFile()
	defer book.Close() //nolint:errcheck // saved, or given up
	limits, wanted := datasetLimits, r.options.Layer
	for i, layer := range dataset.Layers() {
		cells, reading, err := dataset.Read(i, limits)
		if errors.As(err, new(gdal.LimitError)) {
			return tooLarge(err)
		} else if err != nil {
			return unreadableAs(driver, err)
		}
		limits.Cells -= len(cells.IDs) * len(cells.Columns)
		warnings = append(warnings, reading...)
		name, err := addSheet(book, i, layer.Name)
		if err == nil {
			err = fillSheet(book, name, cells)
		}
		if err != nil {
			return fmt.Errorf("cannot read sheet %q (%w): save it as CSV", layer.Name, err)
		}
		if layer.Name == wanted {
			r.options.Layer = name
		}
	}
	for _, warning := range slices.Compact(warnings) {
		r.warnf("GDAL warns: %s; open the file to check it", warning)
	}
	if err := book.SaveAs(target); err != nil {
		return machineError{err}
	}
	return nil
}

var unfitForSheetName = regexp.MustCompile(`[:\\/?*\[\]]|^'|'$`)

// addSheet adds a sheet under the nearest name that .xlsx allows.
func addSheet(book *excelize.File, index int, name string) (string, error) {
	name = unfitForSheetName.ReplaceAllString(fmt.Sprintf("%.31s", name), "_")
	if at, err := book.GetSheetIndex(name); err != nil || at >= 0 && index > 0 {
		name = fmt.Sprintf("%.24s (%d)", name, index+1)
	}
	if index == 0 {
		return name, book.SetSheetName(book.GetSheetName(0), name)
	}
	_, err := book.NewSheet(name)
	return name, err
}

func fillSheet(book *excelize.File, name string, cells *gdal.Features) error {
	sheet, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	for i, id := range cells.IDs {
		row := make([]any, len(cells.Columns))
		for j, column := range cells.Columns {
			if text := (Field{column: column}).Text(i); utf8.RuneCountInString(text) > excelize.TotalCellChars {
				return fmt.Errorf("row %d has a cell of over %d characters", id, excelize.TotalCellChars)
			} else if text != "" {
				row[j] = text
			}
		}
		// A feature's id is the number of its row.
		if err := sheet.SetRow(fmt.Sprint("A", id), row); err != nil {
			return err
		}
	}
	return sheet.Flush()
}
