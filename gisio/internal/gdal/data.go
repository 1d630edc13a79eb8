package gdal

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/dynlib"
)

// useData points GDAL at the data that came with it. Other programs, such as
// PostGIS and conda, set PROJ's and GDAL's variables for releases of their own,
// so a variable comes first only where the user has named the library too.
func useData(library dynlib.Library) {
	own := dynlib.DataOf(library.Path)
	usePROJData(own.PROJ, library.Named)

	folders, given := own.GDAL, os.Getenv("GDAL_DATA")
	if _, err := os.Stat(filepath.Join(given, dynlib.GDALDataFile)); err == nil && given != "" && (library.Named || len(folders) == 0) {
		folders = []string{given}
	}
	if len(folders) > 0 {
		c.CPLSetConfigOption("GDAL_DATA", folders[0])
		record("GDAL's data", folders[0], "GDAL_DATA", []string{given})
	}

	// The plugins of another GDAL would bring that GDAL into the process.
	if !library.Named || own.Wheel || os.Getenv("GDAL_DRIVER_PATH") == "" {
		c.CPLSetConfigOption("GDAL_DRIVER_PATH", append(own.Plugins, "disable")[0])
	}
}

// usePROJData puts first a folder whose proj.db this PROJ can read. The folders
// that PROJ would search by itself follow, since users keep datum grids there.
func usePROJData(own []string, named bool) {
	variable := "PROJ_DATA"
	if os.Getenv(variable) == "" {
		variable = "PROJ_LIB"
	}
	given := filepath.SplitList(os.Getenv(variable))
	usual := slices.Concat(given, takeStrings(c.OSRGetPROJSearchPaths()))
	candidates := slices.Concat(own, usual)
	if named {
		candidates = slices.Concat(given, candidates)
	}
	for _, folder := range candidates {
		if _, err := os.Stat(filepath.Join(folder, "proj.db")); err != nil || folder == "" {
			continue
		}
		c.OSRSetPROJSearchPaths(cStrings(slices.Concat([]string{folder}, usual, own)...))
		if knowsEPSG() {
			record("PROJ's data", folder, variable, given)
			return
		}
	}
	// PROJ may have its database built in. If not, each use of a code says so.
	c.OSRSetPROJSearchPaths(nil)
}

func knowsEPSG() bool {
	_, err := listen(false, func() bool {
		h := c.OSRNewSpatialReference(nil)
		defer c.OSRRelease(h)
		return c.OSRSetFromUserInput(h, "urn:ogc:def:crs:EPSG::4326") == success
	})
	return err == nil
}

// record keeps for doctor which folder is in use, and whether a variable named another.
func record(what, folder, variable string, given []string) {
	s := dynlib.GDAL
	s.Data = append(s.Data, what+": "+folder)
	if cmp.Or(given...) != "" && !slices.ContainsFunc(given, func(other string) bool { return filepath.Clean(other) == filepath.Clean(folder) }) {
		s.Ignored = append(s.Ignored, fmt.Sprintf("%s (now %s)", variable, os.Getenv(variable)))
	}
}
