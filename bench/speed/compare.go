package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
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

// mapOf names our files that hold what peers answer.
var mapOf = map[string]string{"pred": "prediction.tif", "var": "variance.tif", exceeds: "exceedance_" + square.Threshold + ".tif"}

// compare says how far a peer's answers on its strip are from ours.
func (b bench) compare(w workload, e entry, dir string, theirs map[string][]float64) (float64, error) {
	out := filepath.Join(dir, "out")
	if e.method != "" {
		out += "-" + e.method
		if _, err := process.Run(b.program, append(w.argumentsFor(e.method, dir), "--out", out)...); err != nil {
			return math.NaN(), err
		}
	}
	ours, err := w.readAnswers(out, slices.Collect(maps.Keys(theirs)), e.rows)
	if err != nil {
		return math.NaN(), err
	}
	largest, mean, err := differences(ours, theirs, w.task == fitVariogram)
	if w.everyday {
		return mean / stat.Mean(ours[exceeds], nil), err
	}
	return largest, err
}

// readAnswers reads the named quantities of our result in out, on a strip.
func (w workload) readAnswers(out string, names []string, rows int) (answers map[string][]float64, err error) {
	switch w.task {
	case fitVariogram:
		return readVariogram(out)
	case krigeParcels:
		if answers, err = readColumns(filepath.Join(out, "parcels.csv"), names...); err != nil {
			return nil, err
		}
		for name, all := range answers {
			answers[name] = all[w.firstPeerRow()*w.side:][:rows*w.side]
		}
	default:
		answers = map[string][]float64{}
		for _, name := range names {
			if answers[name], err = w.readRows(filepath.Join(out, mapOf[name]), w.firstPeerRow(), rows); err != nil {
				return nil, err
			}
		}
	}
	return answers, nil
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
