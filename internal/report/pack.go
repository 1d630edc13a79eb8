package report

import (
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/base64"
	"encoding/json"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"

	"github.com/geokrige/geokrige-gis/internal/list"
)

// pack returns JSON, compressed, in letters that cannot be markup. viewer.js reads it.
func pack(v any) string {
	var packed bytes.Buffer
	// Harder packing takes several times as long on a map of classes, and saves little.
	const level = 3
	// That level exists, memory cannot fail to be written, and every number here is finite.
	zip, _ := gzip.NewWriterLevel(&packed, level)
	_ = json.NewEncoder(zip).Encode(v)
	_ = zip.Close()
	return base64.RawURLEncoding.EncodeToString(packed.Bytes())
}

// mostVertices is the most that an atlas keeps, beyond the corners that every ring needs.
const mostVertices = 1_000_000

// plain has each place as its number of rings, and each ring as its number of
// vertices and their steps from the vertex before, in quanta. A point is a ring of one.
func (p Places) plain() any {
	shapes := make([][]orb.Ring, len(p.Geometries))
	var sides []float64
	for i, g := range p.Geometries {
		switch g := g.(type) {
		case orb.Point:
			shapes[i] = []orb.Ring{{g}}
		case orb.MultiPolygon:
			for _, polygon := range g {
				shapes[i] = append(shapes[i], polygon...)
			}
			sides = append(sides, side(g.Bound()))
		}
	}
	whole := Map{Layers: []Layer{{Geometries: p.Geometries}}}.bound()
	quantum := side(whole) / 1e5
	if sides != nil {
		quantum = sortFinite(sides)[len(sides)/10] / 200
		if len(sides) < 5000 {
			quantum /= 10
		}
	}
	quantum = roundStep(max(quantum, side(whole)/1e9, 1e-9))
	coarsened := coarsen(shapes)
	var counts, steps []int
	var x, y int
	for _, rings := range shapes {
		counts = append(counts, len(rings))
		for _, ring := range rings {
			if len(ring) > 1 && ring[0] == ring[len(ring)-1] {
				ring = ring[:len(ring)-1]
			}
			counts = append(counts, len(ring))
			for _, v := range ring {
				east, north := int(math.Round((v[0]-whole.Min[0])/quantum)), int(math.Round((v[1]-whole.Min[1])/quantum))
				steps, x, y = append(steps, east-x, north-y), east, north
			}
		}
	}
	return map[string]any{
		"origin": whole.Min, "quantum": quantum, "counts": counts, "steps": steps, "coarsened": coarsened,
		"names": list.Map(list.Indices(len(shapes)), p.Name), "columns": list.Map(p.Columns, Column.plain),
	}
}

func side(b orb.Bound) float64 { return max(b.Right()-b.Left(), b.Top()-b.Bottom()) }

// coarsen simplifies the rings, each by a share of its own size, until they have few enough vertices.
func coarsen(shapes [][]orb.Ring) (changed bool) {
	for _, share := range []float64{0.002, 0.01, 0.03, 0.05, 0.07, 0.1, 0.15} {
		vertices := 0
		for _, rings := range shapes {
			for _, ring := range rings {
				vertices += len(ring) - 1
			}
		}
		if vertices <= mostVertices {
			break
		}
		changed = true
		for _, rings := range shapes {
			for k, ring := range rings {
				if fewer := simplify.DouglasPeucker(share * side(ring.Bound())).Ring(ring.Clone()); len(fewer) >= 4 {
					rings[k] = fewer
				}
			}
		}
	}
	return changed
}

// plain has the distinct texts in their order, and each row's place among them, so that the script need not read numbers.
func (c Column) plain() any {
	type entry struct {
		text string
		key  float64
		rank int
	}
	byText, rows := map[string]*entry{}, make([]*entry, c.Rows)
	var entries []*entry
	for row := range rows {
		text := c.Text(row)
		if rows[row] = byText[text]; rows[row] == nil {
			e := &entry{text: text}
			if c.Key != nil {
				e.key = c.Key(row)
			}
			rows[row], byText[text], entries = e, e, append(entries, e)
		}
	}
	slices.SortFunc(entries, func(a, b *entry) int { return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.text, b.text)) })
	for i, e := range entries {
		e.rank = i
	}
	return map[string]any{
		"header": c.Header, "aside": c.Aside,
		"texts": list.Map(entries, func(e *entry) string { return e.text }), "ranks": list.Map(rows, func(e *entry) int { return e.rank }),
	}
}

// plain has a letter for each value: "A" for the first colour, and "@" for no value.
func (l Layer) plain() map[string]any {
	letters := make([]byte, len(l.Values))
	for i, v := range l.Values {
		if letters[i] = '@'; !math.IsNaN(v) {
			letters[i] = byte('A' + l.shade(i))
		}
	}
	plain := map[string]any{"legend": l.Colours.title, "colours": l.Colours.colours, "labels": l.Colours.labels, "shades": string(letters)}
	if l.Grid.Len() > 0 {
		plain["cols"], plain["bound"] = l.Grid.Cols, corners(l.Grid.Bound())
	}
	return plain
}

func (s Sheet) plain() any {
	facts := map[string][]any{}
	for _, f := range s.Facts {
		facts[f.Of] = append(facts[f.Of], list.Map(f.Columns, Column.plain)...)
	}
	sheet := map[string]any{"facts": facts, "views": list.Map(s.Views, func(v View) any {
		plain := v.Layer.plain()
		plain["title"], plain["of"] = v.Title, v.Of
		return plain
	})}
	if l := s.Samples; len(l.X) > 0 {
		samples, millimetres := l.plain(), func(v float64) float64 { return math.Round(1000*v) / 1000 }
		samples["x"], samples["y"], samples["symbols"] = list.Map(l.X, millimetres), list.Map(l.Y, millimetres), l.Symbols
		samples["label"], samples["columns"] = l.Label, list.Map(s.SampleFacts, Column.plain)
		sheet["samples"] = samples
	}
	return sheet
}
