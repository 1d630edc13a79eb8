package gisio

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
)

// privateFolder makes a folder for copies, where GDAL finds no other file to
// read and where what it writes is thrown away.
func privateFolder() (folder string, remove func(), err error) {
	if folder, err = os.MkdirTemp("", "geokrige-"); err != nil {
		return "", nil, machineError{err}
	}
	return folder, func() { _ = os.RemoveAll(folder) }, nil
}

// withCopies copies the parts of one file, by extension, to a private folder,
// and hands use the path of the copies without an extension.
func withCopies(parts map[string]opener, use func(stem string) error) error {
	folder, remove, err := privateFolder()
	if err != nil {
		return err
	}
	defer remove()
	stem := filepath.Join(folder, "copy")
	for extension, open := range parts {
		if err := copyPart(stem+extension, open); err != nil {
			return err
		}
	}
	return use(stem)
}

func fileOpener(path string) opener { return func() (io.ReadCloser, error) { return os.Open(path) } }

func stemOf(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

func hasExtension(path, extension string) bool {
	return strings.EqualFold(filepath.Ext(path), extension)
}

func checkDocumentSize(size int64) error {
	if size > maxDocumentBytes {
		return fmt.Errorf("its %d bytes, unpacked, are over the limit of %d: keep only what you need, or convert it to a GeoPackage", size, maxDocumentBytes)
	}
	return nil
}
