package result

import (
	"fmt"
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// Layer is the place of a result among the layers of a run in depth.
type Layer struct {
	depth.Layer
	// Log has what was said of the analyte before the layer, and then of the layer.
	Log *note.Log
	// Classes pictures the cells against the first limit: 0 is clean, 1 uncertain
	// and 2 exceeds. It is made only for a report.
	Classes geo.Picture
}

// LayerEntry is a layer in run.json.
type LayerEntry struct {
	Top    float64 `json:"top"`
	Bottom float64 `json:"bottom"`
	Folder string  `json:"folder"`
}

func entryOf(r *Result) LayerEntry { return LayerEntry{r.Layer.Top, r.Layer.Bottom, r.Layer.Folder} }

// Dig is how deep to dig against one limit, or against those of all analytes.
type Dig struct {
	// Limit has no text for those of all analytes.
	Limit level.Level
	// Bottom is that of the deepest layer.
	Bottom float64
	// Parcels is nil without any. Geometries are in the working CRS.
	Parcels    []verdict.Dig
	Geometries []orb.Geometry
	// Cells is nil without maps.
	Cells *DigCells
}

// DigCells is what is kept of a map of the most to dig.
type DigCells struct {
	// Path is that of the staged file.
	Path string
	// Picture is made only for a report.
	Picture geo.Picture
	// Area is that of the cells with a depth, and Open that where it is the deepest
	// layer's bottom. Volume is area times depth. All areas are in the working CRS.
	Area, Open, Volume float64
}

// Add counts a cell, unless it has no depth.
func (c *DigCells) Add(area, depth float64, open bool) {
	if math.IsNaN(depth) {
		return
	}
	if c.Area, c.Volume = c.Area+area, c.Volume+area*depth; open {
		c.Open += area
	}
}

// Named returns the name of one of the dig's fields.
func (d *Dig) Named(prefix string) string {
	if d.Limit.Text == "" {
		return prefix
	}
	return d.Limit.Field(prefix + "_")
}

// Fields returns the parcels' depths as the columns of a layer.
func (d *Dig) Fields() []gisio.Field {
	found, empty := make([]int64, len(d.Parcels)), make([]bool, len(d.Parcels))
	for row, p := range d.Parcels {
		if empty[row] = math.IsNaN(p.Most()); p.FindsBottom(d.Bottom) {
			found[row] = 1
		}
	}
	return []gisio.Field{
		gisio.RealField(d.Named("dig_least"), list.Map(d.Parcels, verdict.Dig.Least)), gisio.RealField(d.Named("dig_most"), list.Map(d.Parcels, verdict.Dig.Most)),
		gisio.IntegerField(d.Named("bottom_found"), found, empty),
	}
}

// DigTally sums up the parcels of a dig.
type DigTally struct {
	Threshold string `json:"threshold,omitempty"`
	// Least and Most count the parcels to dig.
	Least       int     `json:"parcels_least"`
	Most        int     `json:"parcels_most"`
	LeastVolume float64 `json:"volume_least_m3"`
	MostVolume  float64 `json:"volume_most_m3"`
	// Open counts those whose bottom was not found.
	Open int `json:"bottom_not_found"`
}

// Tally takes the unit of the working CRS for metres if it is not known.
func (d *Dig) Tally(units geo.Units) DigTally {
	t := DigTally{Threshold: d.Limit.Text}
	squareMetres, _ := units.SquareMetres()
	for row, p := range d.Parcels {
		if math.IsNaN(p.Most()) {
			continue
		}
		area := squareMetres * planar.Area(d.Geometries[row])
		t.LeastVolume, t.MostVolume = t.LeastVolume+area*p.Least(), t.MostVolume+area*p.Most()
		if p.Least() > 0 {
			t.Least++
		}
		if p.Most() > 0 {
			t.Most++
		}
		if !p.FindsBottom(d.Bottom) {
			t.Open++
		}
	}
	return t
}

// DigTallies returns those of the digs that have parcels.
func DigTallies(digs []*Dig, units geo.Units) (tallies []DigTally) {
	for _, d := range digs {
		if d.Parcels != nil {
			tallies = append(tallies, d.Tally(units))
		}
	}
	return tallies
}

// Finding returns what the result says of a parcel against its k-th limit. In
// depth it is that of the worst layer. Its reason names neither analyte nor limit.
func (r *Result) Finding(k, row int) (f verdict.Finding) {
	for i, layer := range r.Layers {
		// Of equally bad layers, the deepest decides how far to dig.
		if own := layer.Finding(k, row); i == 0 || own.Compare(f) >= 0 {
			if f = own; f.Reason != "" {
				f.Reason = fmt.Sprintf("At %s: %s", depth.Text(layer.Layer.Depth), f.Reason)
			}
		}
	}
	if r.Layers != nil {
		return f
	}
	parcels := r.Features[0]
	f = verdict.Finding{Chance: parcels.Exceedance[k][row], Ratio: parcels.Pred[row] / r.Question.Thresholds[k].Value}
	if f.Standing = parcels.Rule.Standing(parcels.Classes[k][row], f.Chance); f.Standing != verdict.Under {
		f.Reason, f.Urgent = parcels.Notes[row], f.Standing == verdict.LikelyOver
	}
	return f
}

// Parcels returns the predicted ones, which in depth are those of the top layer, or nil.
func (r *Result) Parcels() *Features {
	switch {
	case r.Layers != nil:
		return r.Layers[0].Parcels()
	case len(r.Features) > 0 && r.Features[0].Parcels:
		return r.Features[0]
	}
	return nil
}

// Profile is how the samples change with depth.
type Profile struct {
	Levels []depth.Level
	// Bins are those of the vertical variogram.
	Bins []depth.Bin
}
