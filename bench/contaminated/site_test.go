package main

import (
	"bytes"
	"encoding/csv"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/encoding/wkt"
	"github.com/paulmach/orb/planar"
)

func records(t *testing.T, text []byte) [][]string {
	t.Helper()
	rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows[1:]
}

// This starts from the files that the program gets, and finds each parcel's pixels by point in polygon.
func TestTruthAndSamplesAreWhatLiesThereOnTheMap(t *testing.T) {
	for _, k := range kinds {
		s := surveys(k.name, defaultFirstSeed, 1)[0]
		centres, valueAt := make([]orb.Point, len(s.values)), map[orb.Point]float64{}
		for i, v := range s.values {
			p := s.onMap(s.centre(i))
			centres[i] = orb.Point{p.x, p.y}
			valueAt[centres[i]] = v
		}
		for i, row := range records(t, s.parcelsCSV()) {
			polygon, err := wkt.UnmarshalPolygon(row[1])
			if err != nil {
				t.Fatal(err)
			}
			sum, bound := 0.0, polygon.Bound()
			for j, p := range centres {
				if bound.Contains(p) && planar.PolygonContains(polygon, p) {
					sum += s.values[j] * s.pixel * s.pixel
				}
			}
			// Corners to the centimetre move an area by up to two parts in a thousand.
			if mean := sum / planar.Area(polygon); !(math.Abs(mean/s.parcels[i].truth-1) <= 2e-3) {
				t.Errorf("%v: parcel %d averages %v, but its truth is %v", s, i, mean, s.parcels[i].truth)
			}
		}
		for _, row := range records(t, s.samplesCSV()) {
			x, _ := strconv.ParseFloat(row[0], 64)
			y, _ := strconv.ParseFloat(row[1], 64)
			digits, nondetect := strings.CutPrefix(row[2], "<")
			reported, _ := strconv.ParseFloat(digits, 64)
			actual, found := valueAt[orb.Point{x, y}]
			if !found || nondetect && !(actual < reported) || !nondetect && !(math.Abs(reported/actual-1) <= 5e-3) {
				t.Errorf("%v: sample %v lies on %v", s, row, actual)
			}
		}
	}
}
