//go:build !unix

package process

import (
	"math"
	"os"
)

// peakMB is unknown without rusage.
func peakMB(*os.ProcessState) float64 { return math.NaN() }
