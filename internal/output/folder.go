package output

import (
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

// Folder is where outputs are staged: a whole stage, or a subfolder of one. Its
// methods are those of [stage.Stage].
type Folder struct {
	whole *stage.Stage
	// prefix is empty, or ends with a slash.
	prefix string
}

// In returns the top folder of a stage.
func In(whole *stage.Stage) Folder { return Folder{whole: whole} }

// Sub returns a subfolder.
func (f Folder) Sub(name string) Folder { return Folder{f.whole, f.prefix + name + "/"} }

// Prefix returns what the names of the folder's files start with in the whole result.
func (f Folder) Prefix() string { return f.prefix }

// Path returns where to write a file.
func (f Folder) Path(name string) (string, error) { return f.whole.Path(f.prefix + name) }

// WriteFile writes a whole file.
func (f Folder) WriteFile(name string, data []byte) error {
	return f.whole.WriteFile(f.prefix+name, data)
}

// Discard removes all that was staged in the folder.
func (f Folder) Discard() error { return f.whole.Discard(f.prefix) }

// Reserve claims names before the work is done.
func (f Folder) Reserve(names ...string) error {
	for _, name := range names {
		if err := f.whole.Reserve(f.prefix + name); err != nil {
			return err
		}
	}
	return nil
}

// Manifest lists the subfolders' manifests first. A result leaves in the listed
// order, so no subfolder looks whole while it is being replaced.
func (f Folder) Manifest() (stage.Manifest, error) {
	m, err := f.whole.Manifest()
	var manifests, files []string
	for _, name := range m.Outputs {
		switch name, inside := strings.CutPrefix(name, f.prefix); {
		case !inside || name == stage.ManifestName:
		case strings.HasSuffix(name, "/"+stage.ManifestName):
			manifests = append(manifests, name)
		default:
			files = append(files, name)
		}
	}
	m.Outputs = append(append(manifests, files...), stage.ManifestName)
	return m, err
}

// Stage has write make a file at its staged path.
func (f Folder) Stage(name string, write func(path string) error) error {
	path, err := f.Path(name)
	if err != nil {
		return err
	}
	return write(path)
}

// WriteLayer writes a GeoPackage, and its style unless that is nil.
func (f Folder) WriteLayer(name string, layer *gisio.Layer, style qml.Style) error {
	err := f.Stage(name, func(path string) error { return layer.WriteGeoPackage(path, strings.TrimSuffix(name, ".gpkg")) })
	if err != nil || style == nil {
		return err
	}
	return f.WriteFile(StyleOf(name), style)
}

// WriteTable writes a table without geometry.
func (f Folder) WriteTable(name string, fields []gisio.Field) error {
	return f.Stage(name, func(path string) error { return gisio.WriteTable(path, fields...) })
}
