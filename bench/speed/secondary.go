package main

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

// The workload with a secondary variable has the program itself for its peer.
const (
	secondaryName                  = "secondary"
	secondaryTimes, secondaryMB    = 3, 500
	secondarySamples, secondaryAll = 100, 5000
)

// measureSecondary maps a million cells from a few samples with many readings, and
// from as many samples as there are readings, both under the default model.
func (b bench) measureSecondary() error {
	dir := filepath.Join(b.dir, secondaryName)
	in := func(name string) string { return filepath.Join(dir, name) }
	site := square.Site{Samples: secondaryAll, Side: 1000}
	if err := errors.Join(os.MkdirAll(dir, 0o777), site.WriteScreening(dir, secondarySamples), site.WriteTemplate(in("grid.tif"))); err != nil {
		return err
	}
	run := func(options ...string) (process.Cost, error) {
		args := []string{"predict", in("screening.csv"), "--crs", square.CRS, "--like", in("grid.tif"), "--threshold", "400", "--progress", "none", "--overwrite", "--out", in("out")}
		return process.Best(b.repeat, func() (process.Cost, error) { return process.Run(b.program, append(args, options...)...) })
	}
	plain, err := run("--value", "all")
	if err != nil {
		return err
	}
	with, err := run("--value", "laboratory", "--secondary", "reading")
	if err != nil {
		return err
	}
	fmt.Printf("\n| A million cells from | Seconds | CPU seconds | Peak MB |\n|---|--:|--:|--:|\n")
	fmt.Printf("| %d samples | %.1f | %.1f | %.0f |\n", secondaryAll, plain.Seconds, plain.CPUSeconds, plain.PeakMB)
	fmt.Printf("| %d samples and %d readings | %.1f | %.1f | %.0f |\n", secondarySamples, secondaryAll, with.Seconds, with.CPUSeconds, with.PeakMB)
	fmt.Printf("| Ratio, and the goals | %.1f (at most %d) | %.1f | under %d |\n", with.Seconds/plain.Seconds, secondaryTimes, with.CPUSeconds/plain.CPUSeconds, secondaryMB)
	if with.Seconds > secondaryTimes*plain.Seconds || with.PeakMB > secondaryMB {
		return errors.New(secondaryName + ": it missed a goal")
	}
	return nil
}
