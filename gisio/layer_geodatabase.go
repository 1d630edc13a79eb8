package gisio

import (
	"archive/zip"
	"errors"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"strings"
)

// geodatabaseTable matches the files that hold a File Geodatabase's data. The
// rest are indexes, and locks that come and go.
var geodatabaseTable = regexp.MustCompile(`(?i)^a[0-9a-f]{8}\.gdbtabl[ex](\.cdf|\.sdc)?$`)

func (r *layerReader) loadGeodatabase(folder string) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return fmt.Errorf("cannot list it (%w): give the folder of a File Geodatabase", err)
	}
	if len(entries) > MaxArchiveEntries {
		return fmt.Errorf("its %d files are over the limit of %d: export the layer to a GeoPackage", len(entries), MaxArchiveEntries)
	}
	r.Files = nil
	for _, entry := range entries {
		if !entry.Type().IsRegular() && !entry.IsDir() {
			return fmt.Errorf("its part %s is not an ordinary file: copy the geodatabase again", entry.Name())
		}
		if geodatabaseTable.MatchString(entry.Name()) {
			r.Files = append(r.Files, filepath.Join(r.Path, entry.Name()))
		}
	}
	return r.loadDataset(folder, geodatabaseDriver)
}

// loadZippedGeodatabase unpacks the tables alone, whose names are plain.
func (r *layerReader) loadZippedGeodatabase(entries []*zip.File) error {
	tables, home := map[string]opener{}, ""
	for _, entry := range entries {
		folder, name := path.Split(entryName(entry))
		if !geodatabaseTable.MatchString(name) {
			continue
		}
		if len(tables) > 0 && folder != home {
			return fmt.Errorf("it holds several geodatabases, such as %.80q and %.80q: unpack it, and give one", home, folder)
		}
		tables[strings.ToLower(name)], home = entry.Open, folder
	}
	if len(tables) == 0 {
		return errors.New("it holds no shapefile or File Geodatabase: unpack it, and give the file itself")
	}
	folder, remove, err := privateFolder()
	if err != nil {
		return err
	}
	defer remove()
	folder = filepath.Join(folder, "copy.gdb")
	if err := os.Mkdir(folder, 0o700); err != nil {
		return machineError{err}
	}
	for name, open := range tables {
		if err := copyPart(filepath.Join(folder, name), open); err != nil {
			return err
		}
	}
	return r.loadDataset(folder, geodatabaseDriver)
}
