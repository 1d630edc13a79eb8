package kriging_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/kriging"
)

// record is a row of a CSV file, by column name.
type record map[string]string

func readRecords(t *testing.T, path string) (records []record) {
	t.Helper()
	file, err := os.Open(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has no rows: %v", path, err)
	}
	for _, row := range rows[1:] {
		r := record{}
		for j, name := range rows[0] {
			r[name] = row[j]
		}
		records = append(records, r)
	}
	return records
}

func numbers(t *testing.T, records []record, column string) []float64 {
	t.Helper()
	values := make([]float64, len(records))
	for i, r := range records {
		var err error
		if values[i], err = strconv.ParseFloat(r[column], 64); err != nil {
			t.Fatalf("column %s: %v", column, err)
		}
	}
	return values
}

// The table is in the repository, so this test needs no reference data.
func TestExampleEqualsGstat(t *testing.T) {
	survey := readRecords(t, "../../examples/meuse/samples.csv")
	var names []string
	cases := map[string][]record{}
	for _, r := range readRecords(t, "testdata/gstat.csv") {
		name := fmt.Sprintf("%s/%s/neighbours=%s/side=%s", r["method"], r["variogram"], r["neighbours"], r["side"])
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
		cases[name] = append(cases[name], r)
	}
	for _, name := range names {
		t.Run(name, func(t *testing.T) {
			rows, tolerance := cases[name], [2]float64{1e-8, 1e-8}
			if rows[0]["side"] != "0" {
				// gstat stands 4 by 4 points for a block.
				tolerance = [2]float64{1e-3, 5e-4}
			}
			if n := misses(t, predictAsGstat(t, survey, rows), numbers(t, rows, "pred"), numbers(t, rows, "var"), tolerance); n > 0 {
				t.Errorf("%d of %d targets differ", n, len(rows))
			}
		})
	}
}

// predictAsGstat does what testdata/gstat.R did for the rows of one case.
func predictAsGstat(t *testing.T, survey, rows []record) []engine.Prediction {
	t.Helper()
	s := engine.Samples{X: numbers(t, survey, "x"), Y: numbers(t, survey, "y"), Z: numbers(t, survey, "zinc")}
	for i, zinc := range s.Z {
		s.Z[i] = math.Log(zinc)
	}
	xs, ys, sides := numbers(t, rows, "x"), numbers(t, rows, "y"), numbers(t, rows, "side")
	targets := make([]engine.Target, len(rows))
	for i, side := range sides {
		if targets[i].Support = engine.Point(xs[i], ys[i]); side > 0 {
			targets[i].Support = engine.Cell(xs[i], ys[i], side, side)
		}
	}
	opts := kriging.Options{Neighbours: int(numbers(t, rows, "neighbours")[0])}
	switch rows[0]["method"] {
	case "sk":
		opts.Mean = new(5.9)
	case "ked":
		s.Covariates = []engine.Covariate{{Name: "elev", Values: numbers(t, survey, "elev")}}
		for i, elev := range numbers(t, rows, "elev") {
			targets[i].Covariates = []float64{elev}
		}
	}
	return predict(fit(t, s, rows[0]["variogram"], opts), targets...)
}
