package doctor

import (
	"os"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/dynlib"
)

// checkGDAL needs no remedy of its own, since the error names one.
func checkGDAL() finding {
	f := finding{subject: "GDAL", fault: gisio.LoadGDAL(), detail: gisio.GDALVersion()}
	f.more = account(dynlib.GDAL)
	return f
}

// checkDrivers finds no fault: checkFormats does, where a format is always needed.
func checkDrivers() finding {
	f := finding{subject: "Drivers", detail: "this GDAL has one for every format"}
	if lacking := gisio.MissingDrivers(); len(lacking) > 0 {
		f.detail = "this GDAL lacks " + strings.Join(lacking, ", ")
		f.remedy = "save such files in another format, or set GEOKRIGE_GDAL to a fuller GDAL, such as QGIS's"
	}
	return f
}

// checkArithmetic finds no fault, since the engine has arithmetic of its own.
func checkArithmetic() []finding {
	// The warning comes from the library's search or its check, and names the remedy.
	blas, vector, warning := engine.Backend()
	library := finding{subject: "BLAS", detail: blas, remedy: warning, more: account(dynlib.BLAS)}
	switch {
	case warning != "":
	case dynlib.BLAS.Path != "":
		library.detail += ", which passed its self-check"
	case vector == "go":
		library.remedy = "for large jobs, install OpenBLAS or set GEOKRIGE_BLAS to it: it is several times as fast on this processor"
	}
	return []finding{library, {subject: "Vector path", detail: vector}}
}

// account tells what a search found and where it looked.
func account(s *dynlib.Search) (lines []string) {
	if s.Path != "" {
		lines = append(lines, "Library: "+s.Path)
	}
	lines = append(lines, s.Data...)
	for _, setting := range s.Ignored {
		lines = append(lines, "Set aside for the data of this GDAL: "+setting)
	}
	for _, refused := range s.Refused {
		lines = append(lines, "Passed over: "+strings.Join(strings.Fields(refused), " "))
	}
	named := os.Getenv(s.Variable)
	if named == "" {
		named = "not set"
	}
	lines = append(lines, "Looked at: "+s.Variable+" ("+named+")")
	for _, folder := range s.Looked {
		lines = append(lines, "           "+folder)
	}
	return lines
}
