package gisio

import (
	"image"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

// Picture is a georeferenced image, such as a site plan or an aerial photograph.
type Picture struct{ raster *Raster }

// OpenPicture opens a local GeoTIFF, or a PNG or JPEG file with a world file.
func OpenPicture(path string) (*Picture, error) {
	raster, err := openRaster(path, []string{"GTiff", "PNG", "JPEG"}, "GeoTIFF, or PNG or JPEG with a world file")
	if err != nil {
		return nil, err
	}
	return &Picture{raster}, nil
}

// Close releases the file.
func (p *Picture) Close() { p.raster.Close() }

// CRS returns the picture's CRS, which is zero if it has none.
func (p *Picture) CRS() (CRS, error) { return p.raster.CRS() }

// Placement returns where the pixels lie.
func (p *Picture) Placement() Placement { return p.raster.Placement() }

// Bound returns the smallest box that holds the picture.
func (p *Picture) Bound() orb.Bound { return p.raster.Bound() }

// Read returns the part of a window that the picture has, in at most side pixels each
// way, and says which part that is. What is transparent or has no value is white.
func (p *Picture) Read(window image.Rectangle, side int) (*image.RGBA, image.Rectangle, error) {
	file := p.raster.file
	part := window.Intersect(image.Rect(0, 0, file.Cols, file.Rows))
	pixels := image.NewRGBA(image.Rect(0, 0, min(side, part.Dx()), min(side, part.Dy())))
	if part.Empty() {
		return pixels, part, nil
	}
	if err := file.Paint(pixels, part); err != nil {
		return nil, part, engine.InputErrorf("%s cannot be read (%w): copy or export it again", p.raster.path, err)
	}
	return pixels, part, nil
}
