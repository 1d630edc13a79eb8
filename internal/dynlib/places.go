package dynlib

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
)

// machine is what decides where libraries may lie.
type machine struct {
	system, processor string
	// program is the folder of the running program, and root the top of the system's disk.
	program, root string
	getenv        func(string) string
}

func thisMachine() machine {
	m := machine{system: runtime.GOOS, processor: runtime.GOARCH, root: "/", getenv: os.Getenv}
	if m.system == "windows" {
		m.root = cmp.Or(os.Getenv("SystemDrive"), "C:") + `\`
	}
	if program, err := os.Executable(); err == nil {
		m.program = filepath.Dir(resolved(program))
	}
	return m
}

func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		return target
	}
	return path
}

func (m machine) besideProgram() []string {
	folders := under(m.program, "", "lib")
	// /usr/bin is no sign that /usr/lib should come before the rest of the system.
	if filepath.Base(m.program) == "bin" && m.program != filepath.Join(m.root, "usr", "bin") {
		folders = append(folders, filepath.Join(m.program, "..", "lib"))
	}
	return folders
}

// bundleFolders are where QGIS for macOS keeps its libraries: newer, then older.
var bundleFolders = []string{"Contents/Frameworks", "Contents/MacOS/lib"}

var qgisFolder = regexp.MustCompile(`(?i)^(QGIS|OSGeo4W)`)

// installed lists the folders of the system and of QGIS. An unset variable
// leaves a relative path, which the search skips.
func (m machine) installed() []string {
	conda := m.getenv("CONDA_PREFIX")
	switch m.system {
	case "windows":
		// PATH comes last, since many programs put a GDAL of their own there.
		folders := under(m.getenv("OSGEO4W_ROOT"), "bin")
		folders = append(folders, qgisIn(cmp.Or(m.getenv("ProgramFiles"), filepath.Join(m.root, "Program Files")), "bin")...)
		folders = append(folders, qgisIn(m.root, "bin")...)
		folders = append(folders, qgisIn(filepath.Join(m.getenv("LOCALAPPDATA"), "Programs"), "bin")...)
		return slices.Concat(folders, under(conda, "Library/bin"), filepath.SplitList(m.getenv("PATH")))
	case "darwin":
		return slices.Concat(
			filepath.SplitList(m.getenv("DYLD_LIBRARY_PATH")),
			under(m.root, "opt/homebrew/lib", "usr/local/lib", "opt/local/lib"),
			qgisIn(filepath.Join(m.root, "Applications"), bundleFolders...),
			qgisIn(filepath.Join(m.getenv("HOME"), "Applications"), bundleFolders...),
			under(conda, "lib"))
	}
	triplet := map[string]string{"amd64": "x86_64", "arm64": "aarch64"}[m.processor] + "-linux-gnu"
	return slices.Concat(
		filepath.SplitList(m.getenv("LD_LIBRARY_PATH")),
		under(m.root, "usr/local/lib", "usr/local/lib64", "usr/lib/"+triplet, "usr/lib64", "usr/lib"),
		m.linkerFolders(),
		under(m.root, "app/lib"), // inside a Flatpak
		under(conda, "lib"))
}

// qgisIn lists folders inside each QGIS that parent holds, the newest first.
// If there is none it gives a pattern, to show where one was looked for.
func qgisIn(parent string, inside ...string) (folders []string) {
	if !filepath.IsAbs(parent) {
		return nil
	}
	for _, install := range newestFirst(parent, list(parent), qgisFolder) {
		folders = append(folders, under(install, inside...)...)
	}
	if folders == nil {
		return under(parent, "QGIS*")
	}
	return folders
}

// linkerFolders reads the folders that an administrator has given to ldconfig.
func (m machine) linkerFolders() (folders []string) {
	more, _ := filepath.Glob(filepath.Join(m.root, "etc", "ld.so.conf.d", "*.conf")) // the pattern is sound
	for _, file := range append(more, filepath.Join(m.root, "etc", "ld.so.conf")) {
		text, _ := os.ReadFile(file) // a file that cannot be read names none
		for line := range strings.Lines(string(text)) {
			line, _, _ = strings.Cut(line, "#")
			if folder := strings.TrimSpace(line); strings.HasPrefix(folder, "/") && exists(folder) {
				folders = append(folders, resolved(folder))
			}
		}
	}
	return folders
}
