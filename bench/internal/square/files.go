package square

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// WriteSamples writes samples.csv, with the columns x, y, c1, c2 and value. Like all files here it
// streams to disk, since Linux counts a process's peak memory as the least that its children used.
func (site Site) WriteSamples(dir string) error {
	return writeFile(filepath.Join(dir, "samples.csv"), func(out *bufio.Writer) {
		fmt.Fprintln(out, "x,y,c1,c2,value")
		site.simulate(func(s sample) { fmt.Fprintf(out, "%.17g,%.17g,%.17g,%.17g,%.17g\n", s.x, s.y, s.c1, s.c2, s.value) })
	})
}

// WriteScreening writes screening.csv, with lognormal values. All rows have that in "all" and
// a biased, noisy "reading" of it, and so many of the first have it in "laboratory" too.
func (site Site) WriteScreening(dir string, analysed int) error {
	return writeFile(filepath.Join(dir, "screening.csv"), func(out *bufio.Writer) {
		fmt.Fprintln(out, "x,y,all,reading,laboratory")
		random := rand.New(rand.NewPCG(2, 2))
		site.simulate(func(s sample) {
			fmt.Fprintf(out, "%.2f,%.2f,%.5g,%.5g,", s.x, s.y, math.Exp(s.value), 0.7*math.Exp(0.9*s.value+0.25*random.NormFloat64()))
			if analysed--; analysed >= 0 {
				fmt.Fprintf(out, "%.5g", math.Exp(s.value))
			}
			fmt.Fprintln(out)
		})
	})
}

// WriteCovariates writes cov1.tif and cov2.tif.
func (site Site) WriteCovariates(dir string) error {
	return errors.Join(site.writeCovariate(dir, 1), site.writeCovariate(dir, 2))
}

// writeFile reports fill's write errors too: a bufio.Writer keeps the first for Flush.
func writeFile(path string, fill func(*bufio.Writer)) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	out := bufio.NewWriter(file)
	fill(out)
	return errors.Join(out.Flush(), file.Close())
}

// writeCovariate writes cov1.tif or cov2.tif, tiled and compressed as users' rasters are, by way
// of a raw ENVI file.
func (site Site) writeCovariate(dir string, which int) error {
	stem := filepath.Join(dir, fmt.Sprint("cov", which))
	header := fmt.Sprintf("ENVI\nsamples = %d\nlines = %[1]d\nbands = 1\ndata type = 4\ninterleave = bsq\nbyte order = 0\n", site.Side)
	if err := os.WriteFile(stem+".hdr", []byte(header), 0o666); err != nil {
		return err
	}
	err := writeFile(stem+".raw", func(out *bufio.Writer) {
		for i := range site.Side * site.Side {
			c, c2 := covariates(site.Centre(i%site.Side, i/site.Side))
			if which == 2 {
				c = c2
			}
			_, _ = out.Write(binary.LittleEndian.AppendUint32(out.AvailableBuffer(), math.Float32bits(float32(c))))
		}
	})
	if err != nil {
		return err
	}
	_, err = process.Run("gdal_translate", append(site.bounds(), "-q", "-a_srs", CRS, "-co", "TILED=YES", "-co", "COMPRESS=DEFLATE", stem+".raw", stem+".tif")...)
	return errors.Join(err, os.Remove(stem+".raw"), os.Remove(stem+".hdr"))
}

func (site Site) bounds() []string {
	return strings.Fields(fmt.Sprintf("-a_ullr %f %f %f %f", west, north, west+site.extent(), north-site.extent()))
}

// WriteTemplate writes a raster that has the site's cells and stores no values.
func (site Site) WriteTemplate(path string) error {
	side := fmt.Sprint(site.Side)
	_, err := process.Run("gdal_create", append(site.bounds(), "-a_srs", CRS, "-outsize", side, side, "-co", "SPARSE_OK=YES", path)...)
	return err
}

// WriteStrip lists some rows of cells in strip.csv.
func (site Site) WriteStrip(dir string, firstRow, rows int) error {
	return writeFile(filepath.Join(dir, "strip.csv"), func(out *bufio.Writer) {
		fmt.Fprintln(out, "x,y,c1,c2")
		for i := range rows * site.Side {
			x, y := site.Centre(i%site.Side, firstRow+i/site.Side)
			c1, c2 := covariates(x, y)
			fmt.Fprintf(out, "%.17g,%.17g,%.17g,%.17g\n", x, y, c1, c2)
		}
	})
}

// WriteParcels writes some rows of the parcel lattice as name.csv and name.gpkg.
func (site Site) WriteParcels(dir, name string, firstRow, rows int) error {
	stem := filepath.Join(dir, name)
	err := writeFile(stem+".csv", func(out *bufio.Writer) {
		fmt.Fprintln(out, "WKT,c1,c2")
		for i := range rows * site.Side {
			column, row := i%site.Side, firstRow+i/site.Side
			var ring []string
			for _, step := range [][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}} {
				x, y := site.corner(column+step[0], row+step[1])
				ring = append(ring, fmt.Sprintf("%.2f %.2f", x, y))
			}
			c1, c2 := covariates(site.Centre(column, row))
			fmt.Fprintf(out, "\"POLYGON ((%s))\",%.17g,%.17g\n", strings.Join(ring, ","), c1, c2)
		}
	})
	if err != nil {
		return err
	}
	return ToGeoPackage(stem+".csv", stem+".gpkg", "-nlt", "POLYGON")
}

// ToGeoPackage converts a CSV file, with further options for ogr2ogr.
func ToGeoPackage(from, to string, options ...string) error {
	_, err := process.Run("ogr2ogr", append(options, "-f", "GPKG", "-overwrite", "-a_srs", CRS,
		"-oo", "AUTODETECT_TYPE=YES", "-oo", "KEEP_GEOM_COLUMNS=NO", to, from)...)
	return err
}
