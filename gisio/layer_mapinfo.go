package gisio

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// mapInfoParts are the other files of a table, by the extension of its main one.
var mapInfoParts = map[string][]string{".tab": {".dat", ".dbf", ".map", ".id"}, ".mif": {".mid"}}

// loadMapInfo reads copies, so that GDAL finds only the parts that were checked.
func (r *layerReader) loadMapInfo(path string) error {
	kind := strings.ToLower(filepath.Ext(path))
	if kind == ".tab" {
		if err := checkTab(path); err != nil {
			return err
		}
	}
	parts, err := r.findMapInfoParts(path, kind)
	if err != nil {
		return err
	}
	lacking := ""
	switch {
	case kind == ".mif" && parts[".mid"] == nil:
		lacking = ".mid"
	case kind == ".tab" && parts[".dat"] == nil && parts[".dbf"] == nil:
		lacking = ".dat"
	case parts[".map"] == nil && parts[".id"] != nil:
		lacking = ".map"
	case parts[".map"] != nil && parts[".id"] == nil:
		lacking = ".id"
	}
	if lacking != "" {
		return fmt.Errorf("its part %s is missing: keep a MapInfo table's files side by side", stemOf(path)+lacking)
	}
	return withCopies(parts, func(stem string) error {
		return r.loadDatasets([]datasetFile{{stem + kind, stemOf(path)}}, mapInfoDriver)
	})
}

func (l *Layer) findMapInfoParts(path, kind string) (map[string]opener, error) {
	entries, err := os.ReadDir(filepath.Dir(path))
	if err != nil {
		return nil, fmt.Errorf("cannot look for its other parts (%w): check the folder's permissions", err)
	}
	parts := map[string]opener{kind: fileOpener(path)}
	for _, extension := range mapInfoParts[kind] {
		name := stemOf(path) + extension
		at := slices.IndexFunc(entries, func(e fs.DirEntry) bool { return stemOf(e.Name()) == stemOf(path) && hasExtension(e.Name(), extension) })
		if at < 0 {
			at = slices.IndexFunc(entries, func(e fs.DirEntry) bool { return strings.EqualFold(e.Name(), name) })
		}
		if at < 0 {
			continue
		}
		file := filepath.Join(filepath.Dir(l.Path), entries[at].Name())
		if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
			return nil, fmt.Errorf("its part %s is not an ordinary file: copy the table again", name)
		} else if info.Size() > MaxArchiveBytes {
			return nil, tooLarge(fmt.Errorf("its part %s is over the limit of %d bytes", name, int64(MaxArchiveBytes)))
		}
		parts[extension], l.Files = fileOpener(file), append(l.Files, file)
	}
	return parts, nil
}

var (
	// GDAL opens the tables that these name, wherever they are.
	tabOfTables = regexp.MustCompile(`(?i)(^|[\r\n])[\s\v]*(create view|open table|"\\IsSeamless" = "TRUE")`)
	tabHeader   = regexp.MustCompile(`(?i)!table`)
)

func checkTab(path string) error {
	const maxBytes = 1 << 20 // it only lists the fields
	notMapInfo := errors.New("it is not a MapInfo table: if it is text with tabs, rename it to .tsv")
	if info, err := os.Stat(path); err == nil && info.Size() > maxBytes {
		return notMapInfo
	}
	text, err := os.ReadFile(path)
	switch {
	case err != nil:
		return unreadable(err)
	case tabOfTables.Match(text):
		return errors.New("it is a view or a seamless table, which names other files, and those are never read: save a copy as a plain table")
	case !tabHeader.Match(text):
		return notMapInfo
	}
	return nil
}
