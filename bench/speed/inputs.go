package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
)

// prepare writes a workload's inputs and returns their folder. Everything streams to disk, since
// Linux counts this process's peak memory as the least that its children used.
func (b bench) prepare(w workload) (string, error) {
	dir := filepath.Join(b.dir, w.name)
	if b.prepared[w.name] {
		return dir, nil
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return "", err
	}
	err := writeFile(filepath.Join(dir, "samples.csv"), func(out *bufio.Writer) {
		fmt.Fprintln(out, "x,y,c1,c2,value")
		w.simulate(func(s sample) { fmt.Fprintf(out, "%.17g,%.17g,%.17g,%.17g,%.17g\n", s.x, s.y, s.c1, s.c2, s.value) })
	})
	if err != nil {
		return "", err
	}
	switch w.task {
	case krigeCells, regressCells:
		err = errors.Join(w.writeCovariate(dir, 1), w.writeCovariate(dir, 2), w.writeStrip(dir))
	case krigeParcels:
		err = errors.Join(w.writeParcels(dir, "parcels", 0, w.side), w.writeParcels(dir, "strip", w.firstPeerRow(), w.peerRows))
	case fitVariogram:
		err = toGeoPackage(filepath.Join(dir, "samples.csv"), filepath.Join(dir, "points.gpkg"),
			"-oo", "X_POSSIBLE_NAMES=x", "-oo", "Y_POSSIBLE_NAMES=y", "-limit", "1")
	}
	b.prepared[w.name] = err == nil
	return dir, err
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
func (w workload) writeCovariate(dir string, which int) error {
	stem := filepath.Join(dir, fmt.Sprint("cov", which))
	header := fmt.Sprintf("ENVI\nsamples = %d\nlines = %[1]d\nbands = 1\ndata type = 4\ninterleave = bsq\nbyte order = 0\n", w.side)
	if err := os.WriteFile(stem+".hdr", []byte(header), 0o666); err != nil {
		return err
	}
	err := writeFile(stem+".raw", func(out *bufio.Writer) {
		for i := range w.targets() {
			c, c2 := covariates(w.centre(i%w.side, i/w.side))
			if which == 2 {
				c = c2
			}
			_, _ = out.Write(binary.LittleEndian.AppendUint32(out.AvailableBuffer(), math.Float32bits(float32(c))))
		}
	})
	if err != nil {
		return err
	}
	bounds := strings.Fields(fmt.Sprintf("-a_ullr %f %f %f %f", west, north, west+extent, north-extent))
	_, err = execute("gdal_translate", append(bounds, "-q", "-a_srs", crs, "-co", "TILED=YES", "-co", "COMPRESS=DEFLATE", stem+".raw", stem+".tif")...)
	return errors.Join(err, os.Remove(stem+".raw"), os.Remove(stem+".hdr"))
}

// writeStrip lists the cells that the peer predicts.
func (w workload) writeStrip(dir string) error {
	return writeFile(filepath.Join(dir, "strip.csv"), func(out *bufio.Writer) {
		fmt.Fprintln(out, "x,y,c1,c2")
		for i := range w.peerRows * w.side {
			x, y := w.centre(i%w.side, w.firstPeerRow()+i/w.side)
			c1, c2 := covariates(x, y)
			fmt.Fprintf(out, "%.17g,%.17g,%.17g,%.17g\n", x, y, c1, c2)
		}
	})
}

// writeParcels writes some rows of the parcel lattice as name.csv and name.gpkg.
func (w workload) writeParcels(dir, name string, firstRow, rows int) error {
	stem := filepath.Join(dir, name)
	err := writeFile(stem+".csv", func(out *bufio.Writer) {
		fmt.Fprintln(out, "WKT,c1,c2")
		for i := range rows * w.side {
			column, row := i%w.side, firstRow+i/w.side
			var ring []string
			for _, step := range [][2]int{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}} {
				x, y := w.corner(column+step[0], row+step[1])
				ring = append(ring, fmt.Sprintf("%.2f %.2f", x, y))
			}
			c1, c2 := covariates(w.centre(column, row))
			fmt.Fprintf(out, "\"POLYGON ((%s))\",%.17g,%.17g\n", strings.Join(ring, ","), c1, c2)
		}
	})
	if err != nil {
		return err
	}
	return toGeoPackage(stem+".csv", stem+".gpkg", "-nlt", "POLYGON")
}

func toGeoPackage(from, to string, options ...string) error {
	_, err := execute("ogr2ogr", append(options, "-f", "GPKG", "-overwrite", "-a_srs", crs,
		"-oo", "AUTODETECT_TYPE=YES", "-oo", "KEEP_GEOM_COLUMNS=NO", to, from)...)
	return err
}
