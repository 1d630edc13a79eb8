package watch

import (
	"errors"
	"fmt"
	"hash/fnv"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

const (
	maxDropFiles   = 10_000
	maxSuffixBytes = 20
	// geodatabaseCatalog is the file that every File Geodatabase has.
	geodatabaseCatalog = ".gdb" + string(filepath.Separator) + "a00000001.gdbtable"
)

var (
	sampleSuffixes = []string{".shp", ".zip", ".gpkg", ".geojson", ".fgb", ".csv", ".tsv", ".xlsx", ".xlsm", ".ags"}
	// exchangeSuffixes yield to those above, beside which they are mostly a plan or a copy.
	exchangeSuffixes = []string{".kml", ".kmz", ".gpx", ".gml", ".dxf", ".tab", ".mif", ".xls", ".ods", geodatabaseCatalog}
	// vagueSuffixes are read too, but beside other samples they are taken for notes.
	vagueSuffixes     = []string{".txt", ".dat", ".json"}
	shapefileSuffixes = []string{".shp", ".shx", ".dbf", ".prj", ".cpg", ".sbn", ".sbx", ".qix", ".qpj", ".qmd", ".shp.xml"}
	tableSuffixes     = []string{".csv", ".tsv", ".txt", ".dat"}
	journalSuffixes   = []string{".gpkg-wal", ".gpkg-shm", ".gpkg-journal"}
	temporarySuffixes = []string{".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".download", ".!sync", ".lock", ".swp", "~"}
)

// drop is the entries of a folder that belong together.
type drop struct {
	stem    string
	entries []string
	// awaited is a temporary or lock file that is named after the drop.
	awaited string
}

func suffixOf(name string) string { return strings.ToLower(filepath.Ext(name)) }

func hasSuffix(name string, suffixes ...string) bool {
	return slices.ContainsFunc(suffixes, func(s string) bool { return strings.HasSuffix(strings.ToLower(name), s) })
}

func stemOf(entry fs.DirEntry) string {
	name := entry.Name()
	switch {
	case entry.IsDir() && !hasSuffix(name, ".gdb") || len(filepath.Ext(name)) > maxSuffixBytes:
		return name
	case hasSuffix(name, ".shp.xml"):
		return name[:len(name)-len(".shp.xml")]
	}
	return strings.TrimSuffix(name, filepath.Ext(name))
}

// isLitter reports whether a name is that of a hidden, temporary or lock file.
func isLitter(name string) bool {
	return strings.HasPrefix(name, ".") || strings.HasPrefix(name, "~") || hasSuffix(name, temporarySuffixes...) ||
		slices.Contains([]string{"thumbs.db", "desktop.ini", "__macosx", "@eadir", "icon\r"}, strings.ToLower(name))
}

// isBusyWith reports whether litter stands for a file of the given stem that is
// being copied or edited, as .day.dbf.Xa81bQ, day.prj.part and ~$day.xlsx do.
func isBusyWith(litter, stem string) bool {
	if strings.HasPrefix(litter, "._") { // macOS leaves these for good
		return false
	}
	for _, prefix := range []string{"", ".", "~$", ".~lock.", ".syncthing.", "~syncthing~"} {
		if strings.HasPrefix(strings.ToLower(litter), prefix+strings.ToLower(stem)+".") {
			return !strings.HasSuffix(litter, "~")
		}
	}
	return false
}

// listDrops groups the entries of a folder, in the order of their names.
func listDrops(dir string) ([]*drop, error) {
	entries, err := os.ReadDir(dir)
	var drops []*drop
	var litter []string
	groups := map[string]*drop{}
	present := map[string]bool{}
	for _, entry := range entries {
		present[strings.ToLower(entry.Name())] = true
	}
	has := func(stem, suffix string) bool { return present[strings.ToLower(stem)+suffix] }
	for _, entry := range entries {
		name, stem := entry.Name(), stemOf(entry)
		if isLitter(name) {
			litter = append(litter, name)
			continue
		}
		key := name
		switch {
		case entry.IsDir():
		case hasSuffix(name, ".tab", ".map", ".id", ".ind"),
			hasSuffix(name, ".dat") && (has(stem, ".tab") || has(stem, ".map") || has(stem, ".id")),
			hasSuffix(name, ".dbf") && has(stem, ".tab") && !has(stem, ".shp"):
			key = strings.ToLower(stem) + "/tab"
		case hasSuffix(name, ".mif", ".mid"):
			key = strings.ToLower(stem) + "/mif"
		case hasSuffix(name, ".gml", ".xsd", ".gfs"):
			key = strings.ToLower(stem) + "/gml"
		case hasSuffix(name, shapefileSuffixes...):
			key = strings.ToLower(stem) + "/shp"
		case hasSuffix(name, journalSuffixes...) || hasSuffix(name, ".gpkg"):
			key = stem + "/gpkg"
		}
		// Where case tells files apart, day.shp and DAY.shp are two drops.
		if d := groups[key]; d == nil || d.part(strings.ToLower(name[len(stem):])) != "" {
			groups[key] = &drop{stem: stem}
			drops = append(drops, groups[key])
		}
		groups[key].entries = append(groups[key].entries, name)
	}
	for _, d := range drops {
		if i := slices.IndexFunc(litter, func(name string) bool { return isBusyWith(name, d.stem) }); i >= 0 {
			d.awaited = litter[i]
		}
	}
	return drops, err
}

// part returns the entry with the given suffix, or "".
func (d *drop) part(suffix string) string {
	for _, name := range d.entries {
		if hasSuffix(name, suffix) {
			return name
		}
	}
	return ""
}

// contents is what a look at a drop's files shows. None is opened, and no link is followed.
type contents struct {
	// files are the ordinary ones, and busy is one that a copy is still filling.
	files []string
	busy  string
	// signature changes when any file does.
	signature uint64
	changed   time.Time
	// refusal says why nothing of the drop may be read.
	refusal error
}

func survey(dir string, entries []string) contents {
	var c contents
	hash := fnv.New64a()
	visit := func(path string, entry fs.DirEntry, err error) error {
		var info fs.FileInfo
		if err == nil {
			info, err = entry.Info()
		}
		name, _ := filepath.Rel(dir, path)
		switch {
		case errors.Is(err, fs.ErrNotExist):
			return nil
		case err != nil:
			return fmt.Errorf("%s cannot be read (%w): check its permissions", name, errors.Unwrap(err))
		case info.IsDir() && isLitter(info.Name()):
			return fs.SkipDir
		case info.IsDir():
			return nil
		case !info.Mode().IsRegular():
			return fmt.Errorf("%s is a link, a pipe or a device, and those are never read: drop the file itself", name)
		case len(c.files) == maxDropFiles:
			return fmt.Errorf("it holds more than %d files: drop only the samples", maxDropFiles)
		case hasSuffix(name, "-shm") || hasSuffix(name, "-wal") && info.Size() == 0:
			return nil // merely reading a GeoPackage makes these
		case hasSuffix(name, temporarySuffixes...):
			c.busy = name
		case !isLitter(info.Name()):
			c.files = append(c.files, path)
		}
		// The name is left out, since a claim may change it.
		fmt.Fprintln(hash, info.Size(), info.ModTime().UnixNano())
		if at := changeTime(path, info); at.After(c.changed) {
			c.changed = at
		}
		return nil
	}
	for _, name := range entries {
		c.refusal = errors.Join(c.refusal, filepath.WalkDir(filepath.Join(dir, name), visit))
	}
	c.signature = hash.Sum64()
	return c
}

func surveyAll(dir string) contents { return survey(dir, namesIn(dir)) }

var errNoSamples = errors.New("it holds no file of samples: drop a shapefile, .zip, .gpkg, .geojson, .fgb, .kml, .kmz, .gpx, .gml, .dxf, .tab, .mif, .gdb, .ags, .csv, .tsv, .txt, .xlsx, .xls or .ods")

// samples returns the one file that holds the samples.
func (c contents) samples() (string, error) {
	if c.refusal != nil {
		return "", c.refusal
	}
	for _, suffixes := range [][]string{sampleSuffixes, exchangeSuffixes, vagueSuffixes} {
		found := slices.DeleteFunc(slices.Clone(c.files), func(path string) bool { return !hasSuffix(path, suffixes...) })
		for i, path := range found {
			if hasSuffix(path, geodatabaseCatalog) {
				found[i] = filepath.Dir(path)
			}
		}
		if len(found) > 1 {
			return "", fmt.Errorf("it holds several files of samples, such as %s and %s: drop each on its own", filepath.Base(found[0]), filepath.Base(found[1]))
		} else if len(found) == 1 {
			return found[0], nil
		}
	}
	return "", errNoSamples
}

// sibling returns the file that has the stem of path and the given suffix, or "".
func (c contents) sibling(path, suffix string) string {
	for _, file := range c.files {
		if strings.EqualFold(file, strings.TrimSuffix(path, filepath.Ext(path))+suffix) {
			return file
		}
	}
	return ""
}

// SamplesIn returns the one file of samples in a folder or below it.
func SamplesIn(dir string) (string, error) { return surveyAll(dir).samples() }
