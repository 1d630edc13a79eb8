//go:build linux

package main

import (
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
)

const nearest = " --at few.csv --neighbours 16"

var trials = []trial{
	{"rows, CSV", "a.csv", "rows", repeated("a.csv", "x,y,zinc\n", "181072.5,333611.5,1022\n", gisio.MaxRows+1, "")},
	{"rows, GeoJSON", "a.json", "rows", repeated("a.json", collection, point+",", gisio.MaxRows+1000, point+"]}")},
	{"columns", "a.csv", "columns", repeated("a.csv", "x,y,zinc", ",a", gisio.MaxFields, "\n1,2,3\n")},
	{"values", "a.csv", "cells", repeated("a.csv", "x,y,zinc"+strings.Repeat(",a", 97)+"\n", "1"+strings.Repeat(",2.5", 99)+"\n", gisio.MaxValues/100+1, "")},
	{"vertices, WKT", "few.csv --parcels a.csv", "vertices", repeated("a.csv", "WKT\n", wktRing, rings, "")},
	{"vertices, GeoJSON", "few.csv --parcels a.json", "vertices", repeated("a.json", collection, jsonRing+",", rings-1, jsonRing+"]}")},
	{"vertices, shapefile", "few.csv --parcels a.shp", "vertices", binaryRings("a.shp")},
	{"vertices, GeoPackage", "few.csv --parcels a.gpkg", "vertices", binaryRings("a.gpkg")},
	{"text size", "a.csv", "bytes", sparse("a.csv", gisio.MaxTextBytes+1)},
	{"archive size", "a.zip", "bytes", archive(1, gisio.MaxArchiveBytes+1)},
	{"archive entries", "a.zip", "entries", archive(gisio.MaxArchiveEntries+1, 0)},
	{"grid cells", "few.csv --cell 0.0001", "cells", func(string) error { return nil }},
	{"samples in one system", "a.csv --at few.csv --neighbours all", "one system", survey("a.csv", 12_001)},
	{"read 100,000 rows", "a.csv" + nearest, "", survey("a.csv", 100_000)},
	{"read 1,000,000 rows", "a.csv" + nearest, "", survey("a.csv", 1_000_000)},
}

const (
	collection = `{"type":"FeatureCollection","features":[`
	point      = `{"type":"Feature","properties":{},"geometry":{"type":"Point","coordinates":[1,2]}}`
	ringSize   = 10_000
	rings      = gisio.MaxVertices/ringSize + 1
)

var (
	wktRing  = `"POLYGON((0 0,` + strings.Repeat("9 0,9 9,", ringSize/2-1) + "0 0))\"\n"
	jsonRing = `{"type":"Feature","properties":{},"geometry":{"type":"Polygon","coordinates":[[[0,0],` + strings.Repeat("[9,0],[9,9],", ringSize/2-1) + "[0,0]]]}}"
)

// create hands fill a writer that keeps its first error for the end.
func create(dir, name string, fill func(io.Writer) error) error {
	file, err := os.Create(filepath.Join(dir, name))
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(file, 1<<20)
	return errors.Join(fill(w), w.Flush(), file.Close())
}

func repeated(name, head, part string, times int, tail string) func(string) error {
	return func(dir string) error {
		return create(dir, name, func(w io.Writer) error {
			_, _ = io.WriteString(w, head)
			for range times {
				_, _ = io.WriteString(w, part)
			}
			_, err := io.WriteString(w, tail)
			return err
		})
	}
}

func survey(name string, rows int) func(string) error {
	return func(dir string) error {
		return create(dir, name, func(w io.Writer) error {
			_, err := io.WriteString(w, "id,x,y,zinc,depth\n")
			for i := range rows {
				_, _ = fmt.Fprintf(w, "S%d,%d.25,%d.5,%d.1,0.%d\n", i, 180000+i%1000*10, 330000+i/1000*10+i%7, 1+i%997, i%10)
			}
			return err
		})
	}
}

// binaryRings has ogr2ogr copy one ring many times, which is faster than parsing each.
func binaryRings(name string) func(string) error {
	return func(dir string) error {
		if err := repeated("one.csv", "id,WKT\n", "1,"+wktRing, 1, "")(dir); err != nil {
			return err
		}
		copies := fmt.Sprintf("WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i+1 FROM n WHERE i < %d) SELECT i, geom FROM n, one", rings)
		for _, arguments := range [][]string{{"one.gpkg", "one.csv", "-nlt", "POLYGON"}, {name, "one.gpkg", "-nlt", "POLYGON", "-sql", copies}} {
			command := exec.Command("ogr2ogr", arguments...)
			command.Dir = dir
			if output, err := command.CombinedOutput(); err != nil {
				return fmt.Errorf("ogr2ogr: %w: %.400s", err, output)
			}
		}
		return nil
	}
}

func sparse(name string, size int64) func(string) error {
	return func(dir string) error {
		return errors.Join(survey(name, 1)(dir), os.Truncate(filepath.Join(dir, name), size))
	}
}

// archive writes entries that declare a size and hold nothing.
func archive(entries int, size uint64) func(string) error {
	return func(dir string) error {
		return create(dir, "a.zip", func(w io.Writer) error {
			packed := zip.NewWriter(w)
			for i := range entries {
				if _, err := packed.CreateRaw(&zip.FileHeader{Name: fmt.Sprint(i), UncompressedSize64: size}); err != nil {
					return err
				}
			}
			return packed.Close()
		})
	}
}
