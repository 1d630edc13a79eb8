package report

import (
	"slices"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/internal/list"
)

// Atlas is a page's main map. With scripts it pans and zooms over its sheets, and has
// a table of its places. Without them, and on paper, it is the Printed map.
type Atlas struct {
	Printed Map

	places []packedPlaces
	sheets []packedSheet
	// omitted names the sheets that there was no room for.
	omitted []string
}

// Places are the parcels or the points that all sheets share.
type Places struct {
	// Noun is what [View], [Facts] and [Table] call them by.
	Noun string
	// Geometries are each an orb.MultiPolygon, an orb.Point or nil.
	Geometries []orb.Geometry
	Name       func(row int) string
	// Columns hold on every sheet.
	Columns []Column
}

// Sheet is what there is to show of one analyte at one depth.
type Sheet struct {
	Analyte, Depth string
	Views          []View
	Facts          []Facts
	// Samples has X, Y, Values and Colours, unless there are none. Each has a row in SampleFacts.
	Samples     Layer
	SampleFacts []Column
}

// View is a raster, or else Values and Colours for the places that it is Of. Unless
// those have [Facts], it is only the ground under the first places that do.
type View struct {
	Title, Of string
	Layer     Layer
}

// Facts are the figures of places. The table starts with the highest in the first columns.
type Facts struct {
	Of      string
	Columns []Column
}

// Column has a text for each of so many rows, or "".
type Column struct {
	Header string
	Rows   int
	Text   func(row int) string
	// Key sorts the rows. Without it their texts do.
	Key func(row int) float64
	// Aside keeps it out of the table, for a click to show.
	Aside bool
}

// NumberColumn writes values with format.
func NumberColumn(header string, values []float64, format func(float64) string) Column {
	return Column{Header: header, Rows: len(values), Text: func(row int) string { return format(values[row]) }, Key: func(row int) float64 { return values[row] }}
}

type packedPlaces struct {
	noun string
	// text is packed only if a page shows these and not another sheet's equal ones.
	text func() string
}

type packedSheet struct{ analyte, depth, text string }

// sheetBytes is the room for all sheets. With mostVertices, it keeps the page small enough to mail.
const sheetBytes = 5 << 20

// AddPlaces does nothing if the atlas has places of that noun.
func (a *Atlas) AddPlaces(p Places) {
	a.addPlaces(packedPlaces{p.Noun, sync.OnceValue(func() string { return pack(p.plain()) })})
}

func (a *Atlas) addPlaces(p packedPlaces) {
	if !slices.ContainsFunc(a.places, func(q packedPlaces) bool { return q.noun == p.noun }) {
		a.places = append(a.places, p)
	}
}

// AddSheet keeps only the sheet's packed text.
func (a *Atlas) AddSheet(s Sheet) { a.addSheet(packedSheet{s.Analyte, s.Depth, pack(s.plain())}) }

func (a *Atlas) addSheet(s packedSheet) {
	size := len(s.text)
	for _, earlier := range a.sheets {
		size += len(earlier.text)
	}
	if a.sheets != nil && size > sheetBytes {
		a.omitted = append(a.omitted, strings.TrimSpace(s.analyte+" "+s.depth))
		return
	}
	a.sheets = append(a.sheets, s)
}

// Join adds another atlas' places and sheets.
func (a *Atlas) Join(other *Atlas) {
	for _, p := range other.places {
		a.addPlaces(p)
	}
	for _, s := range other.sheets {
		a.addSheet(s)
	}
	a.omitted = append(a.omitted, other.omitted...)
}

// viewer is an atlas as the template takes it.
type viewer struct {
	// Contents leads to the Chunks, which the script unpacks as it needs them.
	Contents string
	Chunks   []string
	Omitted  []string
}

func (a *Atlas) view() view {
	v := alone(a.Printed)
	b := a.Printed.bound()
	contents := map[string]any{
		"unit": a.Printed.Unit, "north": a.Printed.North, "bound": corners(b),
		"nouns":  list.Map(a.places, func(p packedPlaces) string { return p.noun }),
		"sheets": list.Map(a.sheets, func(s packedSheet) [2]string { return [2]string{s.analyte, s.depth} }),
	}
	if a.Printed.Backdrop != nil {
		contents["backdrop"] = corners(a.Printed.Backdrop.Bound)
	}
	chunks := slices.Concat(list.Map(a.places, func(p packedPlaces) string { return p.text() }), list.Map(a.sheets, func(s packedSheet) string { return s.text }))
	v.Kind, v.Viewer = "atlas", &viewer{pack(contents), chunks, a.omitted}
	return v
}

func corners(b orb.Bound) [4]float64 { return [4]float64{b.Min[0], b.Min[1], b.Max[0], b.Max[1]} }
