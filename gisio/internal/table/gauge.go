package table

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/delimited"
)

// Gauge checks delimited text against the limits by counting line ends and
// commas, which takes no memory and far less time than parsing. Blank lines
// count as rows.
type Gauge struct {
	options                Options
	started, hasPolygons   bool
	columns                int
	feeds, returns, commas int
}

// NewGauge returns a gauge at the start of a file.
func NewGauge(options Options) *Gauge { return &Gauge{options: options} }

// Add takes the next piece of the file. The first should hold the header.
func (g *Gauge) Add(piece []byte) error {
	if !g.started {
		g.start(piece)
	}
	g.feeds += bytes.Count(piece, []byte{'\n'})
	g.returns += bytes.Count(piece, []byte{'\r'})
	g.commas += bytes.Count(piece, []byte{','})
	rows := max(g.feeds, g.returns) - 1
	switch {
	case rows > g.options.MaxRows || rows*g.columns > g.options.MaxCells:
		return g.options.tooLong()
	// Each other cell may account for one comma, and a geometry has one fewer than vertices.
	case g.hasPolygons && g.commas-(rows+2)*(g.columns-1)+rows > g.options.MaxVertices:
		return fmt.Errorf("it is over the limit of %d vertices: simplify it", g.options.MaxVertices)
	}
	return nil
}

// start finds the header's width. What is wrong with the text is left for ReadText to say.
func (g *Gauge) start(piece []byte) {
	g.started = true
	text, _, _ := decode(piece)
	s := delimited.NewScanner(text, findDelimiter(text, g.options), g.options.MaxColumns)
	if records, _ := head(recordsOf(s)); len(records) > 0 {
		g.columns = findHeader(records, g.options).width
		g.hasPolygons = strings.Contains(strings.ToUpper(text), "POLYGON")
	}
}
