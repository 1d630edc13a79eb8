package kriging

import "github.com/geokrige/geokrige-gis/engine"

// FastPaths reports which of them a worker has entered.
func FastPaths(w engine.Worker) (farField, patch bool) {
	return len(w.(*worker).far.phi) > 0, len(w.(*worker).patches.small.values) > 0
}
