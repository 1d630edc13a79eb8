package survey

import (
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// OpenTable reads what it can of samples that [Open] refuses. If their places
// cannot be read, no row has one.
func OpenTable(settings Settings, log *note.Log) (*lab.Table, error) {
	layer, err := settings.readResults(settings.Samples, settings.Read)
	if err != nil {
		if layer, _ = gisio.ReadTable(settings.Samples, settings.Read); layer == nil {
			return nil, err
		}
	}
	log.Add(layer.Warnings, layer.Notes)
	layer, warnings := withoutOrigin(layer)
	log.Warn(warnings...)
	return settings.openTable(layer)
}
