package kriging

import (
	"maps"
	"sync/atomic"
)

// Fallbacks counts the targets that a fast path gave up on, and that were kriged
// again the slow way. That costs time, and no accuracy. The zero value is ready,
// and many models and goroutines can share one.
type Fallbacks struct {
	farField, patch atomic.Int64
}

// Counts returns those above 0: "far_field" for the targets of areas whose
// interpolation failed its check, and "patch" for those whose shared
// elimination met too small a pivot.
func (f *Fallbacks) Counts() map[string]int64 {
	counts := map[string]int64{"far_field": f.farField.Load(), "patch": f.patch.Load()}
	maps.DeleteFunc(counts, func(_ string, n int64) bool { return n == 0 })
	return counts
}
