package lab

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

const (
	// deepest, in metres, is far below any soil sample.
	deepest = 1000
	// Numbers without a unit are no metres if the deepest, or the usual thickness, is more than these.
	deepestUnstated, thickestUnstated = 30, 4.9
)

// metresIn gives the length of each unit of depth.
var metresIn = map[string]float64{"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}

const (
	lengthWord  = `(m|meters?|metres?|cm|mm|ft|feet|foot|in|inch|inches)`
	surfaceWord = `(?:bgs|bgl|bls|mv|ugok)`
	depthNumber = `(-?(?:\d+[.,]?\d*|[.,]\d+))\s*(?:` + lengthWord + `\.?|('|′|"|″))?`
)

var (
	// depthHeading ends in a unit, such as top_cm, "Depth (ft bgs)" and "van (m-mv)".
	depthHeading = regexp.MustCompile(`(?i)^(.+?)(?:[ _.,(\[]+(?:in )?` + lengthWord + `[ _.-]*` + surfaceWord + `?|[ _.,(\[]+` + surfaceWord + `)[ .)\]]*$`)
	camelHump    = regexp.MustCompile(`([a-z])([A-Z])`)
	depthCell    = regexp.MustCompile(`(?i)^` + depthNumber + `(?:\s*(?:-|–|—|to|bis|tot|à|\.\.\.?|…)\s*` + depthNumber + `)?\s*-?` + surfaceWord + `?$`)

	depthUnitHeadings = words(`depthunit depthunits depthuom sampledepthunit sampledepthunits activitytopdepthheightmeasuremeasureunitcode`)
	oneDepthHeadings  = words(`z depth sampledepth tiefe profondeur diepte profundidad`)
	noDepth           = words(`na nan null none unknown`)
)

// lengthUnit returns the usual spelling of a unit of depth, or "".
func lengthUnit(text string) string {
	switch word := strings.ToLower(strings.TrimSpace(text)); word {
	case "m", "meter", "meters", "metre", "metres":
		return "m"
	case "cm", "mm":
		return word
	case "ft", "feet", "foot", "'", "′":
		return "ft"
	case "in", "inch", "inches", `"`, "″":
		return "in"
	}
	return ""
}

// splitDepthHeading parts "top_cm" or "TopCm" into the name and any unit.
func splitDepthHeading(heading string) (name, unit string) {
	if parts := depthHeading.FindStringSubmatch(camelHump.ReplaceAllString(heading, "$1 $2")); parts != nil {
		return parts[1], lengthUnit(parts[2])
	}
	return heading, ""
}

// Depths are those of a layer's rows.
type Depths struct {
	// Intervals are in metres below the surface. A row without one has NaN.
	Intervals []engine.Depth
	// Source says which columns they were read from, and Units in what.
	Source, Units string
	Warnings      []string
}

// depthReader reads them.
type depthReader struct {
	Depths
	table       *Table
	top, bottom gisio.Field
	// isZ is set for a third coordinate, which may as well be a height.
	isZ bool
	// units has those of each row's top and bottom, or "" where none is stated.
	units [][2]string
}

// ReadDepths finds the columns of depths by their headings, unless named has them.
// The unit, which may be "", is that of depths that state none.
func ReadDepths(layer *gisio.Layer, named map[Role]string, unit string) (*Depths, error) {
	r := &depthReader{table: &Table{Layer: layer}}
	if err := r.findColumns(named); err != nil {
		return nil, err
	}
	if err := r.parse(); err != nil {
		return nil, err
	}
	if err := r.turnDownwards(); err != nil {
		return nil, err
	}
	if err := r.convert(unit); err != nil {
		return nil, err
	}
	return &r.Depths, r.check()
}

func (r *depthReader) findColumns(named map[Role]string) error {
	own := map[Role]string{}
	for _, role := range []Role{Top, Bottom} {
		if name, settled := named[role]; settled {
			own[role] = name
		}
	}
	t := r.table
	if err := t.findColumns(own); err != nil {
		return err
	}
	z := slices.IndexFunc(t.Layer.Fields, func(f gisio.Field) bool { name, _ := splitDepthHeading(f.Name); return key(name) == "z" })
	switch tops, bottoms := t.columns[Top], t.columns[Bottom]; {
	case tops != nil && bottoms != nil:
		r.top, r.bottom, r.Source = tops[0], bottoms[0], fmt.Sprintf("%q to %q", tops[0].Name, bottoms[0].Name)
	case tops != nil:
		r.top, r.Source = tops[0], strconv.Quote(tops[0].Name)
	case bottoms != nil:
		return t.errorf("%q has the bottom of each sample, but no column was found with its top: name it with --column top=NAME", bottoms[0].Name)
	case z >= 0 && !t.named[Top]:
		r.top, r.isZ, r.Source = t.Layer.Fields[z], true, strconv.Quote(t.Layer.Fields[z].Name)
	case t.Layer.Heights() != nil && !t.named[Top]:
		r.top, r.isZ, r.Source = gisio.RealField("Z", t.Layer.Heights()), true, "the points' Z"
	default:
		return t.errorf("--depths needs the depth of each row, but no column of depths was found among %s: name them with --column top=NAME --column bottom=NAME",
			note.FirstFew(list.Map(t.Layer.Fields, func(f gisio.Field) string { return strconv.Quote(f.Name) })))
	}
	return nil
}

// parseDepthCell reads one depth or two, with their units.
func parseDepthCell(text string) (numbers []float64, units []string, ok bool) {
	text = strings.TrimSpace(strings.ReplaceAll(text, "−", "-"))
	if number, err := strconv.ParseFloat(text, 64); err == nil && math.Abs(number) < math.Inf(1) {
		return []float64{number}, []string{""}, true
	} else if strings.Trim(text, "-–") == "" || noDepth[key(text)] {
		return nil, nil, true
	}
	parts := depthCell.FindStringSubmatch(text)
	for k := 1; k < len(parts) && parts[k] != ""; k += 3 {
		number, _ := strconv.ParseFloat(strings.ReplaceAll(parts[k], ",", "."), 64) // the pattern lets only numbers through
		numbers, units = append(numbers, number), append(units, lengthUnit(parts[k+1]+parts[k+2]))
	}
	if len(units) == 2 {
		units[0], units[1] = cmp.Or(units[0], units[1]), cmp.Or(units[1], units[0])
	}
	return numbers, units, parts != nil
}

// parse leaves the numbers as they are written. A row without a bottom is at one depth.
func (r *depthReader) parse() error {
	layer := r.table.Layer
	ofColumn := func(f gisio.Field) string {
		_, unit := splitDepthHeading(f.Name)
		return cmp.Or(unit, lengthUnit(f.Unit))
	}
	ofTop, ofBottom := cmp.Or(ofColumn(r.top), ofColumn(r.bottom)), cmp.Or(ofColumn(r.bottom), ofColumn(r.top))
	unitColumn := slices.IndexFunc(layer.Fields, func(f gisio.Field) bool { return depthUnitHeadings[key(f.Name)] })
	r.Intervals, r.units = slices.Repeat([]engine.Depth{{Top: math.NaN(), Bottom: math.NaN()}}, layer.Len()), make([][2]string, layer.Len())
	var unread []int
	for row := range layer.Len() {
		numbers, units, ok := parseDepthCell(r.top.Text(row))
		if ok && len(numbers) == 1 && r.bottom.Name != "" {
			var more []float64
			var theirs []string
			more, theirs, ok = parseDepthCell(r.bottom.Text(row))
			numbers, units = append(numbers, more...), append(units, theirs...)
		}
		ofRow := ""
		if unitColumn >= 0 {
			text := layer.Fields[unitColumn].Text(row)
			_, ofRow = splitDepthHeading("depth " + text)
			ok = ok && (ofRow != "" || key(text) == "" || noDepth[key(text)] || numbers == nil)
		}
		switch {
		case !ok || len(numbers) > 2:
			unread = append(unread, row)
		case len(numbers) == 1:
			unit := cmp.Or(units[0], ofRow, ofTop)
			r.Intervals[row], r.units[row] = engine.Depth{Top: numbers[0], Bottom: numbers[0]}, [2]string{unit, unit}
		case len(numbers) == 2:
			r.Intervals[row] = engine.Depth{Top: numbers[0], Bottom: numbers[1]}
			r.units[row] = [2]string{cmp.Or(units[0], ofRow, ofTop, units[1]), cmp.Or(units[1], ofRow, ofBottom, units[0])}
		}
	}
	if unread != nil {
		return r.table.errorf("the depths in %s cannot be read in %s: write a number, or an interval such as 0.3-0.6, in m, cm, ft or in; or name other columns with --column top=NAME --column bottom=NAME", r.Source, r.show(unread))
	}
	if len(r.rowsWhere(func(engine.Depth) bool { return true })) == 0 {
		return r.table.errorf("no row has a depth in %s: fill them in, or name other columns with --column top=NAME --column bottom=NAME", r.Source)
	}
	return nil
}

// rowsWhere passes over the rows without a depth.
func (r *depthReader) rowsWhere(match func(engine.Depth) bool) (rows []int) {
	for row, d := range r.Intervals {
		if !math.IsNaN(d.Top) && match(d) {
			rows = append(rows, row)
		}
	}
	return rows
}

// show names rows with their cells.
func (r *depthReader) show(rows []int) string {
	return note.FirstFew(list.Map(rows, func(row int) string {
		text := r.top.Text(row)
		if r.bottom.Name != "" {
			text += " to " + r.bottom.Text(row)
		}
		return fmt.Sprintf("%s (%.40s)", r.table.Layer.Label(row), text)
	}))
}

// turnDownwards takes depths that are all written as negative for what they are.
func (r *depthReader) turnDownwards() error {
	negative := r.rowsWhere(func(d engine.Depth) bool { return min(d.Top, d.Bottom) < 0 })
	positive := r.rowsWhere(func(d engine.Depth) bool { return max(d.Top, d.Bottom) > 0 })
	if r.isZ && (negative == nil) == (positive == nil) {
		return r.heightsError()
	}
	if negative != nil && positive == nil {
		r.Intervals = list.Map(r.Intervals, func(d engine.Depth) engine.Depth {
			return engine.Depth{Top: math.Abs(d.Top), Bottom: math.Abs(d.Bottom)}
		})
		r.warnf("no depth in %s is above 0, so they were read as levels under the ground's surface: -1 is 1 deep; if they are heights above a datum, give depths instead", r.Source)
	}
	return nil
}

func (r *depthReader) heightsError() error {
	return r.table.errorf("no column of depths was found, and the values of %s do not look like depths below the ground's surface: "+
		"give the samples a column of depths, and name it with --column top=NAME", r.Source)
}

func (r *depthReader) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, r.table.sentence(format, args...))
}

// convert brings the depths to metres.
func (r *depthReader) convert(given string) error {
	stated, unstated := map[string]int{}, []int(nil)
	for _, row := range r.rowsWhere(func(engine.Depth) bool { return true }) {
		if unit := r.units[row][1]; unit == "" {
			unstated = append(unstated, row)
		} else {
			stated[unit]++
		}
	}
	fallback, err := r.unitOf(unstated, stated, given)
	if err != nil {
		return err
	}
	if unstated != nil {
		stated[fallback] += len(unstated)
	}
	r.Units = strings.Join(slices.Sorted(maps.Keys(stated)), " and ")
	// Rounding to a micrometre makes 30 cm the very number 0.3 m.
	inMetres := func(v float64, unit string) float64 { return math.Round(1e6*v*metresIn[cmp.Or(unit, fallback)]) / 1e6 }
	for row, d := range r.Intervals {
		r.Intervals[row] = engine.Depth{Top: inMetres(d.Top, r.units[row][0]), Bottom: inMetres(d.Bottom, r.units[row][1])}
	}
	return nil
}

// unitOf settles the unit of the rows that state none, given the counts of the others'.
func (r *depthReader) unitOf(unstated []int, stated map[string]int, given string) (string, error) {
	if given != "" {
		if len(stated) > 1 || len(stated) == 1 && stated[given] == 0 {
			r.warnf("--depth-unit %s is only for depths that state no unit, and these were read in their own: %s; leave it out", given, counted(stated))
		}
		return given, nil
	} else if unstated == nil {
		return "", nil
	}
	const remedy = "give it with --depth-unit m, cm, ft or in"
	if len(stated) > 1 {
		return "", r.table.errorf("the depths have several units, %s, and none in %s: %s", counted(stated), r.show(unstated), remedy)
	}
	for unit := range stated {
		r.warnf("depths without a unit were taken to be in %s, as the others are: %s; if they are not, add their unit", unit, r.show(unstated))
		return unit, nil
	}
	depths := list.Pick(r.Intervals, unstated)
	thicknesses, lowest := list.Map(depths, engine.Depth.Thickness), slices.Max(list.Map(depths, func(d engine.Depth) float64 { return d.Bottom }))
	if slices.Sort(thicknesses); lowest > deepestUnstated || list.Quantile(thicknesses, 0.5) > thickestUnstated {
		if r.isZ {
			return "", r.heightsError()
		}
		return "", r.table.errorf("the depths in %s state no unit, and reach %.6g, which does not look like metres: %s", r.Source, lowest, remedy)
	}
	r.warnf("the depths in %s state no unit, and were taken to be in metres, down to %.6g m: if they are not, give theirs with --depth-unit", r.Source, lowest)
	return "m", nil
}

func (r *depthReader) check() error {
	if rows := r.rowsWhere(func(d engine.Depth) bool { return min(d.Top, d.Bottom) < 0 || max(d.Top, d.Bottom) > deepest }); rows != nil {
		return r.table.errorf("the depths in %s lie above the ground, or over %d m below it, in %s: correct them, or leave those rows out with --where", r.Source, deepest, r.show(rows))
	}
	if rows := r.rowsWhere(func(d engine.Depth) bool { return d.Bottom < d.Top }); rows != nil {
		return r.table.errorf("the depths in %s are reversed, with the bottom above the top, in %s: correct them, or leave those rows out with --where", r.Source, r.show(rows))
	}
	name, _ := splitDepthHeading(r.top.Name)
	if r.bottom.Name == "" && !r.table.named[Bottom] && !oneDepthHeadings[key(name)] && r.rowsWhere(func(d engine.Depth) bool { return d.Thickness() > 0 }) == nil {
		r.warnf("each row was taken to be at the one depth in %s, since no column of bottoms was found: name any with --column bottom=NAME", r.Source)
	}
	if r.isZ {
		// A survey of soil starts near the surface, and heights above the sea seldom do.
		const shallow = 1
		if r.rowsWhere(func(d engine.Depth) bool { return d.Top <= shallow }) == nil {
			return r.heightsError()
		}
		r.warnf("no column of depths was found, so the values of %s were taken for depths below the ground's surface: if they are heights above a datum, the results are wrong, so add a column of depths", r.Source)
	}
	return nil
}
