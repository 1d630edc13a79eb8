package target

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/qml"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// DigFiles names the outputs of a dig.
func DigFiles(limit level.Level, parcels, cells bool) (files []string) {
	if parcels {
		files = []string{output.Parcels.Path, output.StyleOf(output.Parcels.Path), output.ParcelsTable.Path}
	}
	if cells {
		files = append(files, digPath(limit), output.StyleOf(digPath(limit)))
	}
	return files
}

func digPath(limit level.Level) string {
	if limit.Text == "" {
		return output.DigOverall.Path
	}
	return output.Dig.Named(limit.Text)
}

// bottomsOf returns the depths that a dig can end at.
func bottomsOf(layers []depth.Layer) []float64 {
	return list.Map(layers, func(l depth.Layer) float64 { return l.Bottom })
}

// dig finds how deep to dig against each limit, from the layers' staged results.
func (t *Targets) dig(ctx context.Context, r *result.Result, to Destination) (err error) {
	defer to.Meter.Begin("dig", 0, 0.1)()
	bottoms := bottomsOf(t.settings.Layers)
	for k, limit := range t.settings.Question.Thresholds {
		d := &result.Dig{Limit: limit, Bottom: slices.Max(bottoms)}
		if t.Cells != nil {
			if d.Cells, err = t.digCells(ctx, r, k, to); err != nil {
				return err
			}
		}
		r.Digs = append(r.Digs, d)
	}
	if r.Parcels() == nil || r.Digs == nil {
		return nil
	}
	fields := t.digParcels(r)
	return WriteParcels(to.Out, t.analyte.Site.Parcels, fields, qml.DigParcels(r.Digs[0].Named("dig_most"), bottoms), to.Log)
}

// digParcels fills in the digs' parcels, and returns their fields.
func (t *Targets) digParcels(r *result.Result) (fields []gisio.Field) {
	geometries, samples := r.Parcels().Geometries, t.analyte.NewLocator()
	notes := make([][]string, len(geometries))
	for k, d := range r.Digs {
		d.Parcels, d.Geometries = make([]verdict.Dig, len(geometries)), geometries
		classes := make([]string, len(geometries))
		for row := range d.Parcels {
			p := &d.Parcels[row]
			for _, layer := range r.Layers {
				p.Add(layer.Layer.Bottom, layer.Parcels().Classes[k][row])
			}
			deeper := t.overAndUnder(samples.Inside(geometries[row], 0), d.Limit.Value)
			p.Deeper, classes[row] = deeper != nil, r.Finding(k, row).Standing.Class()
			for _, sentence := range digNote(r, k, row, list.Map(deeper, t.showSample)) {
				if !slices.Contains(notes[row], sentence) {
					notes[row] = append(notes[row], sentence)
				}
			}
		}
		fields = append(append(fields, d.Fields()...), gisio.TextField(d.Limit.Field("class_"), classes))
	}
	return append(fields, gisio.TextField("dig_note", list.Map(notes, func(sentences []string) string { return strings.Join(sentences, " ") })))
}

// digNote says why a parcel's bottom was not found, and repeats the note on the layer that its dig ends with.
func digNote(r *result.Result, k, row int, deeper []string) (sentences []string) {
	d := r.Digs[k]
	if len(deeper) > 0 {
		sentences = append(sentences, fmt.Sprintf("Samples under the deepest layer are over %s: %s.", d.Limit.Text, note.FirstFew(deeper)))
	}
	for _, layer := range r.Layers {
		if layer.Layer.Bottom != d.Parcels[row].Most() {
			continue
		}
		if layer.Layer.Bottom == d.Bottom {
			sentences = append(sentences, fmt.Sprintf("The bottom was not found: the deepest layer is not shown to be under %s.", d.Limit.Text))
		}
		if text := layer.Parcels().Notes[row]; text != "" {
			sentences = append(sentences, fmt.Sprintf("At %s: %s", depth.Text(layer.Layer.Depth), text))
		}
	}
	return sentences
}

// WriteParcels stages the user's parcels with the fields of a conclusion from several results.
func WriteParcels(out output.Folder, source *survey.Source, fields []gisio.Field, style qml.Style, log *note.Log) error {
	layer, renames := source.Layer.WithFields(fields...)
	layer.CRS = source.CRS
	for _, rename := range renames {
		log.Notef("the field %q of %v is written as %q, since the verdict needs its name", rename.From, source, rename.To)
	}
	if err := out.WriteLayer(output.Parcels.Path, layer, style); err != nil {
		return err
	}
	return out.Stage(output.ParcelsTable.Path, layer.WriteCSV)
}
