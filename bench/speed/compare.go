package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// compare returns the largest difference between our answers and the peer's, or NaN where the peer
// has none.
func (b bench) compare(w workload, dir string, peer peerResult) (float64, error) {
	var ours [][]float64
	var err error
	switch w.task {
	case regressCells:
		return math.NaN(), nil
	case krigeCells:
		ours, err = w.readStrip(filepath.Join(dir, "out"), w.firstPeerRow(), w.peerRows)
	case krigeParcels:
		ours, err = b.krigeStrip(w, dir)
	case fitVariogram:
		ours, err = readVariogram(filepath.Join(dir, "out"))
	}
	if err != nil {
		return math.NaN(), err
	}
	return largestDifference(ours, peer.answers, w.task == fitVariogram)
}

// largestDifference counts a missing value as infinitely wrong.
func largestDifference(ours, theirs [][]float64, relative bool) (float64, error) {
	largest := 0.0
	for column, want := range theirs {
		if len(ours[column]) != len(want) {
			return math.NaN(), fmt.Errorf("we have %d answers and the peer has %d", len(ours[column]), len(want))
		}
		for i, got := range ours[column] {
			difference := math.Abs(got - want[i])
			if relative {
				difference /= math.Abs(want[i])
			}
			if math.IsNaN(difference) {
				return math.Inf(1), nil
			}
			largest = max(largest, difference)
		}
	}
	return largest, nil
}

// readStrip reads some rows of prediction.tif and variance.tif.
func (w workload) readStrip(dir string, firstRow, rows int) ([][]float64, error) {
	var columns [][]float64
	for _, name := range []string{"prediction", "variance"} {
		table := filepath.Join(dir, name+".xyz")
		window := strings.Fields(fmt.Sprint("-srcwin 0 ", firstRow, w.side, rows))
		_, err := process.Run("gdal_translate", append(window, "-q", "-of", "XYZ", "-co", "ADD_HEADER_LINE=YES",
			"-co", "COLUMN_SEPARATOR=,", filepath.Join(dir, name+".tif"), table)...)
		if err != nil {
			return nil, err
		}
		values, err := readColumns(table, "Z")
		if err != nil {
			return nil, err
		}
		columns = append(columns, values...)
	}
	return columns, nil
}

// krigeStrip predicts the peer's parcels again, untimed and by ked, since gstat has no ck.
// The two methods share their block integrals and their solver.
func (b bench) krigeStrip(w workload, dir string) ([][]float64, error) {
	out := filepath.Join(dir, "out-ked")
	args := append(w.arguments(dir), "--out", out)
	args[slices.Index(args, "--method")+1] = "ked"
	args[slices.Index(args, "--parcels")+1] = filepath.Join(dir, "strip.gpkg")
	if _, err := process.Run(b.program, args...); err != nil {
		return nil, err
	}
	return readColumns(filepath.Join(out, "parcels.csv"), "pred", "var")
}

func readVariogram(out string) ([][]float64, error) {
	record, err := process.ReadRecord(out)
	if err != nil {
		return nil, err
	}
	var c0, c1, a float64
	if _, err := fmt.Sscanf(strings.ReplaceAll(record.Variogram, " ", ""), "nugget(%g)+exp(%g,%g)", &c0, &c1, &a); err != nil {
		return nil, fmt.Errorf("the fitted variogram %q is not an isotropic nugget + exp: %w", record.Variogram, err)
	}
	return [][]float64{{c0}, {c1}, {a}}, nil
}

// readColumns reads the named numeric columns of a CSV file that has at least one row.
func readColumns(path string, names ...string) (columns [][]float64, err error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { err = errors.Join(err, file.Close()) }()
	reader := csv.NewReader(file)
	header, err := reader.Read()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	columns = make([][]float64, len(names))
	for {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) && len(columns[0]) > 0 {
			return columns, nil
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		for i, name := range names {
			at := slices.Index(header, name)
			if at < 0 {
				return nil, fmt.Errorf("%s has no column %q", path, name)
			}
			value, err := strconv.ParseFloat(fields[at], 64)
			if err != nil {
				return nil, fmt.Errorf("%s, column %s: %w", path, name, err)
			}
			columns[i] = append(columns[i], value)
		}
	}
}
