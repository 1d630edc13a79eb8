package target

import (
	"math"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// digest is what a report keeps of the maps while their tiles stream past.
type digest struct {
	rule verdict.Rule
	// thumbnails has one for each of bands: the usual maps first, then any extras.
	thumbnails []*geo.Thumbnail
	bands      []int
	usual      int
	// counts has the cells of each threshold, row and class, and then the
	// uncertain ones from which clean is withheld.
	counts [][][4]int
	// classes has a thumbnail for each threshold, which ranks fills.
	classes []*geo.Thumbnail
	ranks   []float32
}

func newDigest(g grid.Grid, rule verdict.Rule, maps []Map) *digest {
	d := &digest{rule: rule, usual: min(len(maps), firstExceedance+len(rule.Limits))}
	for k, m := range maps {
		if k < d.usual || m.Pictured {
			d.thumbnails, d.bands = append(d.thumbnails, geo.NewThumbnail(g)), append(d.bands, k)
		}
	}
	for range rule.Limits {
		d.counts, d.classes = append(d.counts, make([][4]int, g.Rows)), append(d.classes, geo.NewThumbnail(g))
	}
	return d
}

func (d *digest) add(tile grid.Tile, values *tileValues) {
	if d == nil {
		return
	}
	for k, thumbnail := range d.thumbnails {
		thumbnail.Add(tile, values.bands[d.bands[k]])
	}
	for k, counts := range d.counts {
		d.ranks = d.ranks[:0]
		for row := range tile.Rows {
			n := &counts[tile.Row+row]
			for i := row * tile.Cols; i < (row+1)*tile.Cols; i++ {
				p, unproven := float64(values.bands[firstExceedance+k][i]), engine.Status(values.status[i])&engine.Unproven != 0
				class := d.rule.Class(k, p, float64(values.bands[0][i]), unproven)
				switch d.ranks = append(d.ranks, float32(verdict.Rank(class))); class {
				case verdict.Clean:
					n[0]++
				case verdict.Uncertain:
					if n[1]++; d.rule.ByChance(p) == verdict.Clean {
						n[3]++
					}
				case verdict.Exceeds:
					n[2]++
				}
			}
		}
		d.classes[k].Add(tile, d.ranks)
	}
}

func (d *digest) finish(cells drift.Cells, working gisio.CRS) (*result.Digest, error) {
	if d == nil {
		return nil, nil
	}
	pictures, err := geo.Warp(list.Map(slices.Concat(d.thumbnails, d.classes), func(t *geo.Thumbnail) geo.Picture { return t.Picture }), cells.CRS, working)
	if err != nil {
		return nil, err
	}
	found := &result.Digest{Step: d.thumbnails[0].Step, Prediction: pictures[0], Extras: pictures[d.usual:len(d.thumbnails)], Classes: pictures[len(d.thumbnails):]}
	if d.usual >= firstExceedance {
		found.StandardError, found.Exceedance = geo.Picture{Grid: pictures[1].Grid, Values: list.Map(pictures[1].Values, math.Sqrt)}, pictures[firstExceedance:d.usual]
	}
	cellArea, err := geo.CellAreas(cells.Grid, cells.CRS, working)
	if err != nil {
		return nil, err
	}
	for _, rows := range d.counts {
		var areas [4]float64
		for row, counts := range rows {
			for class, n := range counts {
				if n > 0 {
					areas[class] += float64(n) * cellArea[row]
				}
			}
		}
		found.Areas = append(found.Areas, result.ClassAreas{Clean: areas[0], Uncertain: areas[1], Exceeds: areas[2], Withheld: areas[3]})
	}
	return found, nil
}
