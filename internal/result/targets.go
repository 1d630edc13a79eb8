package result

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
)

// Features are predicted parcels or points.
type Features struct {
	*Columns
	Parcels bool
	// Noun is "parcel" or "point". File and Table are the outputs that hold them.
	Noun        string
	File, Table output.File
	// Layer is the user's. Geometries and Areas are in the working CRS.
	Layer      *gisio.Layer
	Geometries []orb.Geometry
	Areas      []float64
	Tally      *Tally
}

// ClassAreas returns the area of each class against the i-th limit.
func (f *Features) ClassAreas(i int) map[string]float64 {
	areas := map[string]float64{}
	for row, class := range f.Classes[i] {
		areas[class] += f.Areas[row]
	}
	return areas
}

// Span returns the least and the greatest prediction.
func (f *Features) Span() (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, pred := range f.Pred {
		if !math.IsNaN(pred) {
			low, high = min(low, pred), max(high, pred)
		}
	}
	return low, high
}

// TreatAsOver is the warning that n features are over a limit by their probability alone.
func (f *Features) TreatAsOver(n int, limit level.Level) string {
	return fmt.Sprintf("treat %s classed uncertain as over %s: the probability says so, and only the predicted value does not (see class_note)", note.Count(n, f.Noun), limit.Text)
}

// Cells are what is kept of the maps, whose values are in their files.
type Cells struct {
	Grid grid.Grid
	// Stats are those of the prediction.
	Stats gisio.RasterStats
	Tally *Tally
	// Contours is nil unless they were asked for.
	Contours *Contours
	// Digest is made only for a report.
	Digest *Digest
}

// Digest holds small pictures of the maps, in the working CRS.
type Digest struct {
	// Step is the number of cells along each side of a pixel.
	Step int
	// StandardError has no values under a method without a variance.
	Prediction, StandardError geo.Picture
	// Exceedance, Classes and Areas have an entry for each limit. Classes has their ranks.
	Exceedance, Classes []geo.Picture
	Areas               []ClassAreas
	// Extras are those of the further maps that asked for one.
	Extras []geo.Picture
}

// ClassAreas are in the working CRS. Withheld is the part of Uncertain that its
// probability alone would make clean.
type ClassAreas struct{ Clean, Uncertain, Exceeds, Withheld float64 }

// Contours are in the working CRS.
type Contours struct {
	// Levels are those that have a line.
	Levels []float64
	Lines  []orb.Geometry
	// Zones has the patches over each threshold, and ZoneAreas their area.
	Zones     [][]orb.Geometry
	ZoneAreas []float64
}
