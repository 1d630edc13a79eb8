package gisio

import (
	"encoding/xml"
	"fmt"
	"io"
	"math"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

// Waypoint is a named place for a GPS receiver.
type Waypoint struct {
	At                orb.Point
	Name, Description string
}

// WriteGPX writes waypoints, whose places are in crs, to a GPX 1.1 file, which
// is always in WGS 84.
func WriteGPX(path string, crs CRS, waypoints []Waypoint) error {
	if crs.IsZero() {
		return engine.InputErrorf("a GPX file needs longitudes and latitudes, and the points have no CRS")
	}
	wgs84, err := ParseCRS("EPSG:4326")
	if err != nil {
		return err
	}
	transformer, err := NewTransformer(crs, wgs84)
	if err != nil {
		return err
	}
	defer transformer.Close()
	type element struct {
		Latitude    string `xml:"lat,attr"`
		Longitude   string `xml:"lon,attr"`
		Name        string `xml:"name"`
		Description string `xml:"desc,omitempty"`
	}
	document := struct {
		XMLName   xml.Name  `xml:"http://www.topografix.com/GPX/1/1 gpx"`
		Version   string    `xml:"version,attr"`
		Creator   string    `xml:"creator,attr"`
		Waypoints []element `xml:"wpt"`
	}{Version: "1.1", Creator: "geokrige-gis"}
	for _, w := range waypoints {
		at := transformer.Geometry(w.At).(orb.Point)
		longitude := math.Remainder(at.Lon(), 360)
		if !(math.Abs(at.Lat()) <= 90) || math.IsNaN(longitude) {
			return engine.InputErrorf("waypoint %s at %v has no longitude and latitude in %s: check the CRS", w.Name, w.At, crs)
		}
		document.Waypoints = append(document.Waypoints, element{fmt.Sprintf("%.8f", at.Lat()), fmt.Sprintf("%.8f", longitude), w.Name, w.Description})
	}
	text, err := xml.MarshalIndent(document, "", "  ")
	if err != nil {
		return err
	}
	return createFile(path, func(file io.Writer) error {
		_, err := fmt.Fprintf(file, "%s%s\n", xml.Header, text)
		return err
	})
}
