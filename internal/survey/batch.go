package survey

import (
	"fmt"

	"github.com/geokrige/geokrige-gis/gisio"
)

// Batch is one of several files of a site's samples.
type Batch struct {
	*gisio.Layer
	// Name is what messages call it.
	Name string
}

// ReadBatch gives the settings' CRS only to a file that has none, and lets a table
// have the usual names for its coordinates, since batches may differ in both.
func ReadBatch(settings Settings, path, name string) (*Batch, error) {
	given, own := settings.Read.CRS, settings.Read
	own.CRS = gisio.CRS{}
	usual := own
	usual.X, usual.Y = "", ""
	layer, err := gisio.ReadPoints(path, own)
	for _, options := range []gisio.ReadOptions{settings.Read, usual} {
		if layer == nil {
			layer, _ = gisio.ReadPoints(path, options)
		}
	}
	if layer == nil {
		return nil, err
	}
	if layer.CRS.IsZero() || settings.Planar {
		layer.CRS = given
	} else if !given.IsZero() && !given.Equal(layer.CRS) {
		layer.Warnings = append(layer.Warnings, fmt.Sprintf("%s was read in its own CRS, %v, and not in the job's", name, layer.CRS))
	}
	return &Batch{layer, name}, nil
}
