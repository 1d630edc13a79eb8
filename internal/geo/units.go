package geo

import (
	"cmp"

	"github.com/geokrige/geokrige-gis/gisio"
)

// Units writes the lengths and areas of a CRS.
type Units struct{ CRS gisio.CRS }

// Length names the unit of length, to follow a number.
func (u Units) Length() string {
	switch name, metres := u.CRS.Unit(); {
	case metres == 1:
		return "m"
	case metres > 0.3047 && metres < 0.3049:
		return "ft"
	default:
		return cmp.Or(name, "map units")
	}
}

// SquareMetres converts areas. Without a CRS it leaves them.
func (u Units) SquareMetres() (factor float64, known bool) {
	if _, metres := u.CRS.Unit(); !u.CRS.IsZero() && metres > 0 {
		return metres * metres, true
	}
	return 1, false
}
