package engine

import "testing"

// A status raster is UInt16, with 65535 for nodata. Cells are never repaired,
// so no cell has all of 16 bits, but a 17th reason needs a wider raster.
func TestStatusFitsItsRaster(t *testing.T) {
	if len(statusNames) > 16 {
		t.Errorf("%d reasons do not fit in status.tif", len(statusNames))
	}
}
