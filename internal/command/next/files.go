package next

import (
	"cmp"
	"fmt"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

func write(t command.Task, p proposal) error {
	site := t.Analyte.Site
	layer, err := layerOf(p, site)
	if err != nil {
		return err
	}
	ranks := list.Map(list.Indices(len(p.places)), func(k int) float64 { return float64(k + 1) })
	if err := cmp.Or(t.Out.WriteLayer(outNext.Path, layer, qml.PointGraduated("rank", ranks)), t.Out.Stage(outNextTable.Path, layer.WriteCSV)); err != nil {
		return err
	}
	if !onEarth(layer.CRS) {
		t.Log.Warnf("no GPX file is written, since the samples have no CRS that gives longitudes and latitudes: give one with %v", command.OptCRS)
		return nil
	}
	return t.Out.Stage(outNextGPX.Path, func(path string) error { return gisio.WriteGPX(path, site.CRS, waypointsOf(p, t.Analyte.Name)) })
}

// layerOf returns the new samples in the CRS of the existing ones.
func layerOf(p proposal, site *survey.Site) (layer *gisio.Layer, err error) {
	layer = &gisio.Layer{CRS: site.Samples.CRS}
	if layer.Geometries, err = geo.Convert(p.places, site.CRS, layer.CRS); err != nil {
		return nil, engine.InputErrorf("the new samples: %w", err)
	}
	order, fromOne := list.Indices(len(p.places)), func(i int) int64 { return int64(i + 1) }
	layer.Fields = []gisio.Field{gisio.IntegerField("rank", list.Map(order, fromOne), nil)}
	if p.parcels != nil {
		layer.Fields = append(layer.Fields, gisio.TextField("parcel", list.Map(p.owners, p.parcelName)), gisio.IntegerField("parcel_row", list.Map(p.owners, fromOne), nil))
	}
	factor, _ := site.Units().SquareMetres()
	layer.Fields = append(layer.Fields,
		gisio.RealField("misclassified", list.Map(p.misclassified[1:], func(area float64) float64 { return factor * area })),
		gisio.RealField("gain", list.Map(order, func(k int) float64 { return factor * p.gain(k) })))
	return layer, nil
}

func waypointsOf(p proposal, analyte string) (waypoints []gisio.Waypoint) {
	for k, place := range p.places {
		w := gisio.Waypoint{At: place.(orb.Point), Name: fmt.Sprintf("N%03d", k+1), Description: analyte}
		if p.parcels != nil {
			w.Description += ", parcel " + p.parcelName(p.owners[k])
		}
		waypoints = append(waypoints, w)
	}
	return waypoints
}

// onEarth is false without a CRS, and for a site's own grid.
func onEarth(crs gisio.CRS) bool {
	wgs84, err := gisio.ParseCRS("EPSG:4326")
	if err != nil || crs.IsZero() {
		return false
	}
	transformer, err := gisio.NewTransformer(crs, wgs84)
	if err == nil {
		transformer.Close()
	}
	return err == nil
}
