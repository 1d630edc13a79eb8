package drift

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
)

// Empty holds the reasons why a target cannot go to a predictor.
const Empty = engine.Masked | engine.NoCovariate | engine.UnknownClass | engine.NoGeometry

// Batch is a list of targets with the status of each. The covariates of a
// target with any [Empty] reason mean nothing. A batch, which the caller may
// reorder, is valid until its reader's next call.
type Batch struct {
	Targets []engine.Target
	Status  []engine.Status
}

// Reader builds targets for one goroutine.
type Reader struct {
	trend   *Trend
	rasters []*rasterReader
	output  outputGrid

	batch Batch
	// terms backs the targets' covariates, and pieceTerms those of the pieces.
	terms, pieceTerms []float64
	pieces            []engine.Piece

	coverage          grid.Coverage
	overlaps          []grid.Overlap
	points, positions []orb.Point
	values            []float64
	// outline is a cell's in the grid's CRS, and working the same in the working one.
	outline, working orb.MultiPolygon
	// lattice is the one that overlaps are with. Where a block has parts in several zones, partOf gives each overlap's.
	lattice grid.Grid
	parts   []zonePart
	partOf  []int
}

// NewReader opens the rasters. The caller closes the reader.
func (t *Trend) NewReader() (*Reader, error) {
	r := &Reader{trend: t, outline: orb.MultiPolygon{{make(orb.Ring, 4)}}, working: orb.MultiPolygon{{make(orb.Ring, 4)}}}
	for _, source := range t.sources {
		if source.raster == nil {
			continue
		}
		raster, err := openRaster(source, t.crs)
		if err != nil {
			r.Close()
			return nil, err
		}
		r.rasters = append(r.rasters, raster)
	}
	return r, nil
}

// Close releases the files.
func (r *Reader) Close() {
	for _, raster := range r.rasters {
		raster.close()
	}
	if r.output.toWorking != nil {
		r.output.toWorking.Close()
	}
}

// start makes a batch of n targets that have room for their covariates.
func (r *Reader) start(n int) {
	width := len(r.trend.Covariates)
	r.batch = Batch{resized(r.batch.Targets, n), resized(r.batch.Status, n)}
	r.terms, r.pieces, r.pieceTerms = resized(r.terms, n*width), r.pieces[:0], r.pieceTerms[:0]
	clear(r.batch.Status)
	clear(r.terms)
	for i := range r.batch.Targets {
		r.batch.Targets[i] = engine.Target{Covariates: r.terms[i*width : (i+1)*width : (i+1)*width]}
	}
}

// place gives target i its support and the terms of the polynomial, and a point those of the layers.
func (r *Reader) place(i int, s engine.Support) {
	target := &r.batch.Targets[i]
	target.Support = s
	w, h := s.Size()
	if centre := s.Centre(); math.IsNaN(0 * (centre[0] + centre[1] + w + h)) {
		r.batch.Status[i] |= engine.NoGeometry
	} else if s.IsPoint() && r.batch.Status[i] == 0 {
		r.trend.setLayersAt(target.Covariates, centre)
	}
	r.trend.polynomial.set(target.Covariates, s)
}

// mark adds a raster's verdict to the status of a target that has a place.
func (r *Reader) mark(i int, status engine.Status) {
	if r.batch.Status[i]&(engine.Masked|engine.NoGeometry) == 0 {
		r.batch.Status[i] |= status
	}
}

func (r *Reader) finish() (Batch, error) {
	for _, raster := range r.rasters {
		if raster.err != nil {
			return Batch{}, raster.err
		}
	}
	for i, status := range r.batch.Status {
		if status&Empty != 0 {
			r.batch.Status[i] &= Empty
		}
	}
	return r.batch, nil
}

func resized[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
