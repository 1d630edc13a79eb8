// Package reference gives the engine's tests the Meuse survey and other
// programs' answers for it. The folder is named by GEOKRIGE_REFERENCE_DATA:
// without that variable a test is skipped, and with it a missing file fails.
package reference

import (
	"encoding/csv"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

// Meuse returns the 155 samples of a column, such as "zinc" or "logzinc". The
// covariates are "sqrtdist" and "ffreq" (indicators of classes 2 and 3), from
// the raster cell that holds each sample, and the field "sd_field".
func Meuse(t testing.TB, value string, covariates ...string) engine.Samples {
	t.Helper()
	table := Table(t, "meuse/samples.csv")
	s := engine.Samples{X: column(t, table, "x"), Y: column(t, table, "y"), Z: column(t, table, value)}
	s.Covariates = terms(t, table, covariates)
	return s
}

// Cells returns the centres of the cells of sqrtdist.tif as points, in the
// order of the expected files.
func Cells(t testing.TB, covariates ...string) []engine.Target {
	t.Helper()
	table := Expected(t, "ked")
	xs, ys := column(t, table, "x"), column(t, table, "y")
	columns := terms(t, table, covariates)
	targets := make([]engine.Target, len(xs))
	for i := range targets {
		targets[i].Support = engine.Point(xs[i], ys[i])
		for _, c := range columns {
			targets[i].Covariates = append(targets[i].Covariates, c.Values[i])
		}
	}
	return targets
}

// Expected returns the columns of a file in meuse/expected, whose name may be
// given with or without ".csv".
func Expected(t testing.TB, name string) map[string][]float64 {
	t.Helper()
	if filepath.Ext(name) != ".csv" {
		name += ".csv"
	}
	return Table(t, "meuse/expected/"+name)
}

// Table returns the columns of any CSV file in the folder. Text is NaN.
func Table(t testing.TB, name string) map[string][]float64 {
	t.Helper()
	file, err := os.Open(path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	rows, err := csv.NewReader(file).ReadAll()
	if err != nil || len(rows) < 2 {
		t.Fatalf("%s has no rows: %v", name, err)
	}
	table := map[string][]float64{}
	for _, row := range rows[1:] {
		for j, text := range row {
			v, err := strconv.ParseFloat(text, 64)
			if err != nil {
				v = math.NaN()
			}
			table[rows[0][j]] = append(table[rows[0][j]], v)
		}
	}
	return table
}

func path(t testing.TB, name string) string {
	t.Helper()
	folder := os.Getenv("GEOKRIGE_REFERENCE_DATA")
	if folder == "" {
		t.Skip("GEOKRIGE_REFERENCE_DATA is not set, so there is no reference data")
	}
	return filepath.Join(folder, filepath.FromSlash(name))
}

func column(t testing.TB, table map[string][]float64, name string) []float64 {
	t.Helper()
	values, ok := table[name]
	if !ok {
		t.Fatalf("there is no column %q", name)
	}
	return values
}

// terms returns the named covariates at the rows of a table.
func terms(t testing.TB, table map[string][]float64, names []string) []engine.Covariate {
	t.Helper()
	var columns []engine.Covariate
	for _, name := range names {
		switch name {
		case "sqrtdist":
			columns = append(columns, engine.Covariate{Name: name, Values: rasterValues(t, name, table["x"], table["y"])})
		case "ffreq":
			classes := rasterValues(t, name, table["x"], table["y"])
			columns = append(columns, indicator(classes, 2), indicator(classes, 3))
		default:
			columns = append(columns, engine.Covariate{Name: name, Values: column(t, table, name)})
		}
	}
	return columns
}

func indicator(classes []float64, class int) engine.Covariate {
	c := engine.Covariate{Name: "ffreq=" + strconv.Itoa(class), Values: make([]float64, len(classes))}
	for i, v := range classes {
		if v == float64(class) {
			c.Values[i] = 1
		}
	}
	return c
}
