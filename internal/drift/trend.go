package drift

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
)

// Trend is the settled list of terms. It is safe for concurrent use.
type Trend struct {
	// Covariates are the terms at the kept samples, in the order of the rows.
	Covariates []engine.Covariate
	// Warnings tell of dropped terms, and of what was assumed about the sources.
	Warnings []string

	crs        gisio.CRS
	sources    []*termSource
	polynomial polynomial
	spans      []span
	distances  []distance
	zonings    []zoning
	// unsampled lists the terms of zones that no sample lies in.
	unsampled []int
}

// termSource maps the values of one source to terms.
type termSource struct {
	Source
	raster  *rasterFile // nil for a field
	classes []class     // nil for a number
	// terms gives the term of each class, or of the number.
	terms   []int
	unknown unknownValues
}

// noTerm stands for a term that is left out.
const noTerm = -1

// unknownClass is the level of a class that no sample has.
const unknownClass = -1

// maxClasses is far above a real legend, and far below a measured surface.
const maxClasses = 200

// Trend settles the terms from the rows that are kept, none of which may be
// [Sampled.Missing]. A term that adds nothing to those before it is dropped.
func (s *Sampled) Trend(rows []int) (*Trend, error) {
	for _, row := range rows {
		if name := s.Missing(row); name != "" {
			return nil, engine.InputErrorf("%s has no value at sample %d", name, row+1)
		}
	}
	if len(rows) == 0 {
		return nil, engine.InputErrorf("there are no samples")
	}
	d := &design{Trend: &Trend{crs: s.spec.CRS, Warnings: slices.Clone(s.warnings)}}
	for _, source := range s.sources {
		if err := d.addSource(source, rows); err != nil {
			return nil, err
		}
	}
	points := make(orb.MultiPoint, len(rows))
	for i, row := range rows {
		points[i] = s.points[row]
	}
	d.addPolynomial(s.spec.Degree, points)
	if err := d.averageComposites(s, rows); err != nil {
		return nil, err
	}
	if err := d.addLayers(s.spec, rows, list.Map(rows, s.support)); err != nil {
		return nil, err
	}
	for k, own := range d.spans {
		d.spans[k].low, d.spans[k].high = floats.Min(d.Covariates[own.term].Values), floats.Max(d.Covariates[own.term].Values)
	}
	return d.Trend, nil
}

// addLayers puts the terms with priors last, since they are no part of the basis.
func (d *design) addLayers(spec Spec, rows []int, samples []engine.Support) error {
	for _, source := range spec.Sources {
		if source.origin != nil {
			d.addDistance(source, rows, samples)
		}
	}
	if spec.DoubtDecay {
		d.addDoubts(len(rows))
	}
	for _, source := range spec.Sources {
		if source.zones != nil {
			if err := d.addZones(source, samples); err != nil {
				return err
			}
		}
	}
	return nil
}

// design is a trend under construction.
type design struct {
	*Trend
	// basis is an orthonormal basis of the centred covariates.
	basis [][]float64
	// taken holds the names that sources have been given.
	taken []string
}

func (d *design) addSource(sampled sampledSource, rows []int) error {
	source := &termSource{Source: sampled.Source, raster: sampled.raster}
	d.sources = append(d.sources, source)
	name := d.nameFor(source.Source)
	d.taken = append(d.taken, name)
	if !source.Classes {
		values := make([]float64, len(rows))
		for i, row := range rows {
			values[i] = sampled.values[row]
		}
		if source.Raster && slices.Contains(values, -9999) {
			d.warn("%s is -9999 at some samples, and that is used as a value: if it means nodata, declare it so in the file", source.Name)
		}
		if source.terms = []int{d.add(name, values)}; source.terms[0] != noTerm {
			d.spans = append(d.spans, span{term: source.terms[0]})
		}
		return nil
	}
	source.classes = sampled.classes(rows)
	if n := len(source.classes); n > maxClasses || n > max(10, len(rows)/2) {
		return engine.InputErrorf("--factor %s has %d classes among %d samples, too many to estimate: merge classes, or use --covariate if it is a measured quantity",
			source.Name, n, len(rows))
	}
	if len(source.classes) == 1 {
		d.warn("every sample is in class %s of %s, so it adds no term to the trend: leave it out, or sample the other classes", source.classes[0], source.Name)
	}
	source.terms = []int{noTerm}
	for _, c := range source.classes[1:] {
		dummy := make([]float64, len(rows))
		for i, row := range rows {
			if sampled.class(row) == c {
				dummy[i] = 1
			}
		}
		source.terms = append(source.terms, d.add(name+"="+c.String(), dummy))
	}
	return nil
}

// nameFor returns a raster's bare file name, unless an earlier source shares it.
func (d *design) nameFor(source Source) string {
	short := func(s Source) string {
		if !s.Raster {
			return s.Name
		}
		return s.stem()
	}
	for _, other := range d.sources[:len(d.sources)-1] {
		if short(other.Source) == short(source) {
			return source.Name
		}
	}
	return short(source)
}

func (d *design) warn(format string, args ...any) {
	d.Warnings = append(d.Warnings, fmt.Sprintf(format, args...))
}

// collinear is the part of a term's spread that must be left once the earlier
// terms are taken out. A copy in other units, stored as Float32, leaves less.
const collinear = 1e-5

// add appends a term and returns its index, or warns and returns noTerm.
func (d *design) add(name string, values []float64) int {
	low, high := floats.Min(values), floats.Max(values)
	if high-low <= 1e-12*math.Abs(high) {
		d.warn("the covariate %s is the same at every sample, so it is left out of the trend: check that it is the right one", name)
		return noTerm
	}
	rest := slices.Clone(values)
	floats.AddConst(-floats.Sum(rest)/float64(len(rest)), rest)
	floats.Scale(1/floats.Norm(rest, 2), rest)
	var related []string
	for i, axis := range d.basis {
		along := floats.Dot(rest, axis)
		floats.AddScaled(rest, -along, axis)
		if math.Abs(along) > 1e-3 {
			related = append(related, d.Covariates[i].Name)
		}
	}
	left := floats.Norm(rest, 2)
	if left < collinear {
		d.warn("the covariate %s is collinear with %s at the samples, so it is left out of the trend: give only one of them", name, strings.Join(related, ", "))
		return noTerm
	}
	floats.Scale(1/left, rest)
	d.basis = append(d.basis, rest)
	d.Covariates = append(d.Covariates, engine.Covariate{Name: name, Values: values})
	return len(d.Covariates) - 1
}

// level returns the index of a class, or unknownClass.
func (s *termSource) level(c class) float64 {
	if i, found := slices.BinarySearchFunc(s.classes, c, compareClasses); found {
		return float64(i)
	}
	return unknownClass
}

// encode replaces a class raster's values by their levels. NaN stays.
func (s *termSource) encode(values []float64) {
	if !s.Classes {
		return
	}
	last, level := math.NaN(), 0.0
	for i, v := range values {
		if math.IsNaN(v) {
			continue
		}
		if v != last {
			last, level = v, s.level(class{number: v})
			if level == unknownClass {
				s.unknown.add(v)
			}
		}
		values[i] = level
	}
}

// set stores a number or a level in the source's terms, or tells why it cannot.
func (s *termSource) set(terms []float64, v float64) engine.Status {
	switch {
	case math.IsNaN(v):
		return engine.NoCovariate
	case !s.Classes:
		if term := s.terms[0]; term != noTerm {
			terms[term] = v
		}
	case v == unknownClass:
		return engine.UnknownClass
	default:
		s.zero(terms)
		if term := s.terms[int(v)]; term != noTerm {
			terms[term] = 1
		}
	}
	return 0
}

func (s *termSource) zero(terms []float64) {
	for _, term := range s.terms {
		if term != noTerm {
			terms[term] = 0
		}
	}
}
