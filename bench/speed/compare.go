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

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
	"github.com/geokrige/geokrige-gis/bench/internal/square"
)

// exceeds names the probability of exceedance, as a field and in a peer's answers.
const exceeds = "p_gt_" + square.Threshold

// maps are our files that hold what peers answer.
var maps = map[string]string{"pred": "prediction.tif", "var": "variance.tif", exceeds: "exceedance_" + square.Threshold + ".tif"}

// compare says how far a peer's answers on its strip are from ours.
func (b bench) compare(w workload, e entry, dir string, theirs map[string][]float64) (float64, error) {
	out, rows, ours := filepath.Join(dir, "out"), e.rows, map[string][]float64{}
	var err error
	if w.task == regressCells {
		// No peer has hgwr, so the comparison is with an untimed run of gwr, which is its first step.
		out = filepath.Join(dir, "out-gwr")
		if _, err := process.Run(b.program, w.argumentsFor("gwr", dir, out)...); err != nil {
			return math.NaN(), err
		}
	}
	switch {
	case w.task == fitVariogram:
		ours, err = readVariogram(out)
	case w.onCells():
		for name := range theirs {
			if ours[name], err = w.readRows(filepath.Join(out, maps[name]), w.firstPeerRow(), rows); err != nil {
				break
			}
		}
	case w.everyday:
		if ours, err = readColumns(filepath.Join(out, "parcels.csv"), exceeds); err == nil {
			ours[exceeds] = ours[exceeds][w.firstPeerRow()*w.side:][:rows*w.side]
		}
	default:
		ours, err = b.krigeStrip(w, dir, rows)
	}
	if err != nil {
		return math.NaN(), err
	}
	largest, mean, err := differences(ours, theirs, w.task == fitVariogram)
	switch {
	case w.everyday:
		return mean / stat.Mean(ours[exceeds], nil), err
	case e.loose > 0:
		return mean, err
	default:
		return largest, err
	}
}

// differences counts a missing value as infinitely wrong.
func differences(ours, theirs map[string][]float64, relative bool) (largest, mean float64, err error) {
	sum, count := 0.0, 0.0
	for name, want := range theirs {
		if len(ours[name]) != len(want) {
			return math.NaN(), math.NaN(), fmt.Errorf("we have %d answers for %s and the peer has %d", len(ours[name]), name, len(want))
		}
		for i, got := range ours[name] {
			difference := math.Abs(got - want[i])
			if relative {
				difference /= math.Abs(want[i])
			}
			if math.IsNaN(difference) {
				difference = math.Inf(1)
			}
			largest, sum, count = max(largest, difference), sum+difference, count+1
		}
	}
	if count == 0 {
		return math.NaN(), math.NaN(), errors.New("the peer gave no answers")
	}
	return largest, sum / count, nil
}

// readRows reads some rows of a map.
func (w workload) readRows(path string, firstRow, rows int) ([]float64, error) {
	table := strings.TrimSuffix(path, ".tif") + ".xyz"
	window := strings.Fields(fmt.Sprint("-srcwin 0 ", firstRow, w.side, rows))
	_, err := process.Run("gdal_translate", append(window, "-q", "-of", "XYZ", "-co", "ADD_HEADER_LINE=YES", "-co", "COLUMN_SEPARATOR=,", path, table)...)
	if err != nil {
		return nil, err
	}
	columns, err := readColumns(table, "Z")
	return columns["Z"], err
}

// argumentsFor is the whole command line, with another method.
func (w workload) argumentsFor(method, dir, out string) []string {
	args := append(w.arguments(dir), "--out", out)
	args[slices.Index(args, "--method")+1] = method
	return args
}

// krigeStrip predicts a peer's parcels again, untimed and by ked, since no peer has ck.
// The two methods share their block integrals and their solver.
func (b bench) krigeStrip(w workload, dir string, rows int) (map[string][]float64, error) {
	out := filepath.Join(dir, "out-ked")
	args := w.argumentsFor("ked", dir, out)
	args[slices.Index(args, "--parcels")+1] = filepath.Join(dir, "strip.gpkg")
	if err := w.writeStrip(dir, w.firstPeerRow(), rows); err != nil {
		return nil, err
	}
	if _, err := process.Run(b.program, args...); err != nil {
		return nil, err
	}
	return readColumns(filepath.Join(out, "parcels.csv"), "pred", "var")
}

func readVariogram(out string) (map[string][]float64, error) {
	record, err := process.ReadRecord(out)
	if err != nil {
		return nil, err
	}
	var c0, c1, a float64
	if _, err := fmt.Sscanf(strings.ReplaceAll(record.Variogram, " ", ""), "nugget(%g)+exp(%g,%g)", &c0, &c1, &a); err != nil {
		return nil, fmt.Errorf("the fitted variogram %q is not an isotropic nugget + exp: %w", record.Variogram, err)
	}
	return map[string][]float64{"nugget": {c0}, "sill": {c1}, "scale": {a}}, nil
}

// readColumns reads the named numeric columns, or else all, of a CSV file that has at least one row.
func readColumns(path string, names ...string) (columns map[string][]float64, err error) {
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
	if len(names) == 0 {
		names = header
	}
	columns = map[string][]float64{}
	for {
		fields, err := reader.Read()
		if errors.Is(err, io.EOF) && len(columns) > 0 {
			return columns, nil
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		for _, name := range names {
			at := slices.Index(header, name)
			if at < 0 {
				return nil, fmt.Errorf("%s has no column %q", path, name)
			}
			value, err := strconv.ParseFloat(fields[at], 64)
			if err != nil {
				return nil, fmt.Errorf("%s, column %s: %w", path, name, err)
			}
			columns[name] = append(columns[name], value)
		}
	}
}
