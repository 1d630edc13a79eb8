//go:build linux

package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"
)

const meuseJob = `value = "zinc"
covariate = [%q]
parcels = %q
threshold = [500]
`

// timeMeuse drops the Meuse shapefile on a daemon with the default waits, and
// times the whole job: fit, maps, parcels and report.
func timeMeuse(program, dir, meuse string, out io.Writer) (err error) {
	const repeats, target = 5, 5 * time.Second
	if meuse, err = filepath.Abs(meuse); err != nil {
		return err
	}
	root := filepath.Join(dir, "site")
	if err := makeSite(root, fmt.Sprintf(meuseJob, filepath.Join(meuse, "sqrtdist.tif"), filepath.Join(meuse, "parcels.shp"))); err != nil {
		return err
	}
	daemon, err := start(program, root)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, kill(daemon)) }()
	var times []time.Duration
	for i := range repeats {
		for _, suffix := range []string{".shp", ".shx", ".dbf", ".prj"} {
			content, err := os.ReadFile(filepath.Join(meuse, "samples"+suffix))
			if err != nil {
				return err
			}
			if err := os.WriteFile(filepath.Join(root, "inbox", name(i)+suffix), content, 0o666); err != nil {
				return err
			}
		}
		lastByte := time.Now()
		for ; !slices.Contains(list(filepath.Join(root, "results", name(i))), "report.html"); time.Sleep(10 * time.Millisecond) {
			if time.Since(lastByte) > time.Minute {
				return errors.New("no result came in a minute")
			}
		}
		times = append(times, time.Since(lastByte).Round(10*time.Millisecond))
	}
	fmt.Fprintln(out, "from the last byte to the result:", times)
	if slices.Max(times) > target {
		return fmt.Errorf("the slowest drop took over %v", target)
	}
	return nil
}
