package watch

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// doubtFactor lengthens the settling time of a drop that may or may not be whole.
const doubtFactor = 5

// leastTableDoubt is the shortest such wait for a table, however short the settling time.
const leastTableDoubt = 10 * time.Second

var mapInfoParts = map[string][]string{".tab": {".dat", ".map", ".id"}, ".mif": {".mid"}}

// verdict says how long a drop must lie unchanged, and what happens then.
type verdict struct {
	wait time.Duration
	// why explains a wait that is longer than usual.
	why string
	// failure is nil if the drop is then to be mapped.
	failure error
}

// judge tells from a drop's own headers and ends whether all of it has come.
func judge(d *drop, c contents, r rules) verdict {
	long := max(r.settle, r.partWait)
	lacks := func(what string) verdict {
		return verdict{long, what, fmt.Errorf("%s, and nothing more came in %v: copy all of it again", what, long)}
	}
	doubt := func(why string) verdict { return verdict{wait: min(doubtFactor*r.settle, long), why: why} }
	path, err := c.samples()
	if errors.Is(err, errNoSamples) {
		if slices.ContainsFunc(c.files, func(file string) bool { return hasSuffix(file, shapefileSuffixes...) }) {
			return lacks("the shapefile's .shp part is missing")
		} else if slices.ContainsFunc(c.files, func(file string) bool { return hasSuffix(file, ".mid", ".map", ".id", ".ind") }) {
			return lacks("the MapInfo table's .tab or .mif part is missing")
		} else if len(c.files) != 1 || filepath.Base(c.files[0]) != d.entries[0] { // a folder that is still filling
			return verdict{long, "it holds no samples yet", err}
		}
	}
	if err != nil {
		return verdict{wait: r.settle, failure: err}
	}
	parts := []string{path}
	if hasSuffix(path, ".shp") {
		for _, suffix := range []string{".shx", ".dbf"} {
			if parts = append(parts, c.sibling(path, suffix)); slices.Contains(parts, "") {
				return lacks("the shapefile's " + suffix + " part is missing")
			}
		}
		for _, suffix := range []string{".prj", ".cpg"} {
			if part := c.sibling(path, suffix); part != "" {
				parts = append(parts, part)
			}
		}
	}
	for _, suffix := range mapInfoParts[suffixOf(path)] {
		if c.sibling(path, suffix) == "" && (suffix != ".dat" || c.sibling(path, ".dbf") == "") {
			return lacks("the MapInfo table's " + suffix + " part is missing")
		}
	}
	unsure := ""
	for _, part := range parts {
		switch endOf(part) {
		case cut:
			return lacks(filepath.Base(part) + " is empty or cut short")
		case doubtful:
			unsure = filepath.Base(part) + " may be cut short"
		}
	}
	switch {
	case d.awaited+c.busy != "":
		return verdict{wait: long, why: "a program is still at work on it, going by " + d.awaited + c.busy}
	case c.sibling(path, ".gpkg-wal")+c.sibling(path, ".gpkg-journal") != "":
		return verdict{wait: long, why: "a program still has the GeoPackage open"}
	case unsure != "" && hasSuffix(path, tableSuffixes...):
		return verdict{wait: min(max(doubtFactor*r.settle, leastTableDoubt), long), why: unsure}
	case unsure != "":
		return doubt(unsure)
	case hasSuffix(path, ".shp") && c.sibling(path, ".prj") == "" && !r.hasCRS:
		return doubt("the shapefile has no .prj part")
	}
	return verdict{wait: r.settle}
}

type ending int

const (
	// sound is also said of a file in another format than its name claims, which the job will refuse.
	sound ending = iota
	doubtful
	cut
)

func cutIf(short bool) ending {
	if short {
		return cut
	}
	return sound
}

func endOf(path string) ending {
	file, err := openPlain(path)
	if err != nil {
		return doubtful
	}
	defer file.Close() //nolint:errcheck // only read
	info, err := file.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return doubtful
	}
	size := info.Size()
	head, tail := readAt(file, 0, 100), readAt(file, max(0, size-1<<16), 1<<16)
	starts := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic[:min(len(magic), len(head))])) }
	switch suffix := suffixOf(path); {
	case size == 0 && suffix == ".cpg":
		return doubtful
	case len(bytes.Trim(head, "\x00")) == 0: // empty, or given its full size before the copy began
		return cut
	case suffix == ".cpg":
		return sound
	case suffix == ".shp" || suffix == ".shx":
		return cutIf(starts("\x00\x00\x27\x0a") && (len(head) < 100 || 2*int64(binary.BigEndian.Uint32(head[24:])) > size))
	case suffix == ".dbf":
		le := binary.LittleEndian
		return cutIf(len(head) < 32 || int64(le.Uint16(head[8:]))+int64(le.Uint32(head[4:]))*int64(le.Uint16(head[10:])) > size)
	case suffix == ".prj":
		return cutIf(bytes.Count(tail, []byte("[")) > bytes.Count(tail, []byte("]")))
	case suffix == ".gpkg":
		return cutIf(starts("SQLite format 3") && (len(head) < 100 || databaseSize(head) > size))
	case suffix == ".zip" || suffix == ".xlsx" || suffix == ".xlsm" || suffix == ".kmz" || suffix == ".ods":
		return cutIf(starts("PK") && !hasDirectory(file, size, tail))
	case suffix == ".geojson" || suffix == ".json":
		return cutIf(starts("{") && !bytes.HasSuffix(bytes.TrimSpace(tail), []byte("}")))
	case suffix == ".kml" || suffix == ".gpx" || suffix == ".gml":
		return endOfXML(tail)
	case suffix == ".dxf":
		return cutIf(!bytes.Contains(tail[max(0, len(tail)-64):], []byte("EOF")))
	case suffix == ".tab" || suffix == ".mif" || suffix == ".xls":
		return doubtful // nothing marks their end, or that of their parts
	case suffix == ".fgb":
		return sound
	}
	return endOfTable(tail)
}

// endOfXML can be sure only of the usual root elements.
func endOfXML(tail []byte) ending {
	text := strings.TrimSpace(strings.ReplaceAll(string(tail), "\x00", ""))
	switch {
	case !hasSuffix(text, ">"):
		return cut
	case hasSuffix(text, "kml>", "gpx>", "collection>"):
		return sound
	}
	return doubtful
}

func readAt(file *os.File, offset int64, n int) []byte {
	buffer := make([]byte, n)
	n, _ = file.ReadAt(buffer, offset) // what could not be read counts as not yet there
	return buffer[:n]
}

// hasDirectory looks for the record that ends a zip file. Only a small archive is
// parsed, so that a hostile one cannot fill the daemon's memory.
func hasDirectory(file *os.File, size int64, tail []byte) bool {
	if size > 1<<20 {
		at := bytes.LastIndex(tail, []byte("PK\x05\x06"))
		return at >= 0 && len(tail)-at >= 22
	}
	_, err := zip.NewReader(file, size)
	return err == nil || errors.Is(err, zip.ErrInsecurePath)
}

// databaseSize is the page size times the page count in an SQLite header.
func databaseSize(head []byte) int64 {
	page := int64(binary.BigEndian.Uint16(head[16:]))
	if page == 1 {
		page = 1 << 16
	}
	return page * int64(binary.BigEndian.Uint32(head[28:]))
}

// endOfTable calls a table cut if its last line has no line end and also fewer
// cells than each of the two before it. With one of those signs, it cannot tell.
func endOfTable(tail []byte) ending {
	if bytes.HasSuffix(tail, make([]byte, 4)) {
		return cut
	}
	text := plainText(tail)
	open, short := !hasSuffix(text, "\n", "\r"), false
	if lines := linesOf(text); len(lines) >= 2 {
		n := len(lines)
		separator := separatorOf(lines[n-2])
		count := func(back int) int { return len(cellsOf(lines[max(0, n-back)], separator)) }
		short = count(1) < min(count(2), count(3))
		if open && short && n >= 3 && separator != ' ' {
			return cut
		}
	}
	if open || short {
		return doubtful
	}
	return sound
}
