package gdal

/*
#include <cpl_conv.h>
#include <ogr_srs_api.h>
*/
import "C"

import (
	"math"
	"unsafe"
)

// SRS describes the horizontal part of a spatial reference system.
type SRS struct {
	WKT        string // WKT2
	Name       string
	Code       string // such as "EPSG:28992", or empty
	Proj       string // the PROJ string, if there is one
	Unit       string
	Metres     float64 // per unit; 0 if geographic
	Geographic bool
	NoMap      bool // geocentric, or heights alone
}

// SRSFromCode looks a system up in PROJ's database.
func SRSFromCode(authority, code string) (SRS, error) {
	// As a URN the text cannot be taken for a file name.
	return importSRS("urn:ogc:def:crs:"+authority+"::"+code, func(h C.OGRSpatialReferenceH, text *C.char) C.OGRErr {
		return C.OSRSetFromUserInput(h, text)
	})
}

// SRSFromProj reads a PROJ string.
func SRSFromProj(proj string) (SRS, error) {
	return importSRS(proj, func(h C.OGRSpatialReferenceH, text *C.char) C.OGRErr {
		return C.OSRImportFromProj4(h, text)
	})
}

// SRSFromWKT reads any dialect of WKT.
func SRSFromWKT(wkt string) (SRS, error) {
	return importSRS(wkt, func(h C.OGRSpatialReferenceH, text *C.char) C.OGRErr {
		return C.OSRImportFromWkt(h, &text)
	})
}

func importSRS(definition string, parse func(C.OGRSpatialReferenceH, *C.char) C.OGRErr) (SRS, error) {
	text, free := cString(definition)
	defer free()
	var srs SRS
	err := call(func() bool {
		h := C.OSRNewSpatialReference(nil)
		defer C.OSRRelease(h)
		if parse(h, text) != C.OGRERR_NONE {
			return false
		}
		quietly(func() { srs = describeSRS(h) })
		return srs.WKT != ""
	})
	return srs, err
}

func describeSRS(h C.OGRSpatialReferenceH) SRS {
	if C.OSRIsCompound(h) != 0 {
		C.OSRStripVertical(h)
	}
	srs := SRS{
		WKT:        exportWKT(h, "WKT2_2019"),
		Name:       C.GoString(C.OSRGetName(h)),
		Geographic: C.OSRIsGeographic(h) != 0,
		NoMap:      C.OSRIsGeocentric(h) != 0 || C.OSRIsVertical(h) != 0,
	}
	if code := C.GoString(C.OSRGetAuthorityCode(h, nil)); code != "" {
		srs.Code = C.GoString(C.OSRGetAuthorityName(h, nil)) + ":" + code
	}
	var unit, proj *C.char
	if srs.Geographic {
		C.OSRGetAngularUnits(h, &unit)
	} else {
		srs.Metres = float64(C.OSRGetLinearUnits(h, &unit))
	}
	srs.Unit = C.GoString(unit)
	C.OSRExportToProj4(h, &proj)
	srs.Proj = takeString(proj)
	return srs
}

// exportWKT returns h in the given dialect, or "" if h is nil or has no such form.
func exportWKT(h C.OGRSpatialReferenceH, format string) string {
	if h == nil {
		return ""
	}
	options, free := cStrings("FORMAT="+format, "MULTILINE=NO")
	defer free()
	var wkt *C.char
	C.OSRExportToWktEx(h, &wkt, options)
	return takeString(wkt)
}

// takeString converts and frees a string that GDAL allocated.
func takeString(p *C.char) string {
	defer C.VSIFree(unsafe.Pointer(p))
	return C.GoString(p)
}

// newSRS returns a handle whose x is easting or longitude, or nil for empty or
// bad WKT. The caller passes it to releaseSRS.
func newSRS(wkt string) C.OGRSpatialReferenceH {
	if wkt == "" {
		return nil
	}
	text, free := cString(wkt)
	defer free()
	h := C.OSRNewSpatialReference(text)
	if h != nil {
		C.OSRSetAxisMappingStrategy(h, C.OAMS_TRADITIONAL_GIS_ORDER)
	}
	return h
}

func releaseSRS(h C.OGRSpatialReferenceH) {
	if h != nil {
		C.OSRRelease(h)
	}
}

// SameSRS reports whether two WKT texts give every place the same coordinates.
func SameSRS(wktA, wktB string) (same bool) {
	options, free := cStrings("IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS")
	defer free()
	quietly(func() {
		a, b := newSRS(wktA), newSRS(wktB)
		defer releaseSRS(a)
		defer releaseSRS(b)
		if a == nil || b == nil {
			return
		}
		if same = C.OSRIsSameEx(a, b, options) != 0; same {
			return
		}
		// ESRI's dialect has no axis order and no datum shift, which are
		// what a .prj file and an EPSG definition differ in.
		esri := exportWKT(a, "WKT1_ESRI")
		same = esri != "" && esri == exportWKT(b, "WKT1_ESRI")
	})
	return same
}

// Transformation converts coordinates from one system to another.
type Transformation struct {
	h C.OGRCoordinateTransformationH
}

// NewTransformation finds the transformation between two systems given as WKT.
func NewTransformation(fromWKT, toWKT string) (*Transformation, error) {
	t := new(Transformation)
	err := call(func() bool {
		from, to := newSRS(fromWKT), newSRS(toWKT)
		defer releaseSRS(from)
		defer releaseSRS(to)
		if from != nil && to != nil {
			t.h = C.OCTNewCoordinateTransformation(from, to)
		}
		return t.h != nil
	})
	if t.h == nil {
		return nil, err
	}
	return t, nil
}

// Apply converts the points in place. Those that fail become NaN.
func (t *Transformation) Apply(x, y []float64) {
	const batch = 1 << 16
	succeeded := make([]C.int, min(len(x), batch))
	for start := 0; start < len(x); start += batch {
		end := min(start+batch, len(x))
		xs, ys := x[start:end], y[start:end]
		clear(succeeded)
		quietly(func() {
			C.OCTTransformEx(t.h, C.int(len(xs)), (*C.double)(&xs[0]), (*C.double)(&ys[0]), nil, &succeeded[0])
		})
		for i := range xs {
			if sum := xs[i] + ys[i]; succeeded[i] == 0 || math.IsInf(sum, 0) || math.IsNaN(sum) {
				xs[i], ys[i] = math.NaN(), math.NaN()
			}
		}
	}
}

// Close frees the transformation.
func (t *Transformation) Close() {
	if t.h != nil {
		quietly(func() { C.OCTDestroyCoordinateTransformation(t.h) })
		t.h = nil
	}
}
