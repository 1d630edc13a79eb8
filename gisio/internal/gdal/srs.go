package gdal

import (
	"math"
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
	urn := "urn:ogc:def:crs:" + authority + "::" + code
	return importSRS(func(h handle) int32 { return c.OSRSetFromUserInput(h, urn) })
}

// SRSFromProj reads a PROJ string.
func SRSFromProj(proj string) (SRS, error) {
	return importSRS(func(h handle) int32 { return c.OSRImportFromProj4(h, proj) })
}

// SRSFromWKT reads any dialect of WKT.
func SRSFromWKT(wkt string) (SRS, error) {
	cursor := cString(wkt)
	return importSRS(func(h handle) int32 { return c.OSRImportFromWkt(h, &cursor) })
}

func importSRS(parse func(handle) int32) (SRS, error) {
	var srs SRS
	err := call(func() bool {
		h := c.OSRNewSpatialReference(nil)
		defer c.OSRRelease(h)
		if parse(h) != success {
			return false
		}
		quietly(func() { srs = describeSRS(h) })
		return srs.WKT != ""
	})
	return srs, err
}

func describeSRS(h handle) SRS {
	if c.OSRIsCompound(h) != 0 {
		c.OSRStripVertical(h)
	}
	srs := SRS{
		WKT:        exportWKT(h, "WKT2_2019"),
		Name:       c.OSRGetName(h),
		Geographic: c.OSRIsGeographic(h) != 0,
		NoMap:      c.OSRIsGeocentric(h) != 0 || c.OSRIsVertical(h) != 0,
	}
	if code := c.OSRGetAuthorityCode(h, nil); code != "" {
		srs.Code = c.OSRGetAuthorityName(h, nil) + ":" + code
	}
	var unit, proj handle
	if srs.Geographic {
		c.OSRGetAngularUnits(h, &unit)
	} else {
		srs.Metres = c.OSRGetLinearUnits(h, &unit)
	}
	srs.Unit = goString(unit)
	c.OSRExportToProj4(h, &proj)
	srs.Proj = takeString(proj)
	return srs
}

// exportWKT returns h in the given dialect, or "" if h is 0 or has no such form.
func exportWKT(h handle, format string) string {
	if h == 0 {
		return ""
	}
	options := cStrings("FORMAT="+format, "MULTILINE=NO")
	var wkt handle
	c.OSRExportToWktEx(h, &wkt, options)
	return takeString(wkt)
}

// newSRS returns a handle whose x is easting or longitude, or 0 for empty or
// bad WKT. The caller passes it to releaseSRS.
func newSRS(wkt string) handle {
	if wkt == "" {
		return 0
	}
	h := c.OSRNewSpatialReference(cString(wkt))
	if h != 0 {
		c.OSRSetAxisMappingStrategy(h, eastingFirst)
	}
	return h
}

func releaseSRS(h handle) {
	if h != 0 {
		c.OSRRelease(h)
	}
}

// SameSRS reports whether two WKT texts give every place the same coordinates.
func SameSRS(wktA, wktB string) (same bool) {
	options := cStrings("IGNORE_DATA_AXIS_TO_SRS_AXIS_MAPPING=YES", "CRITERION=EQUIVALENT_EXCEPT_AXIS_ORDER_GEOGCRS")
	quietly(func() {
		a, b := newSRS(wktA), newSRS(wktB)
		defer releaseSRS(a)
		defer releaseSRS(b)
		if a == 0 || b == 0 {
			return
		}
		if same = c.OSRIsSameEx(a, b, options) != 0; same {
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
	h handle
}

// NewTransformation finds the transformation between two systems given as WKT.
func NewTransformation(fromWKT, toWKT string) (*Transformation, error) {
	t := new(Transformation)
	err := call(func() bool {
		from, to := newSRS(fromWKT), newSRS(toWKT)
		defer releaseSRS(from)
		defer releaseSRS(to)
		if from != 0 && to != 0 {
			t.h = c.OCTNewCoordinateTransformation(from, to)
		}
		return t.h != 0
	})
	if t.h == 0 {
		return nil, err
	}
	return t, nil
}

// Apply converts the points in place. Those that fail become NaN.
func (t *Transformation) Apply(x, y []float64) {
	const batch = 1 << 16
	succeeded := make([]int32, min(len(x), batch))
	for start := 0; start < len(x); start += batch {
		end := min(start+batch, len(x))
		xs, ys := x[start:end], y[start:end]
		clear(succeeded)
		quietly(func() {
			c.OCTTransformEx(t.h, int32(len(xs)), &xs[0], &ys[0], nil, &succeeded[0])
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
	if t.h != 0 {
		quietly(func() { c.OCTDestroyCoordinateTransformation(t.h) })
		t.h = 0
	}
}
