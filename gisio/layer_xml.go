package gisio

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// checkProlog refuses a document type with any content. Only there can XML
// declare entities, which may name other files or swell without bound.
func checkProlog(open opener) error {
	file, err := open()
	if err != nil {
		return unreadable(err)
	}
	defer file.Close() //nolint:errcheck // only read
	decoder := xml.NewDecoder(transform.NewReader(io.LimitReader(file, 1<<20), unicode.BOMOverride(transform.Nop)))
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil } // markup is ASCII
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return unreadableAs("XML", err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			return nil
		case xml.CharData:
			if len(bytes.TrimSpace(token)) > 0 {
				return unreadableAs("XML", errors.New("it does not start with a tag"))
			}
		case xml.Directive:
			if bytes.ContainsAny(token, `["'`) {
				return errors.New("its <!DOCTYPE> declares entities or names another file, and those are never read: remove it, or export the file again")
			}
		}
	}
}

// loadGML reads a copy. Beside the original, GDAL would write a .gfs file, and
// would read a schema with all that it includes.
func (r *layerReader) loadGML(path string) error {
	if err := checkProlog(fileOpener(path)); err != nil {
		return err
	}
	err := withCopies(map[string]opener{".gml": fileOpener(path)}, func(stem string) error { return r.loadDataset(stem+".gml", gmlDriver) })
	for i := range r.Fields {
		r.Fields[i].untyped = true // no schema gave a type
	}
	return err
}

func (r *layerReader) loadGPX(path string) error {
	if err := checkProlog(fileOpener(path)); err != nil {
		return err
	}
	if err := r.loadDataset(path, gpxDriver); err != nil {
		return err
	}
	// QGIS and ogr2ogr write the field zinc as <ogr:zinc>, which GDAL reads as ogr_zinc.
	for i, field := range r.Fields {
		if name, ok := strings.CutPrefix(field.Name, "ogr_"); ok && !slices.ContainsFunc(r.Fields, func(f Field) bool { return strings.EqualFold(f.Name, name) }) {
			r.Fields[i].Name = name
		}
	}
	return nil
}

// kmlDocument is a .kml file, alone or in a .kmz file.
type kmlDocument struct {
	name string
	open opener
}

// loadKML unpacks a .kmz file itself, so that GDAL resolves no link in it.
func (r *layerReader) loadKML(path string, size int64) error {
	documents := []kmlDocument{{filepath.Base(path), fileOpener(path)}}
	if hasExtension(path, ".kmz") {
		archive, err := openArchive(path)
		if err != nil {
			return err
		}
		defer archive.Close() //nolint:errcheck // only read
		documents, size = nil, 0
		for _, entry := range archive.File {
			if name := entryName(entry); hasExtension(name, ".kml") && !strings.HasPrefix(filepath.Base(name), "._") {
				documents = append(documents, kmlDocument{name, entry.Open})
				size += entry.FileInfo().Size()
			}
		}
	}
	if err := checkDocumentSize(size); err != nil {
		return err
	}
	return r.loadKMLDocuments(documents)
}

func (r *layerReader) loadKMLDocuments(documents []kmlDocument) error {
	folder, remove, err := privateFolder()
	if err != nil {
		return err
	}
	defer remove()
	var files []datasetFile
	var links []string
	for i, document := range documents {
		file := datasetFile{filepath.Join(folder, fmt.Sprintf("copy%d.kml", i)), stemOf(document.name)}
		if err := checkProlog(document.open); err != nil {
			return err
		}
		if err := copyPart(file.path, document.open); err != nil {
			return err
		}
		text, err := os.ReadFile(file.path)
		if err != nil {
			return machineError{err}
		}
		links = append(links, outsideLinks(text, documents)...)
		// GDAL would count a mere index of the other documents as a layer.
		if len(documents) == 1 || bytes.Contains(text, []byte("Placemark")) || bytes.IndexByte(text, 0) >= 0 {
			files = append(files, file)
		}
	}
	if err = r.loadDatasets(files, kmlDriver); err == nil {
		err = r.keepShape()
	}
	if len(links) == 0 {
		return err
	}
	unfollowed := fmt.Sprintf("its %d network link(s), the first to %.80q, were not followed: to use what they show, save that to a file", len(links), links[0])
	if err != nil {
		return fmt.Errorf("%w; %s", err, unfollowed)
	} else if r.Len() == 0 {
		return errors.New(unfollowed)
	}
	r.warnf("%s", unfollowed)
	return nil
}

var networkLink = regexp.MustCompile(`(?s)NetworkLink[\s>].*?href>\s*(?:<!\[CDATA\[)?([^<\]]*)`)

// outsideLinks returns the targets of network links, other than the documents.
func outsideLinks(text []byte, documents []kmlDocument) (links []string) {
	for element := range bytes.SplitSeq(text, []byte("</NetworkLink>")) {
		if match := networkLink.FindSubmatch(element); match != nil {
			link := strings.TrimSpace(string(match[1]))
			if !slices.ContainsFunc(documents, func(d kmlDocument) bool { return d.name == link }) {
				links = append(links, link)
			}
		}
	}
	return links
}
