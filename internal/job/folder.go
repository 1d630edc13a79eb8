package job

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

// folder is where a run stages its outputs: the whole stage, or one analyte's
// subfolder. Its methods are those of [stage.Stage].
type folder struct {
	whole *stage.Stage
	// prefix is empty, or ends with a slash.
	prefix string
}

func (f folder) Path(name string) (string, error) { return f.whole.Path(f.prefix + name) }

func (f folder) WriteFile(name string, data []byte) error {
	return f.whole.WriteFile(f.prefix+name, data)
}

func (f folder) Reserve(names ...string) error {
	for _, name := range names {
		if err := f.whole.Reserve(f.prefix + name); err != nil {
			return err
		}
	}
	return nil
}

// Manifest lists the subfolders' manifests first. A result leaves in the listed
// order, so no subfolder looks whole while it is being replaced.
func (f folder) Manifest() (stage.Manifest, error) {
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

func (r *run) checkSubfolder(name string) error {
	path := filepath.Join(r.Text(optOut), name)
	if info, err := os.Stat(path); err == nil && !info.IsDir() {
		return engine.InputErrorf("%s is a file, where an analyte's folder must go: move it, or choose another --out", path)
	}
	return nil
}

// windowsDevice matches the names that Windows gives to no folder.
var windowsDevice = regexp.MustCompile(`(?i)^(con|prn|aux|nul|(com|lpt)\d)$`)

// subfolderNames returns a folder name for each analyte that every system takes,
// and that differ even where case is ignored. They have no dot, so none is the
// name of an output.
func subfolderNames(analytes []string) []string {
	const longest = 40 // characters, which leaves room in Windows' 260 for a path
	var names []string
	taken := map[string]bool{}
	key := func(name string) string { return strings.ToLower(strings.ToUpper(name)) }
	for _, analyte := range analytes {
		words := strings.FieldsFunc(norm.NFKC.String(analyte), func(r rune) bool {
			return r != '-' && !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark)
		})
		base := strings.Trim(fmt.Sprintf("%.*s", longest, strings.Join(words, "_")), "-_")
		if base == "" {
			base = "value"
		} else if windowsDevice.MatchString(base) {
			base += "_"
		}
		name := base
		for k := 2; taken[key(name)]; k++ {
			name = fmt.Sprintf("%s_%d", base, k)
		}
		taken[key(name)] = true
		names = append(names, name)
	}
	return names
}

// stageFile has write make an output at its staged path.
func (r *run) stageFile(o Output, write func(path string) error) error {
	path, err := r.out.Path(o.File)
	if err != nil {
		return err
	}
	return write(path)
}

// stageLayer writes an output that is a GeoPackage.
func (r *run) stageLayer(o Output, layer *gisio.Layer) error {
	return r.stageFile(o, func(path string) error { return layer.WriteGeoPackage(path, o.Name) })
}

// writeTable writes an output that is a table without geometry.
func (r *run) writeTable(o Output, fields []gisio.Field) error {
	return r.stageFile(o, func(path string) error { return gisio.WriteTable(path, fields...) })
}
