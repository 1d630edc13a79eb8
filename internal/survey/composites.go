package survey

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// MostAliquots is far above any real composite's.
const MostAliquots = 10000

func isArea(g orb.Geometry) bool {
	_, ok := g.(orb.MultiPolygon)
	return ok
}

// readPlaces reads where samples were taken: points, and given aliquots also the polygons of composites.
func (s Settings) readPlaces(path string, options gisio.ReadOptions) (*gisio.Layer, error) {
	if s.Aliquots != "" {
		// Where a file has several layers, that of points may still be the only one.
		if layer, err := gisio.ReadShapes(path, options); err == nil {
			for row, g := range layer.Geometries {
				if _, isPoint := g.(orb.Point); g != nil && !isPoint && !isArea(g) {
					return nil, engine.InputErrorf("%s: %s is a %s: a sample is one point, or the polygon that a composite was mixed from", layer.Path, layer.Label(row), g.GeoJSONType())
				}
			}
			return layer, nil
		}
	}
	layer, err := gisio.ReadPoints(path, options)
	if err == nil {
		return layer, nil
	}
	shapes, again := gisio.ReadShapes(path, options)
	if again == nil && slices.ContainsFunc(shapes.Geometries, isArea) {
		return nil, fmt.Errorf("%w. If they are composite samples, add --aliquots to predict, validate or simulate", err)
	} else if s.Aliquots != "" && again != nil {
		return nil, again
	}
	return nil, err
}

// readComposites reads the file of composites, if there is one.
func (s *Site) readComposites(log *note.Log) (err error) {
	if s.Composites, err = readLayer("--composites", s.settings.Composites, gisio.ReadPolygons, gisio.ReadOptions{}, log); err != nil {
		return err
	} else if s.Composites == nil {
		if s.settings.Aliquots != "" && !slices.ContainsFunc(s.Samples.Layer.Geometries, isArea) {
			log.Warnf("--aliquots is not used, since every sample of %v is a point: a composite needs the polygon that it was mixed from", s.Samples)
		}
		return nil
	}
	if s.Composites.mayLieApart = true; s.settings.Planar {
		s.Composites.CRS = gisio.CRS{}
	}
	columns := s.settings.columnsIn(s.Composites)
	if s.compositeTable, err = lab.Open(s.Composites.Layer, columns); err != nil {
		return err
	}
	s.Composites.Layer = s.compositeTable.Layer
	log.Add(s.compositeTable.Warnings, s.compositeTable.Notes)
	if s.settings.Read.Where != "" {
		log.Notef("--where picks rows of %v only, so all those of %v are used", s.Samples, s.Composites)
	}
	return s.settings.readDepths(s.Composites, columns, log)
}

// spanComposites makes the samples' bound hold the composites too.
func (s *Site) spanComposites(log *note.Log) error {
	if s.Composites == nil {
		return nil
	}
	if err := s.CheckOverlap(s.Composites, log); err != nil {
		return err
	}
	bound, err := geo.Project(s.Composites.Bound, s.Composites.CRS, s.Samples.CRS)
	s.Samples.Bound = s.Samples.Bound.Union(bound)
	return err
}

// readAreas makes composites of the rows that are polygons, given in the working CRS.
// From here on the source's layer has their centres.
func (v *Analyte) readAreas(geometries []orb.Geometry) error {
	if !slices.ContainsFunc(geometries, isArea) {
		return nil
	}
	aliquots, err := v.readAliquots()
	if err != nil {
		return err
	}
	centres := *v.Source.Layer
	x, y := geo.Coordinates(centres.Geometries)
	centres.Geometries, v.Composites = slices.Clone(centres.Geometries), make([]engine.Composite, len(geometries))
	for row, g := range geometries {
		if isArea(centres.Geometries[row]) {
			centres.Geometries[row] = orb.Point{x[row], y[row]}
		}
		area, ok := g.(orb.MultiPolygon)
		if !ok || math.IsNaN(v.Z[row]) {
			continue
		}
		if n := aliquots[row]; !(n >= 1 && n <= MostAliquots && n == math.Trunc(n)) {
			return v.Source.errorf("%s, %s: the number of aliquots in %q is %s: give a whole number from 1 to %d",
				v.Source.Path, v.Label(row), v.Site.settings.Aliquots, strings.Replace(fmt.Sprint(n), "NaN", "missing", 1), MostAliquots)
		}
		v.Composites[row] = engine.Composite{Area: engine.Parcel(area), Aliquots: int(aliquots[row])}
	}
	v.Source.Layer = &centres
	return nil
}

func (v *Analyte) readAliquots() ([]float64, error) {
	layer, text := v.Source.Layer, v.Site.settings.Aliquots
	if n, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil {
		return slices.Repeat([]float64{n}, layer.Len()), nil
	}
	field, err := layer.Numbers(text)
	if err != nil {
		return nil, note.Blame(v.Source.Path, fmt.Errorf("--aliquots is neither a number nor a field of numbers: %w", err))
	}
	v.Log.Warn(field.Warnings...)
	return field.Values, nil
}

// IsComposite reports whether a sample was mixed from an area.
func (v *Analyte) IsComposite(i int) bool { return v.Composites != nil && v.Composites[i].Aliquots > 0 }

// splitByArea leaves together only the points of a spot, and the composites of one outline.
func (v *Analyte) splitByArea(spots [][]int) (groups [][]int) {
	if v.Composites == nil {
		return spots
	}
	for _, spot := range spots {
		first := len(groups)
		for _, i := range spot {
			outline := v.Composites[i].Area.Polygons()
			if k := slices.IndexFunc(groups[first:], func(group []int) bool { return outline.Equal(v.Composites[group[0]].Area.Polygons()) }); k >= 0 {
				groups[first+k] = append(groups[first+k], i)
			} else {
				groups = append(groups, []int{i})
			}
		}
	}
	slices.SortFunc(groups, func(a, b []int) int { return a[0] - b[0] })
	return groups
}

// poolAliquots gives the first of some replicates the aliquots of all, as their mean has.
// It returns the weight of each in that mean, which is 1 for points.
func (v *Analyte) poolAliquots(group []int) []float64 {
	weights := slices.Repeat([]float64{1}, len(group))
	if !v.IsComposite(group[0]) {
		return weights
	}
	total := 0
	for k, i := range group {
		if total += v.Composites[i].Aliquots; v.ErrorVariance == nil {
			weights[k] = float64(v.Composites[i].Aliquots)
		}
	}
	v.Composites[group[0]].Aliquots = total
	return weights
}

// countComposites also forgets of composites if none is left.
func (v *Analyte) countComposites() {
	for i := range v.Composites {
		if v.IsComposite(i) {
			v.Counts.Composites++
		}
	}
	if v.Counts.Composites == 0 {
		v.Composites = nil
	}
}
