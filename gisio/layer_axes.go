package gisio

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
	"github.com/geokrige/geokrige-gis/gisio/internal/number"
)

// axisNames are the names of a pair of coordinate columns, as axisName gives them.
type axisNames struct {
	x, y   *regexp.Regexp
	lonLat bool
}

func axes(x, y string, lonLat bool) axisNames {
	return axisNames{regexp.MustCompile(`^(` + x + `)$`), regexp.MustCompile(`^(` + y + `)$`), lonLat}
}

// affixed puts the same text round both names, in place of its @.
func affixed(pattern, x, y string, lonLat bool) axisNames {
	return axes(strings.ReplaceAll(pattern, "@", "("+x+")"), strings.ReplaceAll(pattern, "@", "("+y+")"), lonLat)
}

const coordinateWord = `coords?|coordinate|koord|koordinate|coordinaat|coordonnee|coordenada|utm|rd|l93|lambert(93|72)?`

var (
	knownAxes = []axisNames{
		axes("x", "y", false),
		affixed(`(utm)?@(m|ft)?`, `east(ings?)?`, `north(ings?)?`, false),
		affixed(`(point|`+coordinateWord+`)@|@(m|`+coordinateWord+`)`, "x", "y", false),
		affixed(`(utm|gk)?@(utm|gk|m)?`, "rechtswert|ostwert", "hochwert|nordwert", false),
		affixed(`(gps|decimal)?@(dd|dms|deg|wgs84)?`,
			"lon|long|lng|longitude|longitud|lengtegraad|lae?ngengrad|geogra(f|ph)ischelae?nge",
			"lat|latitude|latitud|breedtegraad|breitengrad|geogra(f|ph)ischebreite", true),
		// The Water Quality Portal's results, then its stations.
		affixed(`activitylocation@(measure)?`, "longitude", "latitude", true),
		affixed(`@measure|(monitoring)?location@(measure)?`, "longitude", "latitude", true),
	}
	// spareAxes count only where a table has no others: Länge and Breite may be a
	// trench's length and width, and the Portal's standardized pair doubles its first.
	spareAxes = []axisNames{
		affixed(`(utm|coord|coordenada)?@(utm|m)?`, "este|est|ost|oost", "norte|nord|noord", false),
		axes("rechts|rw", "hoch|hw", false),
		affixed(`(geogr?)?@(wgs84)?`, "lae?nge|lengte", "breite|breedte", true),
		affixed(`location@standardized`, "longitude", "latitude", true),
		axes("localon", "localat", true),
		axes("locanate", "locanatn", false),
	}
	accents = strings.NewReplacer("ä", "a", "ö", "o", "é", "e")
)

func axisName(name string) string { return accents.Replace(bareName(name)) }

// columnPair is a candidate for the coordinate columns.
type columnPair struct {
	x, y   int
	lonLat bool
}

// findPairs returns the pairs of columns that are named like coordinates.
func findPairs(names []string) []columnPair {
	if pairs := pairsAmong(knownAxes, names); len(pairs) > 0 {
		return pairs
	}
	return pairsAmong(spareAxes, names)
}

func pairsAmong(candidates []axisNames, names []string) (pairs []columnPair) {
	bare := make([]string, len(names))
	for j, name := range names {
		bare[j] = axisName(name)
	}
	for _, axes := range candidates {
		ys := indicesWhere(bare, axes.y.MatchString)
		for _, x := range indicesWhere(bare, axes.x.MatchString) {
			for _, y := range ys[:min(len(ys), 2)] { // two show that there is a doubt
				pairs = append(pairs, columnPair{x, y, axes.lonLat})
			}
		}
	}
	return pairs
}

// namesLonLat reports whether x names a longitude and y a latitude.
func namesLonLat(x, y string) bool {
	x, y = axisName(x), axisName(y)
	return slices.ContainsFunc(slices.Concat(knownAxes, spareAxes), func(a axisNames) bool {
		return a.lonLat && a.x.MatchString(x) && a.y.MatchString(y)
	})
}

// isPlaced reports whether row i has something in both columns.
func (l *Layer) isPlaced(pair columnPair, i int) bool {
	return !l.Fields[pair.x].isMissing(i) && !l.Fields[pair.y].isMissing(i)
}

func (f *Field) isMissing(i int) bool {
	if f.column.Type != gdal.Text || f.column.IsNull(i) {
		return f.column.IsNull(i)
	}
	text := f.column.Texts[i]
	if text != "" && '0' <= text[0] && text[0] <= '9' {
		return false // spares the parsing of nearly every coordinate
	}
	kind := number.Parse(text).Kind
	return kind == number.Missing || kind == number.Failed
}

// countPlaced counts the rows that a pair of columns places; none if one is absent.
func (l *Layer) countPlaced(pair columnPair) (n int) {
	for i := 0; i < l.Len() && pair.x >= 0 && pair.y >= 0; i++ {
		if l.isPlaced(pair, i) {
			n++
		}
	}
	return n
}

// candidatePairs returns the pairs that the options name, or else those named
// like coordinates. Databases export all that they know of, filled or not.
func (r *layerReader) candidatePairs() []columnPair {
	if r.options.X != "" {
		x, errX := r.fieldIndex(r.options.X)
		y, errY := r.fieldIndex(r.options.Y)
		if errX != nil || errY != nil {
			return nil
		}
		return []columnPair{{x: x, y: y}}
	}
	pairs := findPairs(r.fieldNames())
	if len(pairs) > 1 {
		if filled := slices.DeleteFunc(slices.Clone(pairs), func(p columnPair) bool { return r.countPlaced(p) == 0 }); len(filled) > 0 {
			return filled
		}
	}
	return pairs
}

// skipUnplacedText drops the rows that have no place and have text where the
// other rows have numbers: remarks, limits and subtitles.
func (r *layerReader) skipUnplacedText() {
	pairs := r.candidatePairs()
	if len(pairs) == 0 {
		return
	}
	var unplaced, placed []int
	const sampled = 1000 // rows that tell what a column holds
	for i := range r.Len() {
		if !slices.ContainsFunc(pairs, func(p columnPair) bool { return r.isPlaced(p, i) }) {
			unplaced = append(unplaced, i)
		} else if len(placed) < sampled {
			placed = append(placed, i)
		}
	}
	if len(unplaced) == 0 || len(placed) == 0 {
		return
	}
	var numeric [][]string
	for j, field := range r.Fields {
		isAxis := slices.ContainsFunc(pairs, func(p columnPair) bool { return j == p.x || j == p.y })
		if isAxis || holdsResults(pick(field.column.Texts, placed)) {
			numeric = append(numeric, field.column.Texts)
		}
	}
	skipped := slices.DeleteFunc(unplaced, func(i int) bool {
		return !slices.ContainsFunc(numeric, func(column []string) bool {
			kind := number.Parse(column[i]).Kind
			return (kind == number.Text || kind == number.Doubtful) && !number.IsAngle(column[i])
		})
	})
	if len(skipped) == 0 {
		return
	}
	r.warnf("rows with no coordinates and with text in a column of numbers were skipped: %s; give coordinates to any that is a sample", r.listRows(skipped))
	var kept []int
	for i := range r.Len() {
		if _, isSkipped := slices.BinarySearch(skipped, i); !isSkipped {
			kept = append(kept, i)
		}
	}
	*r.Layer = *r.Subset(kept)
}

// holdsResults reports whether results outnumber text among the cells.
func holdsResults(cells []string) bool {
	balance := 0
	for _, cell := range cells {
		if kind := number.Parse(cell).Kind; kind == number.Text {
			balance--
		} else if kind != number.Missing {
			balance++
		}
	}
	return balance > 0
}

// readAxis reads a column of coordinates, which may be angles in the given
// hemispheres. hasSymbol is true if a cell has a degree sign.
func (l *Layer) readAxis(f Field, hemispheres string, isNamedAngle bool) (values []float64, hasSymbol bool, err error) {
	angles, firstAngle, firstPlain := map[int]float64{}, -1, -1
	for i := 0; i < l.Len() && f.column.Type == gdal.Text; i++ {
		text := f.Text(i)
		kind := number.Parse(text).Kind
		if kind == number.Plain {
			if firstPlain < 0 {
				firstPlain = i
			}
			continue
		}
		angle, ok := number.ParseAngle(text)
		switch {
		case ok && angle.Hemisphere != 0 && strings.IndexByte(hemispheres, angle.Hemisphere) < 0:
			return nil, false, l.cellError(f, i, fmt.Sprintf("is not %c or %c: x must be the longitude, so swap --x and --y, or correct the cell", hemispheres[0], hemispheres[1]))
		case ok && (isNamedAngle || angle.HasSymbol || angle.Hemisphere != 0):
			if angles[i], hasSymbol = angle.Degrees, hasSymbol || angle.HasSymbol; firstAngle < 0 {
				firstAngle = i
			}
		case kind == number.Text && strings.ContainsAny(text, "°º"):
			return nil, false, l.cellError(f, i, `is not an angle: write it like 5°12'30.5"E, with N, S, E or W, and minutes and seconds under 60`)
		case kind == number.Estimated || kind == number.Qualified || kind == number.Rejected:
			return nil, false, l.cellError(f, i, "is not a number: correct it, or empty the cell")
		}
	}
	if firstAngle >= 0 && firstPlain >= 0 && !isNamedAngle {
		return nil, false, l.cellError(f, firstAngle, fmt.Sprintf("is not a number like that of %s: write all the coordinates one way", l.Label(firstPlain)))
	}
	if firstAngle >= 0 {
		f.column.Texts = slices.Clone(f.column.Texts)
		for i := range angles {
			f.column.Texts[i] = ""
		}
	}
	numbers, err := l.plainNumbers(f)
	if err != nil {
		return nil, false, err
	}
	for i, degrees := range angles {
		numbers.Values[i] = degrees
	}
	l.Warnings = append(l.Warnings, numbers.Warnings...)
	return numbers.Values, hasSymbol, nil
}
