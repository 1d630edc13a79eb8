package engine

import (
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Backend names the linear algebra library and the vector instructions in use.
// The warning is empty unless OpenBLAS was set aside for giving wrong results.
func Backend() (blas, vector, warning string) {
	blas, warning = linalg.Backend()
	return blas, simd.Path(), warning
}
