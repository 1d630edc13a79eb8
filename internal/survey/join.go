package survey

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Joining says what is taken from each batch.
type Joining struct {
	Settings
	// Values names the analytes to map, and Limited those that have a limit, which
	// are mapped if there are no Values.
	Values, Limited []string
	// Secondary names the secondary variables.
	Secondary []string
	// Aliases are the names by which other options speak of analytes.
	Aliases []string
	// ErrorFields hold error variances.
	ErrorFields []string
	// Units has the one to convert to by an analyte's name, and that of the rest under "".
	Units     map[string]string
	Negatives lab.Negatives

	// aliquotField is "" unless a batch has the field that Aliquots names.
	aliquotField string
}

// Joined is the samples of several batches.
type Joined struct {
	*gisio.Layer
	// Columns settles the roles that the headings alone would not give rightly.
	Columns map[lab.Role]string
	// Unread names the secondary variables that no batch has yet.
	Unread []string
}

// Join makes one layer of the batches, of which newest has yet to prove itself.
// Results are read file by file, since each has its own layout, units and decimal
// mark. A cell that cannot be read is blamed on its file. The layer has a column
// for each analyte if all batches are that plain, and otherwise a row for each result.
func Join(j Joining, batches []*Batch, newest *Batch) (*Joined, error) {
	joined := &Joined{Layer: &gisio.Layer{CRS: commonCRS(batches)}}
	if err := locate(joined.Layer, batches, newest); err != nil {
		return nil, err
	}
	mapped, unmapped := j.analytes(batches)
	for _, a := range mapped {
		if err := a.read(j, batches); err != nil {
			return nil, err
		}
	}
	readings, err := joined.readings(j, batches, mapped)
	if err != nil {
		return nil, err
	}
	mapped = append(mapped, readings...)
	if err := j.checkNewest(newest, mapped); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(batches, func(b *Batch) bool { return j.Aliquots != "" && has(b.Layer, j.Aliquots) }) {
		j.aliquotField = j.Aliquots
	}
	if arePlain(batches, mapped) {
		return joined, joined.fillWide(j, batches, mapped)
	}
	// Without these the run would say that their limits have no results. A fault
	// in one stops nothing, as it would not in a run of the file alone.
	unmapped = slices.DeleteFunc(unmapped, func(a *series) bool {
		return slices.ContainsFunc(readings, func(r *series) bool { return areOne(batches, r.name, a.name) }) || a.read(j, batches) != nil
	})
	return joined, joined.fillLong(j, batches, slices.Concat(mapped, unmapped))
}

// fillWide keeps the batches' rows, and all their columns.
func (joined *Joined) fillWide(j Joining, batches []*Batch, analytes []*series) error {
	var measured []string
	for _, a := range analytes {
		if len(a.results) > 0 || len(j.Values) > 0 {
			measured = append(measured, a.name)
		}
	}
	columns := j.columns(measured)
	for _, c := range slices.Concat(columns, otherColumns(batches, columns)) {
		var cells []string
		for _, b := range batches {
			more, warnings, err := b.cells(c)
			if err != nil {
				return note.Blame(b.Path, err)
			}
			cells, joined.Warnings = append(cells, more...), append(joined.Warnings, warnings...)
		}
		joined.Fields = append(joined.Fields, gisio.TextField(c.name, cells))
	}
	var origins []string
	for _, b := range batches {
		joined.Warnings = append(joined.Warnings, b.Warnings...)
		for i := range b.Len() {
			origins = append(origins, b.Name+", "+b.Label(i))
		}
	}
	joined.Fields = append(joined.Fields, gisio.TextField(originField, origins))
	// In no batch did another column bear on a result, so none may in their union.
	joined.settleRoles(nil, lab.Analyte, lab.Unit, lab.Qualifier, lab.Detected, lab.Undetected, lab.Limit, lab.LimitUnit)
	for role, name := range j.Columns {
		if _, settled := joined.Columns[role]; !settled && (name == "" || has(joined.Layer, name)) {
			joined.Columns[role] = name
		}
	}
	if j.InDepth {
		maps.Copy(joined.Columns, joinedDepths)
	}
	return nil
}

// originField names each joined row's file, and its row there.
const originField = "dropped_as"

// settleRoles names the column of each role, or none, where another would be found.
func (joined *Joined) settleRoles(columns map[lab.Role]string, roles ...lab.Role) {
	joined.Columns = map[lab.Role]string{}
	table, err := lab.Open(joined.Layer, nil)
	for _, role := range roles {
		if err != nil || table.Layer.Len() < joined.Len() || strings.Join(table.Columns(role), "\n") != columns[role] {
			joined.Columns[role] = columns[role]
		}
	}
}

// CheckBeside returns an error if b lies far from anchor.
func CheckBeside(anchor, b *Batch) error {
	pair := []*Batch{anchor, b}
	return locate(&gisio.Layer{CRS: commonCRS(pair)}, pair, b)
}

// commonCRS is the first CRS in which distances can be measured, or else the first of any kind.
func commonCRS(batches []*Batch) (crs gisio.CRS) {
	for _, b := range batches {
		if crs.IsZero() || !crs.FitForDistances() && !b.CRS.IsZero() && b.CRS.FitForDistances() {
			crs = b.CRS
		}
	}
	return crs
}

// locate gathers the places. It refuses a drop that lies far from the rest, as
// one with swapped axes or the wrong CRS does, since it would spoil every later map.
func locate(joined *gisio.Layer, batches []*Batch, newest *Batch) error {
	var earlier, added gisio.Layer
	for _, b := range batches {
		if b.CRS.IsZero() && !joined.CRS.IsZero() {
			joined.Warnings = append(joined.Warnings, fmt.Sprintf("%s has no CRS and is taken to have that of the other drops, %v: if that is wrong, drop it again with its CRS", b.Name, joined.CRS))
		}
		transformer, err := gisio.NewTransformer(b.CRS, joined.CRS)
		if err != nil {
			return engine.InputErrorf("%s: %w", b.Path, err)
		}
		points := slices.Clone(transformer.Geometries(b.Geometries))
		transformer.Close()
		for i, g := range points {
			if g != nil && math.IsNaN(0*planar.Distance(g.Bound().Min, g.Bound().Max)) {
				return engine.InputErrorf("%s, %s: its place cannot be converted to %v: check its coordinates and the CRS", b.Path, b.Label(i), joined.CRS)
			}
		}
		if joined.Geometries = append(joined.Geometries, points...); b == newest {
			added.Geometries = points
		} else {
			earlier.Geometries = append(earlier.Geometries, points...)
		}
	}
	// A batch of a row or two cannot tell that 0, 0 is no location. The run can.
	placed, _ := withoutOrigin(&earlier)
	site, ok := placed.Bound()
	if !ok {
		return nil
	}
	reach := 10_000.0 // metres or feet
	if joined.CRS.IsGeographic() {
		reach = 0.1
	}
	near := site.Pad(max(reach, 10*planar.Distance(site.Min, site.Max)))
	for i, g := range added.Geometries {
		if g == nil {
			continue
		}
		if p := g.Bound().Center(); p != (orb.Point{}) && !near.Contains(p) {
			return engine.InputErrorf("%s, %s: it lies at %.7g, far from the earlier samples around %.7g: check that it belongs to this site, its CRS, and that x and y are not swapped",
				newest.Path, newest.Label(i), p, site.Center())
		}
	}
	return nil
}
