package gisio

import (
	"fmt"
	"math"
	"slices"

	"github.com/paulmach/orb"
)

// Layer is a set of features held in memory: samples, target points, parcels or
// a mask. To write new features, fill in CRS, Geometries and Fields.
type Layer struct {
	CRS CRS
	// Geometries has an entry for each row, nil where the geometry is missing
	// or empty. [ReadPoints] gives orb.Point. [ReadPolygons] gives valid
	// orb.MultiPolygon, and nil for a polygon with no area. See also [ReadShapes].
	Geometries []orb.Geometry
	// Fields are the attributes, in the file's order.
	Fields []Field

	// Path is the file as the caller named it.
	Path string
	// Files are all the files that were read, such as a shapefile's parts.
	Files []string
	// Repaired lists, in order, the rows whose polygon was invalid and was mended.
	Repaired []int
	// Warnings say what the reader decided for itself.
	Warnings []string
	// Notes are those of the Warnings that ask nothing of the user.
	Notes []string

	rowNoun          string // "line", "row" or "feature"
	rowNumbers       []int64
	shortNames       bool // field names were cut to fit a .dbf file
	coordinateFields bool // two of the fields hold the points
	placedBy         []string
	heights          []float64
}

// Heights returns each point's third coordinate, with NaN where it has none.
// It is nil if no point has one.
func (l *Layer) Heights() []float64 {
	if len(l.heights) != l.Len() || !slices.ContainsFunc(l.heights, func(z float64) bool { return !math.IsNaN(z) }) {
		return nil
	}
	return slices.Clone(l.heights)
}

// PlacedBy names the fields that the geometries were read from: x and y, or one
// of WKT. It is empty if the file has geometries of its own.
func (l *Layer) PlacedBy() []string { return slices.Clone(l.placedBy) }

// Len returns the number of rows.
func (l *Layer) Len() int { return len(l.Geometries) }

// Label names row i as the user's own programs do: "line 12" of a text file,
// "row 12" of a workbook, or "feature 12" by its id.
func (l *Layer) Label(i int) string {
	if i >= len(l.rowNumbers) {
		return fmt.Sprintf("feature %d", i+1)
	}
	return fmt.Sprintf("%s %d", l.rowNoun, l.rowNumbers[i])
}

// Bound returns the extent of the geometries, and whether there are any.
func (l *Layer) Bound() (bound orb.Bound, ok bool) {
	for _, g := range l.Geometries {
		switch {
		case g == nil:
		case ok:
			bound = bound.Union(g.Bound())
		default:
			bound, ok = g.Bound(), true
		}
	}
	return bound, ok
}

// Rename records that a field is written under another name.
type Rename struct{ From, To string }

// WithFields returns a layer that shares l's rows and has the given fields
// after its own. A field of l whose name clashes with one of them, in any case,
// or with a GeoPackage's own "fid" or "geom", is kept under another name.
func (l *Layer) WithFields(added ...Field) (*Layer, []Rename) {
	joined := *l
	joined.Fields = slices.Concat(l.Fields, added)
	return &joined, renameClashes(joined.Fields, len(l.Fields))
}
