package dynlib

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Search is the hunt for one library.
type Search struct {
	// Variable is the environment variable that names the file or its folder.
	Variable string
	// files match the library's name, the most wanted first.
	files []*regexp.Regexp
	// packages are the Python packages that carry it.
	packages []string
	// framework is a library of macOS itself, which is no file on disk.
	framework string

	// The rest is for people to read, once the library's first use has returned.

	// Path is the file in use, or empty.
	Path string
	// Looked lists the folders that were searched, in order.
	Looked []string
	// Refused lists the files that were passed over, each with the reason.
	Refused []string
	// Data says which data files are in use, and Ignored which settings are not.
	Data, Ignored []string
}

// A wheel adds a hash to a name, and Windows a version.
var (
	// GDAL is loaded by gisio.
	GDAL = &Search{
		Variable: "GEOKRIGE_GDAL", packages: []string{"pyogrio", "rasterio"},
		files: names(`(lib)?gdal\d*(-[0-9a-f]+)?`),
	}
	// BLAS is loaded by engine. Fedora marks its threaded builds with p and o.
	BLAS = &Search{
		Variable: "GEOKRIGE_BLAS", packages: []string{"scipy_openblas32"},
		files:     names(`(lib)?scipy_openblas(-[0-9a-f]+)?`, `libopenblasp`, `(lib)?openblas`, `libopenblaso`),
		framework: "/System/Library/Frameworks/Accelerate.framework/Accelerate",
	}
)

func names(stems ...string) (patterns []*regexp.Regexp) {
	for _, stem := range stems {
		patterns = append(patterns, regexp.MustCompile(`(?i)^`+stem+`(\.dll|\.so(\.\d+)*|(\.\d+)*\.dylib)$`))
	}
	return patterns
}

// ErrNotFound says that the search met no file that would do.
var ErrNotFound = errors.New("none was found")

// Load opens candidates in turn until accept takes one. If the variable is set,
// only what it names is tried: another library would be a surprise. Load is
// called once.
func (s *Search) Load(accept func(Library) error) error {
	named := os.Getenv(s.Variable)
	if named == "" {
		return s.loadUsual(thisMachine(), accept)
	}
	if err := s.loadNamed(named, accept); err != nil {
		return fmt.Errorf("%s is %s, but %w", s.Variable, named, err)
	}
	return nil
}

func (s *Search) loadUsual(m machine, accept func(Library) error) error {
	if s.tryFolders(m.besideProgram(), false, accept) ||
		m.system == "darwin" && s.framework != "" && s.try(Library{Path: s.framework}, accept) ||
		s.tryFolders(m.installed(), false, accept) {
		return nil
	}
	if len(s.Refused) > 0 {
		return fmt.Errorf("%w that works (%s)", ErrNotFound, strings.Join(s.Refused, "; "))
	}
	return ErrNotFound
}

func (s *Search) loadNamed(named string, accept func(Library) error) error {
	if !filepath.IsAbs(named) {
		return errors.New("that is not a full path")
	}
	named = filepath.Clean(named)
	info, err := os.Stat(named)
	switch {
	case err != nil && named != s.framework:
		return fmt.Errorf("that cannot be opened (%w)", errors.Unwrap(err))
	case err == nil && info.IsDir():
		if s.tryFolders(s.foldersUnder(named), true, accept) {
			return nil
		}
	case s.try(Library{Path: named, Named: true}, accept):
		return nil
	}
	if len(s.Refused) == 0 {
		return errors.New("that folder does not hold the library")
	}
	return fmt.Errorf("that does not work (%s)", strings.Join(s.Refused, "; "))
}

// foldersUnder lists where the library may lie in an installation of QGIS or
// conda, a Python package, or the folder of all Python packages.
func (s *Search) foldersUnder(root string) []string {
	folders := append([]string{root + ".libs"}, under(root, "", "bin", "lib", "lib64", "Library/bin", ".dylibs")...)
	folders = append(folders, under(root, bundleFolders...)...)
	for _, name := range s.packages {
		folders = append(folders, under(root, name+".libs", name+"/.dylibs", name+"/lib")...)
	}
	return slices.DeleteFunc(folders, func(folder string) bool { return !exists(folder) })
}

func (s *Search) tryFolders(folders []string, named bool, accept func(Library) error) bool {
	for _, folder := range folders {
		if !filepath.IsAbs(folder) || slices.Contains(s.Looked, filepath.Clean(folder)) {
			continue
		}
		s.Looked = append(s.Looked, filepath.Clean(folder))
		for _, path := range s.filesIn(folder) {
			if s.try(Library{Path: path, Named: named}, accept) {
				return true
			}
		}
	}
	return false
}

// filesIn lists the candidates in a folder, newest first, and each file once
// however many links it has.
func (s *Search) filesIn(folder string) (paths []string) {
	all := list(folder)
	var seen []os.FileInfo
	for _, pattern := range s.files {
		for _, path := range newestFirst(folder, all, pattern) {
			info, err := os.Stat(path)
			if err == nil && !info.IsDir() && !slices.ContainsFunc(seen, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
				paths, seen = append(paths, path), append(seen, info)
			}
		}
	}
	return paths
}

func (s *Search) try(library Library, accept func(Library) error) bool {
	var err error
	if library.handle, err = open(library.Path); err == nil {
		if err = accept(library); err == nil {
			s.Path = library.Path
			return true
		}
		// Its dependencies must not stand in for those of the next candidate.
		release(library.handle)
	}
	s.Refused = append(s.Refused, library.Path+": "+strings.TrimPrefix(err.Error(), library.Path+": "))
	return false
}

// list returns the names in a folder. One that cannot be read holds nothing.
func list(folder string) []string {
	f, err := os.Open(folder)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }()
	all, _ := f.Readdirnames(0)
	return all
}

var digits = regexp.MustCompile(`\d+`)

// newestFirst returns the paths of the names that match, by falling version:
// QGIS 3.40 comes before QGIS 3.4.
func newestFirst(folder string, all []string, pattern *regexp.Regexp) (paths []string) {
	version := func(name string) (numbers []int) {
		for _, text := range digits.FindAllString(name, -1) {
			number, _ := strconv.Atoi(text) // a hash may overflow, and its order means nothing
			numbers = append(numbers, number)
		}
		return numbers
	}
	matches := slices.DeleteFunc(slices.Clone(all), func(name string) bool { return !pattern.MatchString(name) })
	slices.SortFunc(matches, func(a, b string) int { return cmp.Or(slices.Compare(version(b), version(a)), cmp.Compare(a, b)) })
	return under(folder, matches...)
}

// under joins root with each of the names, which are written with slashes.
func under(root string, names ...string) (paths []string) {
	for _, name := range names {
		paths = append(paths, filepath.Join(root, name))
	}
	return paths
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}
