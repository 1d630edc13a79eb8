package dynlib

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// tree makes files, none of them a library, in a new folder.
func tree(t *testing.T, files ...string) string {
	t.Helper()
	root := resolved(t.TempDir())
	for _, path := range under(root, files...) {
		if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, nil, 0o600)); err != nil {
			t.Fatal(err)
		}
	}
	return root
}

func fresh(s *Search) *Search {
	return &Search{Variable: s.Variable, files: s.files, packages: s.packages}
}

func acceptAny(Library) error { return nil }

// tried checks the files that a search opened, all in vain, and their order.
func tried(t *testing.T, s *Search, root string, want ...string) {
	t.Helper()
	var got []string
	for _, refusal := range s.Refused {
		path, _, _ := strings.Cut(refusal, ": ")
		got = append(got, path)
	}
	if !slices.Equal(got, under(root, want...)) {
		t.Errorf("tried\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestOrderOfPlaces(t *testing.T) {
	for system, want := range map[string][]string{
		"linux": {
			"tool/bin/libgdal.so", "tool/lib/libgdal.so.36", "listed/libgdal.so.9", "usr/local/lib/libgdal.so.33",
			"usr/lib/aarch64-linux-gnu/libgdal.so.32", "usr/lib/aarch64-linux-gnu/libgdal.so.28", "app/lib/libgdal.so", "conda/lib/libgdal.so",
		},
		"windows": {
			"tool/bin/gdal.dll", "Program Files/QGIS 4.0.1/bin/gdal313.dll", "Program Files/QGIS 4.0.1/bin/gdal309.dll",
			"Program Files/QGIS 3.40.2/bin/gdal310.dll", "Program Files/QGIS 3.4/bin/gdal204.dll",
			"OSGeo4W/bin/GDAL312.DLL", "conda/Library/bin/gdal.dll", "listed/libgdal-35.dll",
		},
		"darwin": {
			"listed/libgdal.dylib", "opt/homebrew/lib/libgdal.37.dylib",
			"Applications/QGIS-final-4_0_1.app/Contents/Frameworks/libgdal.38.dylib", "Applications/QGIS-LTR.app/Contents/MacOS/lib/libgdal.29.dylib",
		},
	} {
		t.Run(system, func(t *testing.T) {
			decoys := []string{"here/libgdal.so", "here/gdal.dll", "here/bin/gdal.dll", "here/lib/libgdal.so", "listed/libgdalextra.so", "listed/gdal_HDF5.dll", "listed/libgdal.a"}
			root := tree(t, slices.Concat(want, decoys)...)
			t.Chdir(filepath.Join(root, "here"))
			list := strings.Join([]string{"", ".", "lib", filepath.Join(root, "listed")}, string(filepath.ListSeparator))
			environment := map[string]string{"PATH": list, "LD_LIBRARY_PATH": list, "DYLD_LIBRARY_PATH": list, "CONDA_PREFIX": filepath.Join(root, "conda")}
			m := machine{system, "arm64", filepath.Join(root, "tool", "bin"), root, func(name string) string { return environment[name] }}
			s := fresh(GDAL)
			if err := s.loadUsual(m, acceptAny); !errors.Is(err, ErrNotFound) {
				t.Errorf("got %v", err)
			}
			tried(t, s, root, want...)
		})
	}
}

func TestNamedFolders(t *testing.T) {
	for _, c := range []struct {
		search      *Search
		named, file string
	}{
		{GDAL, "any.name", "any.name"},
		{GDAL, "QGIS 3.44", "QGIS 3.44/bin/gdal311.dll"},
		{GDAL, "QGIS.app", "QGIS.app/Contents/Frameworks/libgdal.38.dylib"},
		{GDAL, "pyogrio", "pyogrio.libs/libgdal-253d08a6.so.38.3.12.4"},
		{GDAL, "pyogrio", "pyogrio/.dylibs/libgdal.38.3.12.4.dylib"},
		{GDAL, "", "rasterio.libs/gdal-ca23e679e52f19649323f953f4a92966.dll"},
		{BLAS, "", "scipy_openblas32/lib/scipy_openblas.dll"},
		{BLAS, "scipy_openblas32", "scipy_openblas32/lib/libscipy_openblas.so"},
	} {
		root, s := tree(t, c.file, "pyogrio/__init__.py", "libopenblas64.so.0", "libscipy_openblas64_-56d6093b.so"), fresh(c.search)
		t.Setenv(s.Variable, filepath.Join(root, c.named))
		// A search that went on to the system would succeed.
		if err := s.Load(acceptAny); err == nil || !strings.Contains(err.Error(), s.Variable+" is "+root) {
			t.Errorf("%s: got %v", c.file, err)
		}
		tried(t, s, root, c.file)
	}
}

func TestRelativeNameIsRefused(t *testing.T) {
	root, s := tree(t, "libgdal.so"), fresh(GDAL)
	t.Chdir(root)
	for _, named := range []string{".", "libgdal.so"} {
		t.Setenv(s.Variable, named)
		if err := s.Load(acceptAny); err == nil || !strings.Contains(err.Error(), "not a full path") {
			t.Errorf("%s: got %v", named, err)
		}
	}
	tried(t, s, root)
}

func TestLinksToOneFileAreTriedOnce(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need a privilege")
	}
	root, s := tree(t, "libgdal.so.32.3"), fresh(GDAL)
	if err := os.Symlink("libgdal.so.32.3", filepath.Join(root, "libgdal.so")); err != nil {
		t.Fatal(err)
	}
	s.tryFolders([]string{root}, false, acceptAny)
	tried(t, s, root, "libgdal.so.32.3")
}

func TestDataOf(t *testing.T) {
	for _, c := range [][3]string{
		{"usr/lib/x86_64-linux-gnu/libgdal.so", "usr/share/proj", "usr/share/gdal"},
		{"usr/lib64/libgdal.so", "usr/share/proj", "usr/share/gdal"},
		{"QGIS/bin/gdal313.dll", "QGIS/share/proj", "QGIS/apps/gdal/share/gdal"},
		{"Q.app/Contents/MacOS/lib/libgdal.dylib", "Q.app/Contents/Resources/proj", "Q.app/Contents/Resources/gdal"},
		{"Q.app/Contents/Frameworks/libgdal.dylib", "Q.app/Contents/Resources/qgis/proj", "Q.app/Contents/Resources/qgis/gdal"},
		{"pyogrio.libs/gdal-9f.dll", "pyogrio/proj_data", "pyogrio/gdal_data"},
		{"rasterio/.dylibs/libgdal.dylib", "rasterio/proj_data", "rasterio/gdal_data"},
		{"tool/gdal.dll", "tool/proj", "tool/gdal_data"},
	} {
		root := tree(t, c[0], c[1]+"/proj.db", c[2]+"/"+GDALDataFile, "other/share/proj/proj.db")
		if d := DataOf(filepath.Join(root, c[0])); !slices.Equal(d.PROJ, under(root, c[1])) || !slices.Equal(d.GDAL, under(root, c[2])) {
			t.Errorf("%s: got %+v", c[0], d)
		}
	}
}
