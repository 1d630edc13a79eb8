package gisio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// CRS is a horizontal coordinate reference system. The zero value is none:
// plain coordinates in an unknown unit. Whatever order a definition gives its
// axes, x is easting or longitude. Compare with [CRS.Equal].
type CRS struct{ srs gdal.SRS }

var (
	crsCode = regexp.MustCompile(`^(?:([A-Za-z]\w*) *: *(\w+)|(\d+))$`)
	crsWKT  = regexp.MustCompile(`^[A-Za-z_]+\s*[\[(]`)
	// PROJ opens the files that these parameters name.
	projFile = regexp.MustCompile(`(?i)(init|grids|file|model)\s*=\s*"?\S*[/\\]`)
)

// ParseCRS reads a code such as "EPSG:28992", WKT or a PROJ string; never a
// file name or a URL. Empty text gives the zero CRS.
func ParseCRS(text string) (CRS, error) {
	text = strings.TrimSpace(text)
	var srs gdal.SRS
	var err error
	switch code := crsCode.FindStringSubmatch(text); {
	case text == "":
		return CRS{}, nil
	case projFile.MatchString(text):
		err = errors.New("it refers to a file")
	case code != nil:
		srs, err = gdal.SRSFromCode(strings.ToUpper(cmp.Or(code[1], "EPSG")), code[2]+code[3])
	case crsWKT.MatchString(text):
		srs, err = gdal.SRSFromWKT(text)
	case strings.HasPrefix(text, "+"):
		srs, err = gdal.SRSFromProj(text)
	default:
		err = errors.New("not a known form")
	}
	if errors.Is(err, gdal.ErrUnavailable) {
		return CRS{}, err
	}
	if err == nil && srs.NoMap {
		err = errors.New("it is geocentric or vertical, not a map's")
	}
	if err != nil {
		return CRS{}, engine.InputErrorf("cannot use the CRS %.80q (%w): give a code such as EPSG:28992, WKT or a PROJ string", text, err)
	}
	return CRS{srs}, nil
}

// IsZero reports whether there is no CRS.
func (c CRS) IsZero() bool { return c.srs.WKT == "" }

// WKT returns the definition as WKT2, or "" for none. [ParseCRS] reads it back.
func (c CRS) WKT() string { return c.srs.WKT }

// String names the CRS for people, as in "Amersfoort / RD New (EPSG:28992)".
func (c CRS) String() string {
	switch {
	case c.IsZero():
		return "no CRS"
	case c.srs.Code != "":
		return c.srs.Name + " (" + c.srs.Code + ")"
	case c.srs.Name == "" || c.srs.Name == "unknown":
		return cmp.Or(c.srs.Proj, "an unnamed CRS")
	}
	return c.srs.Name
}

// Equal reports whether both give every place the same coordinates, however
// they are written. The zero CRS equals only itself.
func (c CRS) Equal(other CRS) bool {
	return c.srs.WKT == other.srs.WKT || gdal.SameSRS(c.srs.WKT, other.srs.WKT)
}

// Unit returns the name of the coordinates' unit, such as "metre", and its
// length in metres. The length is 0 for angles and for the zero CRS.
func (c CRS) Unit() (name string, metres float64) { return c.srs.Unit, c.srs.Metres }

// IsGeographic reports whether coordinates are longitude and latitude.
func (c CRS) IsGeographic() bool { return c.srs.Geographic }

// worldProjection matches the cylindrical projections of world maps, whose
// scale is off by 60% at the latitude of Amsterdam.
var worldProjection = regexp.MustCompile(`\+proj=(merc|webmerc|eqc|cea|mill)\b`)

// FitForDistances reports whether distances can be taken from the coordinates.
// They cannot from degrees, nor from Web Mercator and its kin. The zero CRS is
// taken to be planar.
func (c CRS) FitForDistances() bool {
	return !c.srs.Geographic && !worldProjection.MatchString(c.srs.Proj)
}

// LocalProjection returns a projection in metres centred on extent, which is
// given in c. It is Lambert's azimuthal equal-area, so that means over areas
// stay true; lengths are within 0.01% up to 180 km from the centre.
func (c CRS) LocalProjection(extent orb.Bound) (CRS, error) {
	lonLat, err := ParseCRS("EPSG:4326")
	if err != nil {
		return CRS{}, err
	}
	t, err := NewTransformer(c, lonLat)
	if err != nil {
		return CRS{}, err
	}
	defer t.Close()
	centre := t.Geometry(extent.Center()).(orb.Point)
	lon, lat := centre.Lon(), centre.Lat()
	if !(math.Abs(lat) <= 90 && math.Abs(lon) <= 360) {
		return CRS{}, engine.InputErrorf("the point (%.10g, %.10g) is not on Earth in %s: check --crs, and that x and y are not swapped",
			extent.Center().X(), extent.Center().Y(), c)
	}
	// An extent from -179.9 to 179.9 is a site astride the antimeridian.
	if c.IsGeographic() && extent.Min.X() < -170 && extent.Max.X() > 170 && extent.Max.Y()-extent.Min.Y() < 20 {
		lon += 180
	}
	return ParseCRS(fmt.Sprintf("+proj=laea +lat_0=%.4f +lon_0=%.4f +datum=WGS84 +units=m +no_defs", lat, math.Remainder(lon, 360)))
}
