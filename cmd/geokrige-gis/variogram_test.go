package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

func TestVariogramAgreesWithGstat(t *testing.T) {
	root := os.Getenv("GEOKRIGE_REFERENCE_DATA")
	if root == "" {
		t.Skip("GEOKRIGE_REFERENCE_DATA is not set")
	}
	out := t.TempDir()
	t.Chdir(filepath.Join(root, "meuse"))
	succeed(t, "variogram samples.shp --value logzinc --lag 100 --cutoff 1500 --out", out)
	got, want := readTable(t, filepath.Join(out, "variogram.csv")), readTable(t, "expected/variogram.csv")
	near(t, "bins", float64(len(got)), float64(len(want)), 0)
	for i, w := range want {
		for field := range w {
			near(t, field, got[i].number(field), w.number(field), 1e-9*w.number(field)) // relative, since the file has 12 digits
		}
	}
	mention(t, succeed(t, "variogram samples.shp --value zinc --overwrite --no-report --out", out).stdout, "predict would transform them")
}

func TestVariogramGivesPredictsOwnModelToPaste(t *testing.T) {
	enterSite(t)
	const samples = " samples.csv --value zinc --covariate slope.tif "
	printed := succeed(t, "variogram"+samples+"--transform log --direction 0 --direction 90 --out look").stdout
	succeed(t, "predict"+samples+"--transform log --cell 200 --no-report --out own")
	mention(t, read(t, "own/run.json"), readTable(t, "look/variogram_fits.csv")[0]["variogram"])
	pasted := regexp.MustCompile(`(--transform log --variogram) "(.*)"`).FindAllStringSubmatch(printed, -1)
	near(t, "candidates", float64(len(pasted)), float64(len(readTable(t, "look/variogram_fits.csv"))), 0)
	for _, options := range pasted {
		succeed(t, "predict"+samples+"--cell 200 --no-report --overwrite --out pasted "+options[1], options[2])
	}
	bins := readTable(t, "look/variogram.csv")
	near(t, "first direction", bins[0].number("direction"), 0, 0)
	near(t, "last direction", bins[len(bins)-1].number("direction"), 90, 0)
	mention(t, read(t, "look/report.html"), "Variogram cloud", "Variogram map", "Correlogram", "less its trend")
}

func TestVariogramOfFewSamplesAndBadOptions(t *testing.T) {
	enterSite(t)
	write(t, "few.csv", "x,y,zinc\n0,0,1\n300,0,3\n300,400,7\n")
	mention(t, succeed(t, "variogram few.csv --value zinc --lag 350 --cutoff 700 --out few").stderr, "no model was fitted")
	near(t, "gamma", readTable(t, "few/variogram.csv")[1].number("gamma"), (16+36)/4.0, 1e-12)
	for options, want := range map[string]string{
		"--cutoff 0.01": "raise --cutoff", "--lag 1e-6": "--lag", "--angle-tolerance 91": "at most 90", "--direction 10 --direction 190": "one line",
	} {
		o := try(t, "variogram samples.csv --value zinc --out bad"+given+options)
		near(t, options, float64(o.status), 2, 0)
		mention(t, o.stderr, want)
	}
}
