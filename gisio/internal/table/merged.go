package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// span is the first column of a merged cell that covers several rows.
type span struct {
	column      int // from 0
	top, bottom int64
	value       string
}

// merger repeats merged cells in the rows that they cover.
type merger struct {
	waiting []span // in order of their top rows
	open    []span // by column
	filled  []int64
}

// fill takes each row in turn. A blank one stays blank, since there the merging
// only makes the row above it taller.
func (m *merger) fill(r record) record {
	for ; len(m.waiting) > 0 && m.waiting[0].top <= r.line; m.waiting = m.waiting[1:] {
		s := m.waiting[0]
		if s.value = r.at(s.column); s.top == r.line && s.value != "" {
			m.open = append(m.open, make([]span, max(0, s.column+1-len(m.open)))...)
			m.open[s.column] = s
		}
	}
	if len(r.cells) == 0 {
		return r
	}
	changed := false
	for j, s := range m.open {
		if r.line <= s.bottom && r.at(j) == "" {
			r.cells = append(r.cells, make([]string, max(0, j+1-len(r.cells)))...)
			r.cells[j], changed = s.value, true
		}
	}
	if changed {
		m.filled = append(m.filled, r.line)
	}
	return r
}

var mergeTag = regexp.MustCompile(`<(?:\w+:)?mergeCell\s[^>]*ref\s*=\s*["']([$\w]+):([$\w]+)["']`)

// readSpans finds a sheet's merged cells. excelize would load the whole sheet
// for that, and compare every merged cell with every other.
func readSpans(file, sheet string, options Options) ([]span, error) {
	archive, err := zip.OpenReader(file)
	if err != nil {
		return nil, err
	}
	defer archive.Close() //nolint:errcheck // only read
	part, err := openSheet(&archive.Reader, sheet)
	if err != nil {
		return nil, err
	}
	defer part.Close() //nolint:errcheck // only read

	var spans []span
	for tags := bufio.NewReader(part); ; {
		tag, err := tags.ReadSlice('>')
		if errors.Is(err, io.EOF) {
			slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.top, b.top) })
			return spans, nil
		} else if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return nil, err
		}
		if !bytes.Contains(tag, []byte("mergeCell")) {
			continue
		}
		match := mergeTag.FindSubmatch(tag)
		if match == nil {
			continue
		}
		left, top, errFirst := excelize.CellNameToCoordinates(string(match[1]))
		right, bottom, errLast := excelize.CellNameToCoordinates(string(match[2]))
		if err := errors.Join(errFirst, errLast); err != nil {
			return nil, err
		}
		if top != bottom {
			spans = append(spans, span{column: min(left, right) - 1, top: int64(min(top, bottom)), bottom: int64(max(top, bottom))})
		}
		if len(spans) > options.MaxRows {
			return nil, fmt.Errorf("it has over %d merged cells", options.MaxRows)
		}
	}
}

type relationship struct {
	ID     string `xml:"Id,attr"`
	Type   string `xml:",attr"`
	Target string `xml:",attr"`
}

// openSheet follows the links from the archive to its workbook, and on to a sheet.
func openSheet(archive *zip.Reader, name string) (io.ReadCloser, error) {
	bookPath, err := follow(archive, "", func(r relationship) bool { return strings.HasSuffix(r.Type, "/officeDocument") })
	if err != nil {
		return nil, err
	}
	var book struct {
		Sheets []struct {
			Name string `xml:"name,attr"`
			ID   string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}
	if err := decodePart(archive, bookPath, &book); err != nil {
		return nil, err
	}
	id := ""
	for _, sheet := range book.Sheets {
		if sheet.Name == name {
			id = sheet.ID
		}
	}
	sheetPath, err := follow(archive, bookPath, func(r relationship) bool { return r.ID == id })
	if err != nil {
		return nil, err
	}
	return openPart(archive, sheetPath)
}

// follow returns the part that a link from another part leads to.
func follow(archive *zip.Reader, from string, wanted func(relationship) bool) (string, error) {
	folder, file := path.Split(from)
	var links struct{ Relationship []relationship }
	if err := decodePart(archive, folder+"_rels/"+file+".rels", &links); err != nil {
		return "", err
	}
	i := slices.IndexFunc(links.Relationship, wanted)
	if i < 0 {
		return "", errors.New("a link between its parts is missing")
	}
	target := strings.ReplaceAll(links.Relationship[i].Target, `\`, "/")
	if rooted, ok := strings.CutPrefix(target, "/"); ok {
		return rooted, nil
	}
	return path.Join(folder, target), nil
}

func decodePart(archive *zip.Reader, name string, into any) error {
	part, err := openPart(archive, name)
	if err != nil {
		return err
	}
	defer part.Close() //nolint:errcheck // only read
	return xml.NewDecoder(part).Decode(into)
}

func openPart(archive *zip.Reader, name string) (io.ReadCloser, error) {
	for _, file := range archive.File {
		if strings.EqualFold(strings.ReplaceAll(file.Name, `\`, "/"), name) {
			return file.Open()
		}
	}
	return nil, fmt.Errorf("its part %.80q is missing", name)
}
