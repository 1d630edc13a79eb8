package output

import (
	"cmp"
	"context"
	"iter"
	"sync"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/qml"
)

// blockSide is the side of the blocks that a GeoTIFF is stored in.
const blockSide = 256

// Tiles finishes one of a file's blocks before it starts the next, so that the
// writers hold next to nothing whatever the grid's width.
func Tiles(g grid.Grid, side int) iter.Seq[grid.Tile] {
	return func(yield func(grid.Tile) bool) {
		for block := range g.Tiles((blockSide + side - 1) / side * side) {
			for tile := range block.Split(side) {
				if !yield(tile) {
					return
				}
			}
		}
	}
}

// Band is one raster to write.
type Band struct {
	Path, Description string
	// Codes is set for whole numbers that are not to be averaged.
	Codes bool
	Style func(gisio.RasterStats) qml.Style
}

// Rasters are the rasters of one grid that are being written.
type Rasters struct {
	folder  Folder
	spec    gisio.RasterSpec
	bands   []Band
	writers []*gisio.RasterWriter
}

// NewRasters starts a set without a band. Defer its Abandon.
func (f Folder) NewRasters(g grid.Grid, crs gisio.CRS, cog bool) *Rasters {
	return &Rasters{folder: f, spec: gisio.RasterSpec{Grid: g, CRS: crs, COG: cog}}
}

// Len counts the bands.
func (r *Rasters) Len() int { return len(r.bands) }

// Add creates the next band's file.
func (r *Rasters) Add(b Band) error {
	return r.folder.Stage(b.Path, func(path string) error {
		spec := r.spec
		spec.Description, spec.Codes = b.Description, b.Codes
		writer, err := gisio.CreateRaster(path, spec)
		if err == nil {
			r.bands, r.writers = append(r.bands, b), append(r.writers, writer)
		}
		return err
	})
}

// Write writes a tile of some bands, from the first given.
func (r *Rasters) Write(tile grid.Tile, first int, bands ...[]float32) error {
	for k, values := range bands {
		if err := r.writers[first+k].Write(tile, values); err != nil {
			return err
		}
	}
	return nil
}

// Close finishes the files side by side, since each COG is compressed anew, and
// writes their styles. It returns each band's statistics.
func (r *Rasters) Close(ctx context.Context, threads int, meter *progress.Meter) ([]gisio.RasterStats, error) {
	const steps = 100 // for each file
	if r.spec.COG {
		defer meter.Begin("cog", steps*r.Len(), 0.1)()
	}
	errs := make([]error, r.Len())
	turns := make(chan struct{}, threads)
	var group sync.WaitGroup
	for i, writer := range r.writers {
		turns <- struct{}{}
		group.Go(func() {
			defer func() { <-turns }()
			shown := 0
			errs[i] = writer.CloseContext(ctx, func(share float64) {
				if done := int(share * steps); done > shown {
					meter.Add(done - shown)
					shown = done
				}
			})
		})
	}
	group.Wait()
	if err := cmp.Or(errs...); err != nil {
		return nil, err
	}
	stats := list.Map(r.writers, (*gisio.RasterWriter).Stats)
	for k, b := range r.bands {
		if err := r.folder.WriteFile(StyleOf(b.Path), b.Style(stats[k])); err != nil {
			return nil, err
		}
	}
	return stats, nil
}

// Abandon releases the files, so that they can be removed after an error.
func (r *Rasters) Abandon() {
	stopped, stop := context.WithCancel(context.Background())
	stop()
	for _, writer := range r.writers {
		_ = writer.CloseContext(stopped, nil) // the error that matters was returned already
	}
}
