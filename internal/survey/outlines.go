package survey

import (
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// LacksField is the refusal of a layer of zones whose field is not named.
func LacksField(layer string) error {
	return engine.InputErrorf(`--factor needs the field that holds the polygons' classes: write it as in "%s|field=NAME", with the quotes`, filepath.Base(layer))
}

// holdsPolygons reports whether a file that is no raster was meant as zones.
func holdsPolygons(path string) bool {
	_, err := gisio.ReadPolygons(path, gisio.ReadOptions{})
	return err == nil
}

// readOutlines reads the layers of zones, and those that distances are measured to.
func (s *Site) readOutlines(log *note.Log) error {
	for _, c := range s.settings.Covariates {
		if !c.Layer {
			continue
		}
		read := gisio.ReadShapes
		if c.Classes {
			read = gisio.ReadPolygons
		}
		layer, err := readLayer(c.Option(), c.Name, read, gisio.ReadOptions{}, log)
		if err != nil {
			return err
		}
		layer.isCovariate, layer.mayLieApart = true, true
		s.Outlines, s.Files = append(s.Outlines, layer), append(s.Files, layer.Layer.Files...)
	}
	return nil
}

// indexOutlines brings those layers to the working CRS, once for all analytes.
func (s *Site) indexOutlines(log *note.Log) error {
	if s.Outlines == nil {
		return nil
	}
	site, err := s.bound()
	if err != nil {
		return err
	}
	s.settings.Covariates = slices.Clone(s.settings.Covariates)
	layers := s.Outlines
	for i, c := range s.settings.Covariates {
		if !c.Layer {
			continue
		}
		source := layers[0]
		geometries, err := source.In(s.CRS)
		if layers = layers[1:]; err != nil {
			return err
		}
		for row, g := range geometries {
			if g == nil && source.Layer.Geometries[row] != nil {
				return source.errorf("%s, %s: it cannot be converted to %v: check the layer's CRS, or keep only what is near the site", source.Path, source.Layer.Label(row), s.CRS)
			}
		}
		warnings, err := s.settings.Covariates[i].Index(source.Layer, geometries, site)
		if err != nil {
			return note.Blame(source.Path, err)
		}
		log.Warn(warnings...)
	}
	return nil
}

// bound returns that of the samples and the parcels in the working CRS, with a margin.
func (s *Site) bound() (orb.Bound, error) {
	site, err := geo.Project(s.Samples.Bound, s.Samples.CRS, s.CRS)
	if err == nil && s.Parcels != nil {
		var parcels orb.Bound
		parcels, err = geo.Project(s.Parcels.Bound, s.Parcels.CRS, s.CRS)
		site = site.Union(parcels)
	}
	return site.Pad(geo.Diagonal(site) / 10), err
}
