package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// The workload in depth has no peer but our own flat run of as many samples and parcels.
const (
	depthWorkload                = "depth"
	boreholes, parcelRows, width = 300, 25, 40
	mostFlatRuns, mostMB         = 5, 500
)

// intervals bound both the samples and the layers.
var intervals = []float64{0, 0.3, 0.6, 1, 1.5, 2}

// writeBoreholes writes 1,500 samples as boreholes.csv, as many at spots of their own
// as flat.csv, and parcels.csv. The values are lognormal, with ranges of 150 m and 0.7 m.
func writeBoreholes(dir string) error {
	const waves = 400
	random := rand.New(rand.NewPCG(1, 1))
	var field [waves][4]float64
	for k := range field {
		// Frequencies with a Cauchy distribution give an exponential covariance.
		scale := 1 / math.Abs(random.NormFloat64())
		field[k] = [4]float64{scale * random.NormFloat64() / 150, scale * random.NormFloat64() / 150, scale * random.NormFloat64() / 0.7, 2 * math.Pi * random.Float64()}
	}
	sample := func(x, y, depth float64) float64 {
		sum := 0.0
		for _, w := range field {
			sum += math.Cos(w[0]*x + w[1]*y + w[2]*depth + w[3])
		}
		return 100 * math.Exp(math.Sqrt(0.8*2/waves)*sum+math.Sqrt(0.2)*random.NormFloat64()-0.7*depth)
	}
	const side = 25.0
	spot := func() (x, y float64) { return side * width * random.Float64(), side * parcelRows * random.Float64() }
	deep, flat, parcels := []byte("x,y,top_m,bottom_m,value\n"), []byte("x,y,value\n"), []byte("WKT,name\n")
	for range boreholes {
		x, y := spot()
		for k, bottom := range intervals[1:] {
			deep = fmt.Appendf(deep, "%.2f,%.2f,%v,%v,%.4g\n", x, y, intervals[k], bottom, sample(x, y, (intervals[k]+bottom)/2))
			x, y := spot()
			flat = fmt.Appendf(flat, "%.2f,%.2f,%.4g\n", x, y, sample(x, y, 0))
		}
	}
	for i := range width * parcelRows {
		x, y := side*float64(i%width), side*float64(i/width)
		parcels = fmt.Appendf(parcels, "\"POLYGON((%[1]v %[2]v,%[3]v %[2]v,%[3]v %[4]v,%[1]v %[4]v,%[1]v %[2]v))\",P%[5]d\n", x, y, x+side, y+side, i)
	}
	write := func(name string, text []byte) error { return os.WriteFile(filepath.Join(dir, name), text, 0o666) }
	return errors.Join(os.MkdirAll(dir, 0o777), write("boreholes.csv", deep), write("flat.csv", flat), write("parcels.csv", parcels))
}

// measureDepth runs both with every default, and prints their own table.
func (b bench) measureDepth(out io.Writer) error {
	dir := filepath.Join(b.dir, depthWorkload)
	if err := writeBoreholes(dir); err != nil {
		return err
	}
	run := func(name string, more ...string) (process.Cost, error) {
		return process.Best(b.repeat, func() (process.Cost, error) {
			return process.Run(b.program, append([]string{"predict", filepath.Join(dir, name+".csv"), "--value", "value", "--crs", "none", "--parcels", filepath.Join(dir, "parcels.csv"),
				"--threshold", "200", "--progress", "none", "--overwrite", "--out", filepath.Join(dir, name)}, more...)...)
		})
	}
	flat, err := run("flat")
	if err != nil {
		return err
	}
	deep, err := run("boreholes", "--depths", strings.ReplaceAll(strings.Trim(fmt.Sprint(intervals), "[]"), " ", ","))
	if err != nil {
		return err
	}
	met := map[bool]string{true: "met", false: "missed"}
	_, err = fmt.Fprintf(out, "\n| Workload | Seconds | Of a flat run | Flat runs | In CPU time | Target %d | Peak MB | Target %d |\n|---|--:|--:|--:|--:|---|--:|---|\n"+
		"| %s: 300 boreholes, 1,500 samples, 5 layers, 1,000 parcels | %.1f | %.1f | %.1f | %.1f | %s | %.0f | %s |\n", mostFlatRuns, mostMB, depthWorkload,
		deep.Seconds, flat.Seconds, deep.Seconds/flat.Seconds, deep.CPUSeconds/flat.CPUSeconds, met[deep.Seconds <= mostFlatRuns*flat.Seconds], deep.PeakMB, met[deep.PeakMB < mostMB])
	return err
}
