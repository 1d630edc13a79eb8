package main

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// levels are the probabilities of the quantiles that are scored. The outer two bound the 90% interval.
var levels = [...]float64{0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95}

// A forecast is what the program says of a parcel.
type forecast struct {
	mean, exceedance float64
	quantiles        [len(levels)]float64
	class            string
}

func (s *survey) samplesCSV() []byte {
	text := []byte("x,y,value\n")
	for _, c := range s.taken {
		at, sign := s.onMap(c.at), ""
		if c.nondetect {
			sign = "<"
		}
		text = fmt.Appendf(text, "%.2f,%.2f,%s%s\n", at.x, at.y, sign, decimal(c.value))
	}
	return text
}

func (s *site) parcelsCSV() []byte {
	text := []byte("parcel,WKT\n")
	for i, p := range s.parcels {
		var corners []string
		for _, c := range p.ring {
			corners = append(corners, fmt.Sprintf("%.2f %.2f", c.x, c.y))
		}
		text = fmt.Appendf(text, "%d,\"POLYGON ((%s))\"\n", i, strings.Join(corners, ","))
	}
	return text
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// predict runs the program on a survey, leaving every statistical choice to it.
func predict(program string, s *survey) ([]forecast, error) {
	dir, err := os.MkdirTemp("", "contaminated")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir) //nolint:errcheck // only scratch files
	samples, parcels, out := filepath.Join(dir, "samples.csv"), filepath.Join(dir, "parcels.csv"), filepath.Join(dir, "out")
	if err := errors.Join(os.WriteFile(samples, s.samplesCSV(), 0o666), os.WriteFile(parcels, s.parcelsCSV(), 0o666)); err != nil {
		return nil, err
	}
	args := []string{"predict", samples, "--value", "value", "--parcels", parcels, "--threshold", decimal(s.limit),
		"--crs", "none", "--no-report", "--threads", "1", "--out", out}
	for _, level := range levels {
		args = append(args, "--quantile", decimal(level))
	}
	if _, err := process.Run(program, args...); err != nil {
		return nil, err
	}
	text, err := os.ReadFile(filepath.Join(out, "parcels.csv"))
	if err != nil {
		return nil, err
	}
	return parseForecasts(text, s.limit, len(s.parcels))
}

// parseForecasts reads a result table, and refuses one that lacks a parcel or any of its values.
func parseForecasts(text []byte, limit float64, parcels int) ([]forecast, error) {
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		return nil, err
	}
	if len(rows) != parcels+1 {
		return nil, fmt.Errorf("the result has %d lines, not a header and %d parcels", len(rows), parcels)
	}
	suffix := func(v float64) string { return strings.ReplaceAll(decimal(v), ".", "_") }
	all := make([]forecast, parcels)
	for i, row := range rows[1:] {
		fields := map[string]string{}
		for j, name := range rows[0] {
			fields[name] = row[j]
		}
		number := func(name string) float64 {
			v, bad := strconv.ParseFloat(fields[name], 64)
			if bad != nil || math.IsNaN(v) || math.IsInf(v, 0) {
				err = fmt.Errorf("parcel %d has %s %q, not a finite number", i, name, fields[name])
			}
			return v
		}
		all[i] = forecast{mean: number("pred"), exceedance: number("p_gt_" + suffix(limit)), class: fields["class_"+suffix(limit)]}
		for j, level := range levels {
			all[i].quantiles[j] = number("quantile_" + suffix(level))
		}
		if err != nil {
			return nil, err
		}
		if fields["parcel"] != strconv.Itoa(i) || all[i].class == "" {
			return nil, fmt.Errorf("parcel %d is out of order, or has no class", i)
		}
	}
	return all, nil
}
