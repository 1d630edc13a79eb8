package drift

import (
	"errors"
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
)

// Fields holds the field covariates of a layer of targets. It is safe for
// concurrent use.
type Fields struct {
	// Warnings say what was assumed in reading the fields.
	Warnings []string
	// values has, for each field source, the number or level of each row.
	values map[*termSource][]float64
}

// Fields reads the trend's field covariates from parcels or target points.
func (t *Trend) Fields(layer *gisio.Layer) (*Fields, error) {
	fields := &Fields{values: map[*termSource][]float64{}}
	for _, source := range t.sources {
		if source.Raster {
			continue
		}
		c, warnings, err := readColumn(layer, source.Source)
		if err != nil {
			return nil, fmt.Errorf("%s %s must be a field of the targets as well as of the samples: %w", source.Option(), source.Name, err)
		}
		if source.Classes {
			c.values = make([]float64, len(c.labels))
			for row := range c.values {
				if c.values[row] = math.NaN(); !c.missing(row) {
					c.values[row] = source.level(c.class(row))
				}
			}
			warnings = append(warnings, unknownClasses(source, c.labels, c.values)...)
		}
		fields.values[source], fields.Warnings = c.values, append(fields.Warnings, warnings...)
	}
	return fields, nil
}

// Features builds the targets for parcels or points in the working CRS.
// Support i belongs to row rows[i] of the layer that fields were read from; both
// may be nil if no covariate is a field. A support at NaN gets [engine.NoGeometry].
//
// A parcel has at most 1024 pieces, so a batch should hold a few hundred parcels.
func (r *Reader) Features(supports []engine.Support, fields *Fields, rows []int) (Batch, error) {
	r.start(len(supports))
	for i, s := range supports {
		r.place(i, s)
	}
	for _, source := range r.trend.sources {
		if source.Raster {
			continue
		}
		if fields == nil || fields.values[source] == nil || len(rows) != len(supports) {
			return Batch{}, errors.New("the targets came without their field " + source.Name)
		}
		for i, row := range rows {
			r.mark(i, source.set(r.batch.Targets[i].Covariates, fields.values[source][row]))
		}
	}
	if err := r.readPoints(supports); err != nil {
		return Batch{}, err
	}
	for i, s := range supports {
		if !s.IsPoint() && r.batch.Status[i]&Empty == 0 {
			r.readParcel(i)
		}
	}
	return r.finish()
}

// readPoints sets the raster covariates of the supports that are points.
func (r *Reader) readPoints(supports []engine.Support) error {
	var indices []int
	r.points = r.points[:0]
	for i, s := range supports {
		if s.IsPoint() {
			indices, r.points = append(indices, i), append(r.points, s.Centre())
		}
	}
	for _, raster := range r.rasters {
		values, err := raster.scattered(r.points)
		if err != nil {
			return err
		}
		for k, i := range indices {
			r.mark(i, raster.set(r.batch.Targets[i].Covariates, values[k]))
		}
	}
	return nil
}

func (r *Reader) readParcel(i int) {
	target := &r.batch.Targets[i]
	polygons := target.Support.Polygons()
	for _, raster := range r.rasters {
		var outline orb.MultiPolygon
		for _, polygon := range polygons {
			if len(polygon) == 0 || len(polygon[0]) == 0 {
				continue
			}
			located := make(orb.Polygon, len(polygon))
			for k, ring := range polygon {
				located[k] = raster.working.locate(nil, ring)
			}
			outline = append(outline, located)
		}
		r.mark(i, raster.meanOnPolygons(target.Covariates, outline, &r.coverage))
	}
	if r.batch.Status[i]&Empty == 0 {
		r.addPieces(&block{target: target, outline: polygons, working: polygons, area: target.Support.Area(), cell: -1}, r.rasters)
	}
}
