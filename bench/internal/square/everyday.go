package square

import (
	"bufio"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
)

// The everyday site is lognormal, with the variogram nugget(0.2)+exp(0.8,150) for its logarithms.
const (
	everydayNugget, everydaySill, everydayScale = 0.2, 0.8, 150.0
	everydayMedian, nondetectShare              = 40.0, 0.3

	// Threshold is the everyday site's limit, as the command line takes it. About a tenth of the ground exceeds it.
	Threshold = "100"
)

// WriteEveryday writes samples.csv, with the columns x, y and value, the lowest 30% as non-detects.
// Every survey is of the same ground, and begins with the samples of every smaller one.
func (site Site) WriteEveryday(dir string) error {
	random := rand.New(rand.NewPCG(3, 3))
	signal := newField(random, 1000)
	const stretch = Scale / everydayScale
	x, y, values := make([]float64, site.Samples), make([]float64, site.Samples), make([]float64, site.Samples)
	for i := range values {
		east, south := site.extent()*random.Float64(), site.extent()*random.Float64()
		z := math.Sqrt(everydaySill/Sill)*signal.at(west+stretch*east, north-stretch*south) + math.Sqrt(everydayNugget)*random.NormFloat64()
		x[i], y[i], values[i] = west+east, north-south, everydayMedian*math.Exp(z)
	}
	limit := slices.Sorted(slices.Values(values))[int(nondetectShare*float64(site.Samples))]
	return writeFile(filepath.Join(dir, "samples.csv"), func(out *bufio.Writer) {
		fmt.Fprintln(out, "x,y,value")
		for i, value := range values {
			sign := ""
			if value < limit {
				sign, value = "<", limit
			}
			fmt.Fprintf(out, "%.3f,%.3f,%s%.4g\n", x[i], y[i], sign, value)
		}
	})
}
