package gisio

import (
	"github.com/paulmach/orb"
	"github.com/paulmach/orb/project"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
)

// Transformer converts coordinates from one CRS to another. Points that cannot
// be converted become NaN. It serves one goroutine at a time.
type Transformer struct {
	transformation *gdal.Transformation // nil for the identity
}

// NewTransformer returns a transformer, which the caller closes. If the two are
// equal, or either is the zero CRS, it leaves coordinates as they are.
func NewTransformer(from, to CRS) (*Transformer, error) {
	if from.IsZero() || to.IsZero() || from.Equal(to) {
		return &Transformer{}, nil
	}
	transformation, err := gdal.NewTransformation(from.WKT(), to.WKT())
	if err != nil {
		return nil, engine.InputErrorf("cannot convert coordinates from %s to %s (%.200s): check the CRS of each input", from, to, err.Error())
	}
	return &Transformer{transformation}, nil
}

// Transform converts the points (x[i], y[i]) in place.
func (t *Transformer) Transform(x, y []float64) {
	if t.transformation != nil {
		t.transformation.Apply(x, y)
	}
}

// Geometry returns a converted copy of g, vertex by vertex. Nil stays nil.
func (t *Transformer) Geometry(g orb.Geometry) orb.Geometry {
	return t.Geometries([]orb.Geometry{g})[0]
}

// Geometries is [Transformer.Geometry] for many at once, which is faster.
func (t *Transformer) Geometries(geometries []orb.Geometry) []orb.Geometry {
	converted := make([]orb.Geometry, len(geometries))
	var x, y []float64
	for i, g := range geometries {
		if g != nil {
			converted[i] = project.Geometry(orb.Clone(g), func(p orb.Point) orb.Point {
				x, y = append(x, p.X()), append(y, p.Y())
				return p
			})
		}
	}
	t.Transform(x, y)
	next := -1
	for i, g := range converted {
		if g != nil {
			converted[i] = project.Geometry(g, func(orb.Point) orb.Point {
				next++
				return orb.Point{x[next], y[next]}
			})
		}
	}
	return converted
}

// Close frees the transformer.
func (t *Transformer) Close() {
	if t.transformation != nil {
		t.transformation.Close()
	}
}
