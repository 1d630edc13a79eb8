package gisio

import (
	"fmt"
	"slices"

	"github.com/paulmach/orb"
)

// dxfEntities is the one layer in which GDAL gives all of a drawing.
const dxfEntities = "entities"

// loadDXF takes a layer's name for that of one of the drawing's own layers.
func (r *layerReader) loadDXF(path string) error {
	wanted := r.options.Layer
	r.options.Layer = ""
	if err := r.loadDataset(path, dxfDriver); err != nil || r.Len() == 0 {
		return err
	}
	if r.shape == polygonShape {
		for i, g := range r.Geometries {
			if line, ok := g.(orb.LineString); ok && len(line) >= 4 && line[0] == line[len(line)-1] {
				r.Geometries[i] = orb.Polygon{orb.Ring(line)}
			}
		}
	}
	names, err := r.Texts("Layer")
	if err != nil {
		return err
	}
	rows := map[string][]int{}
	var choices []choice
	for i, name := range names {
		if rows[name] == nil {
			choices = append(choices, choice{name: name})
		}
		rows[name] = append(rows[name], i)
	}
	for i, c := range choices {
		choices[i].fits = slices.ContainsFunc(rows[c.name], func(row int) bool { return r.shape.fits(r.Geometries[row]) })
	}
	// QGIS names every drawing's layer so.
	if wanted != dxfEntities || rows[wanted] != nil {
		r.options.Layer = wanted
		chosen, err := r.choose(choices)
		if err != nil {
			return err
		}
		*r.Layer = *r.Subset(rows[choices[chosen].name])
	}
	return r.keepShape()
}

func (s shape) fits(g orb.Geometry) bool { return g != nil && s.takes(g.Dimensions()) }

// keepShape leaves out the other shapes of a drawing, whose layers mix all kinds.
func (r *layerReader) keepShape() error {
	var kept, others []int
	for i, g := range r.Geometries {
		if g == nil || r.shape.fits(g) {
			kept = append(kept, i)
		} else {
			others = append(others, i)
		}
	}
	switch {
	case len(others) == 0:
		return nil
	case len(kept) == 0 && r.shape == polygonShape:
		return fmt.Errorf("none of its %d shapes is a polygon: close the outlines, or name another layer", r.Len())
	case len(kept) == 0:
		return fmt.Errorf("none of its %d shapes is a point: give a layer of points", r.Len())
	}
	r.warnf("shapes that are not %s were left out: %s; redraw any that are meant to count", r.shape.plural, r.listRows(others))
	*r.Layer = *r.Subset(kept)
	return nil
}
