package engine

import (
	"github.com/geokrige/geokrige-gis/engine/internal/linalg"
	"github.com/geokrige/geokrige-gis/engine/internal/simd"
)

// Backend names the linear algebra library, which is "built-in" where the system
// has none, and the vector instructions in use. The warning is empty unless a
// library was set aside for giving wrong results, or GEOKRIGE_BLAS names none that works.
func Backend() (blas, vector, warning string) {
	blas, warning = linalg.Backend()
	return blas, simd.Path(), warning
}
