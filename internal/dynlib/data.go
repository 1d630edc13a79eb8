package dynlib

import (
	"path/filepath"
	"slices"
	"strings"
)

// GDALData lists the folders that came with a GDAL, the likeliest first.
type GDALData struct {
	// PROJ holds proj.db, GDAL the tables of some formats, and Plugins further drivers.
	PROJ, GDAL, Plugins []string
	// Wheel is set for the GDAL of a Python package, which no plugin fits.
	Wheel bool
}

// DataOf finds the folders that belong to the GDAL at a path. Homebrew links a
// library into the tree that has its data, and others link it out of that tree.
func DataOf(library string) (d GDALData) {
	for _, folder := range slices.Compact([]string{filepath.Dir(resolved(library)), filepath.Dir(library)}) {
		if pack, ok := packageOf(folder); ok {
			return GDALData{PROJ: holding("proj.db", under(pack, "proj_data")), GDAL: holding(GDALDataFile, under(pack, "gdal_data")), Wheel: true}
		}
		d.PROJ = append(d.PROJ, holding("proj.db", dataFolders(folder, "proj"))...)
		d.GDAL = append(d.GDAL, holding(GDALDataFile, dataFolders(folder, "gdal"))...)
		d.Plugins = append(d.Plugins, holding("", under(folder, "gdalplugins", "../lib/gdalplugins"))...)
	}
	return d
}

// GDALDataFile is in the data folder of every release of GDAL.
const GDALDataFile = "gdalvrt.xsd"

// packageOf returns the Python package whose libraries lie in a folder.
func packageOf(folder string) (string, bool) {
	if filepath.Base(folder) == ".dylibs" {
		return filepath.Dir(folder), true
	}
	pack, ok := strings.CutSuffix(folder, ".libs")
	return pack, ok && filepath.Base(folder) != ".libs"
}

func dataFolders(folder, name string) []string {
	names := []string{
		name, name + "_data", "share/" + name, // copied beside the library
		"../share/" + name, "../apps/" + name + "/share/" + name, // most systems; OSGeo4W
		"../Resources/qgis/" + name, "../Resources/" + name, // QGIS for macOS
	}
	// Only from lib/x86_64-linux-gnu and MacOS/lib do two steps up stay in the installation.
	switch filepath.Base(filepath.Dir(folder)) {
	case "lib":
		names = append(names, "../../share/"+name)
	case "MacOS":
		names = append(names, "../../Resources/"+name)
	}
	return under(folder, names...)
}

func holding(file string, folders []string) []string {
	return slices.DeleteFunc(folders, func(folder string) bool { return !exists(filepath.Join(folder, file)) })
}
