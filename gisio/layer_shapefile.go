package gisio

import (
	"archive/zip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// shapefileParts are the extensions that are read. The first three must be there.
var shapefileParts = []string{".shp", ".shx", ".dbf", ".prj", ".cpg"}

// findParts returns the index in names of each part of the shapefile shp, by extension.
func findParts(shp string, names []string) (map[string]int, error) {
	stem := strings.TrimSuffix(shp, path.Ext(shp))
	parts := map[string]int{".shp": slices.Index(names, shp)}
	for i, extension := range shapefileParts[1:] {
		at := slices.Index(names, stem+extension)
		if at < 0 {
			at = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, stem+extension) })
		}
		if at >= 0 {
			parts[extension] = at
		} else if i < 2 {
			return nil, fmt.Errorf("its part %s is missing: a shapefile needs its .shp, .shx and .dbf files side by side", path.Base(stem)+extension)
		}
	}
	return parts, nil
}

func (r *layerReader) loadShapefile(shp string) error {
	folder, base := filepath.Split(shp)
	entries, err := os.ReadDir(folder)
	if err != nil {
		return fmt.Errorf("cannot look for its other parts (%w): check the folder's permissions", err)
	}
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	if !slices.Contains(names, base) { // typed in another case, where the disk allows that
		names = append(names, base)
	}
	parts, err := findParts(base, names)
	if err != nil {
		return err
	}
	r.Files = nil
	openers, direct := map[string]opener{}, true
	for _, extension := range shapefileParts {
		if at, ok := parts[extension]; ok {
			file := filepath.Join(filepath.Dir(r.Path), names[at])
			if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
				return fmt.Errorf("its part %s is not an ordinary file: copy the shapefile again", names[at])
			}
			r.Files = append(r.Files, file)
			openers[extension] = func() (io.ReadCloser, error) { return os.Open(file) }
			// GDAL looks for the same stem, with the extension all in one case.
			suffix := strings.TrimPrefix(names[at], strings.TrimSuffix(base, path.Ext(base)))
			direct = direct && (suffix == extension || suffix == strings.ToUpper(extension))
		}
	}
	if err := checkRecordCounts(openers); err != nil {
		return err
	}
	if direct {
		return r.loadDataset(shp, shapefileDriver)
	}
	return r.loadCopies([]shapefileCopy{{name: strings.TrimSuffix(base, path.Ext(base)), parts: openers}})
}

// checkRecordCounts catches a .dbf file that was edited on its own, as in a
// spreadsheet. GDAL would pair shapes with the wrong rows and drop the rest.
func checkRecordCounts(parts map[string]opener) error {
	var shx, dbf [28]byte
	for extension, header := range map[string][]byte{".shx": shx[:], ".dbf": dbf[:]} {
		part, err := parts[extension]()
		if err == nil {
			_, err = io.ReadFull(part, header)
			err = errors.Join(err, part.Close())
		}
		if err != nil {
			return fmt.Errorf("cannot read its %s part (%w): copy or export it again", extension, err)
		}
	}
	// The index gives its length in 16-bit words: 50 of header, and 4 for each shape.
	shapes := (int64(binary.BigEndian.Uint32(shx[24:])) - 50) / 4
	if rows := int64(binary.LittleEndian.Uint32(dbf[4:])); rows != shapes {
		return fmt.Errorf("it has %d shapes but its .dbf part has %d rows, so they no longer belong together: export it again", shapes, rows)
	}
	return nil
}

// openArchive opens a zip file that is within the limits. The sizes that it
// declares can be trusted: archive/zip fails an entry that outgrows its own.
func openArchive(file string) (*zip.ReadCloser, error) {
	archive, err := zip.OpenReader(file)
	if err != nil {
		return nil, fmt.Errorf("cannot open it (%w): it is damaged, has a password or is in another format, so save it again", err)
	}
	if err := checkArchive(archive.File); err != nil {
		return nil, errors.Join(err, archive.Close())
	}
	return archive, nil
}

func checkArchive(entries []*zip.File) error {
	if len(entries) > MaxArchiveEntries {
		return fmt.Errorf("its %d entries are over the limit of %d: pack only the data", len(entries), MaxArchiveEntries)
	}
	room := uint64(MaxArchiveBytes)
	for _, entry := range entries {
		if entry.UncompressedSize64 > room {
			return fmt.Errorf("unpacked, it is over the limit of %d bytes: give the data as a GeoPackage", uint64(MaxArchiveBytes))
		}
		room -= entry.UncompressedSize64
		if name := path.Clean(entryName(entry)); !fs.ValidPath(strings.ToValidUTF8(name, "_")) {
			return fmt.Errorf("its entry %.80q points outside the archive: pack the files again", entry.Name)
		}
	}
	return nil
}

func entryName(entry *zip.File) string { return strings.ReplaceAll(entry.Name, `\`, "/") }

func (r *layerReader) loadZip(file string) error {
	archive, err := openArchive(file)
	if err != nil {
		return err
	}
	defer archive.Close() //nolint:errcheck // only read
	names := make([]string, len(archive.File))
	for i, entry := range archive.File {
		names[i] = entryName(entry)
	}
	var shapefiles []shapefileCopy
	fewestRows := math.MaxInt
	for _, name := range names {
		// macOS adds a "._" twin of each file.
		if !strings.EqualFold(path.Ext(name), ".shp") || strings.HasPrefix(path.Base(name), "._") {
			continue
		}
		parts, err := findParts(name, names)
		if err != nil {
			return err
		}
		shapefile := shapefileCopy{name: strings.TrimSuffix(name, path.Ext(name)), parts: map[string]opener{}}
		for extension, at := range parts {
			shapefile.parts[extension] = archive.File[at].Open
		}
		// The index has a header of 100 bytes, and 8 for each row.
		fewestRows = min(fewestRows, (int(archive.File[parts[".shx"]].UncompressedSize64)-100)/8) //nolint:gosec // at most MaxArchiveBytes
		shapefiles = append(shapefiles, shapefile)
	}
	if len(shapefiles) == 0 {
		return r.loadZippedGeodatabase(archive.File)
	}
	if err := datasetLimits.Check(fewestRows, 0, 0); err != nil {
		return tooLarge(err) // whichever is meant, and before any is unpacked
	}
	return r.loadCopies(shapefiles)
}

type opener = func() (io.ReadCloser, error)

// shapefileCopy is a shapefile that GDAL cannot read where it is.
type shapefileCopy struct {
	name  string
	parts map[string]opener // by extension
}

// loadCopies reads one of the shapefiles from a temporary folder. The copies
// are named by number, so no name from an archive ever reaches the disk.
func (r *layerReader) loadCopies(shapefiles []shapefileCopy) error {
	folder, remove, err := privateFolder()
	if err != nil {
		return err
	}
	defer remove()
	stem := func(i int) string { return filepath.Join(folder, fmt.Sprint(i)) }
	choices := make([]choice, len(shapefiles))
	for i, shapefile := range shapefiles {
		for extension, open := range shapefile.parts {
			if err := copyPart(stem(i)+extension, open); err != nil {
				return err
			}
		}
		choices[i] = choice{shapefile.name, r.fitsShapefile(stem(i) + ".shp")}
		if path.Base(shapefile.name) == r.options.Layer {
			choices[i].name = r.options.Layer
		}
	}
	chosen, err := r.choose(choices)
	if err != nil {
		return err
	}
	if err := checkRecordCounts(shapefiles[chosen].parts); err != nil {
		return err
	}
	r.options.Layer = ""
	return r.loadDataset(stem(chosen)+".shp", shapefileDriver)
}

func (r *layerReader) fitsShapefile(shp string) bool {
	dataset, _, err := gdal.OpenVector(shp, shapefileDriver)
	if err != nil {
		return true // it may be the one meant, so it is not passed over in silence
	}
	defer dataset.Close()
	return slices.ContainsFunc(dataset.Layers(), func(l gdal.LayerInfo) bool { return r.shape.takes(l.Dimensions) })
}

func copyPart(target string, open opener) error {
	source, err := open()
	if err == nil {
		defer source.Close() //nolint:errcheck // only read
		err = createFile(target, func(w io.Writer) error {
			_, err := io.Copy(w, source)
			return err
		})
	}
	var failure *fs.PathError
	switch {
	case err == nil:
		return nil
	case errors.As(err, &failure) && failure.Path == target:
		return machineError{err}
	}
	return fmt.Errorf("cannot read its %s part (%w): copy or pack it again, with no password", filepath.Ext(target), err)
}
