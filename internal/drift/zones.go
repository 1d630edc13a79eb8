package drift

import (
	"fmt"
	"path/filepath"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/overlay"
)

// zones are the classes of a polygon layer.
type zones struct {
	*overlay.Mosaic
	// names has one for each of the mosaic's classes.
	names []string
}

// Index makes a source of a layer ready to be sampled. The geometries are the
// layer's in the working CRS. Overlaps are reported within the site's bound.
func (s *Source) Index(layer *gisio.Layer, geometries []orb.Geometry, site orb.Bound) (warnings []string, err error) {
	if !s.Classes {
		s.origin = &origin{overlay.NewRuler(geometries), stacksOf(geometries)}
		return nil, nil
	}
	labels, _, err := readColumn(layer, Source{Name: s.Field, Classes: true})
	if err != nil {
		return nil, fmt.Errorf("--factor: %w", err)
	}
	var rows []int
	var blank []string
	for row, g := range geometries {
		if g != nil && labels.missing(row) {
			blank = append(blank, layer.Label(row))
		} else if g != nil {
			rows = append(rows, row)
		}
	}
	if len(rows) == 0 {
		return nil, engine.InputErrorf("--factor: no polygon of %s has a value of %q: name the field that holds the classes", layer.Path, s.Field)
	}
	file, classes := filepath.Base(layer.Path), labels.classes(rows)
	if blank != nil {
		warnings = append(warnings, fmt.Sprintf("%s: polygons with no value of %q count as ground outside all zones: %s; fill it in if they are zones", file, s.Field, note.FirstFew(blank)))
	}
	features, levels := make([]orb.MultiPolygon, len(geometries)), make([]int, len(geometries))
	for _, row := range rows {
		k, _ := slices.BinarySearchFunc(classes, labels.class(row), compareClasses)
		features[row], _ = geometries[row].(orb.MultiPolygon)
		levels[row] = 1 + k
	}
	s.zones = &zones{overlay.NewMosaic(features, levels), append([]string{"(outside)"}, list.Map(classes, class.String)...)}
	var overlaps []string
	for _, o := range s.zones.Overlaps(site) {
		// Less than this is the rounding of a common edge.
		if share := o.Area / overlay.Area(features[o.Over]); share > sliver {
			name := func(row int) string { return fmt.Sprintf("%s (%s)", layer.Label(row), s.zones.names[levels[row]]) }
			overlaps = append(overlaps, fmt.Sprintf("%.3g%% of %s on %s", 100*share, name(o.Over), name(o.Under)))
		}
	}
	if overlaps != nil {
		warnings = append(warnings, fmt.Sprintf("%s: zones of different classes overlap, and there the smaller polygon counts: %s; cut them to each other if that is wrong", file, note.FirstFew(overlaps)))
	}
	return warnings, nil
}

// zoning maps the classes of zones to terms.
type zoning struct {
	*zones
	terms []int
}

// mostUnsampled is the number of classes without samples that get a term each.
// More share one, as those of a national map do, which is the same for any one of them.
const mostUnsampled = 8

// addZones gives every class a term with a prior, and none is a baseline.
func (d *design) addZones(source Source, samples []engine.Support) error {
	z := zoning{source.zones, make([]int, len(source.zones.names))}
	columns, sampled := make([][]float64, len(z.names)), 0
	for i, s := range samples {
		for class, share := range z.sharesOn(s) {
			if columns[class] == nil {
				if columns[class], sampled = make([]float64, len(samples)), sampled+1; sampled > maxClasses {
					return engine.InputErrorf("--factor: the samples lie in more than %d classes of %q in %s, too many to estimate: merge classes, or name another field", maxClasses, source.Field, source.Name)
				}
			}
			columns[class][i] = share
		}
	}
	if sampled == 1 && columns[overlay.Outside] != nil {
		d.warn("no sample lies in any polygon of %s: check that it belongs to this site", source.stem())
	}
	name := source.Field
	if slices.Contains(d.taken, name) {
		name = source.stem() + " " + name
	}
	d.taken = append(d.taken, name)
	shared := noTerm
	for class, values := range columns {
		label := z.names[class]
		if values == nil && len(columns)-sampled > mostUnsampled {
			if label = "(other)"; shared != noTerm {
				z.terms[class] = shared
				continue
			}
			shared = len(d.Covariates)
		}
		if z.terms[class] = len(d.Covariates); values == nil {
			values, d.unsampled = make([]float64, len(samples)), append(d.unsampled, len(d.Covariates))
		}
		d.Covariates = append(d.Covariates, engine.Covariate{Name: name + "=" + label, Values: values, Prior: 1})
	}
	d.zonings = append(d.zonings, z)
	return nil
}

// sharesOn returns the part of a support that lies in each class, rounding errors aside.
func (z *zones) sharesOn(s engine.Support) map[int]float64 {
	if s.IsPoint() {
		return map[int]float64{z.At(s.Centre()): 1}
	}
	shares := map[int]float64{}
	for _, part := range z.Cut(s.Polygons()) {
		if share := overlay.Area(part.Polygons) / s.Area(); share > speck {
			shares[part.Class] = min(share, 1)
		}
	}
	return shares
}

// zonePart is the ground of a block that has the same class in every zoning.
type zonePart struct {
	// terms has that of each zoning.
	terms    []int
	polygons orb.MultiPolygon
}

// cutByZones sets a block's shares, and leaves its parts in r.parts if there are several.
func (r *Reader) cutByZones(b *block) {
	r.parts = nil
	bound, means := b.working.Bound(), b.target.Covariates
	if !slices.ContainsFunc(r.trend.zonings, func(z zoning) bool {
		class, uniform := z.Uniform(bound)
		means[z.terms[class]] = 1
		return !uniform
	}) {
		return
	}
	parts, whole := []zonePart{{nil, b.working}}, overlay.Area(b.working)
	for _, z := range r.trend.zonings {
		var finer []zonePart
		for _, part := range parts {
			for _, cut := range z.Cut(part.polygons) {
				if overlay.Area(cut.Polygons) > speck*whole {
					finer = append(finer, zonePart{append(slices.Clip(part.terms), z.terms[cut.Class]), cut.Polygons})
				}
			}
		}
		parts = finer
		z.zero(means)
	}
	areas, total := make([]float64, len(parts)), 0.0
	for k, part := range parts {
		areas[k] = overlay.Area(part.polygons)
		total += areas[k]
	}
	for k, part := range parts {
		for _, term := range part.terms {
			means[term] += areas[k] / total
		}
	}
	if len(parts) > 1 {
		r.parts = parts
	}
}

func (z zoning) zero(terms []float64) {
	for _, term := range z.terms {
		terms[term] = 0
	}
}

// splitByZones replaces the block's overlaps with the lattice by those of its parts, so that each is of one class.
func (r *Reader) splitByZones(b *block) {
	r.overlaps, r.partOf = r.overlaps[:0], r.partOf[:0]
	window := latticeWindow(r.lattice, b.outline.Bound())
	for k, part := range r.parts {
		for tile := range window.Split(coverageSide) {
			for o := range r.coverage.Overlaps(r.lattice, tile, b.fromWorking(part.polygons)) {
				if o.Fraction > speck {
					r.overlaps, r.partOf = append(r.overlaps, o), append(r.partOf, k)
				}
			}
		}
	}
}
