package option

import (
	"errors"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/geokrige/geokrige-gis/engine"
)

var (
	samples    = &Option{Name: "samples", Kind: PointLayer}
	where      = &Option{Name: "where", Kind: Text}
	covariate  = &Option{Name: "covariate", Kind: RasterOrField, Repeats: true}
	threshold  = &Option{Name: "threshold", Kind: Number, Repeats: true}
	cell       = &Option{Name: "cell", Kind: Number, Above: new(0.0)}
	extent     = &Option{Name: "extent", Kind: Extent}
	neighbours = &Option{Name: "neighbours", Aliases: []string{"neighbors"}, Kind: Text}
	noReport   = &Option{Name: "no-report", Kind: Switch}
	support    = &Option{Name: "support", Kind: OneOf, Choices: []Choice{{Name: "block"}, {Name: "point"}}}
	declared   = []*Option{samples, where, covariate, threshold, cell, extent, neighbours, noReport, support}
)

func read(text, base string) (Values, error) {
	job, err := ParseJob([]byte(text))
	if err != nil {
		return nil, err
	}
	return job.Values(declared, base)
}

const handWritten = "\ufeffsamples = ['a, b.csv']\r\ncovariate = ['dem.tif', 'Zn mg/kg']\r\nthreshold = [0.50, '1e3', 2_000]\r\n" +
	"cell = '10'\r\nextent = [0, 0, 5, 5.5]\r\nneighbors = 30 # near\r\nno_report = true\r\nsupport = 'Point'\r\n"

func TestHandWrittenJob(t *testing.T) {
	base := t.TempDir()
	got, err := read(handWritten, base)
	want := Values{
		samples: {filepath.Join(base, "a, b.csv")}, covariate: {filepath.Join(base, "dem.tif"), "Zn mg/kg"},
		threshold: {"0.50", "1e3", "2000"}, cell: {"10"}, extent: {"0,0,5,5.5"}, neighbours: {"30"},
		noReport: {"true"}, support: {"point"},
	}
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}

func TestBadJobs(t *testing.T) {
	for text, want := range map[string]string{
		"version = 2\n[new]":            "newer geokrige-gis",
		"version = 'one'":               "version = 1",
		"\ntreshold = 1":                `line 2: unknown key "treshold" (did you mean threshold?)`,
		"[predict]\ncell = 1":           "no [sections]",
		`samples = "C:\survey\a.csv"`:   "single quotes",
		"cell = 0":                      "above 0",
		"cell = nan":                    "must be a number",
		"cell = [1, 2]":                 "takes one value",
		"cell = {a = 1}":                "must be a text",
		"threshold = '1,5'":             "repeat the option",
		"threshold = [5, 5.0]":          "given twice",
		"neighbours = 1\nneighbors = 2": "set twice",
		"extent = '5,0,0,5'":            "XMIN,YMIN,XMAX,YMAX",
		"support = 'cell'":              "one of block, point",
	} {
		if _, err := read(text, ""); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestWrittenJobReadsBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := Values{}
		err := errors.Join(
			want.Set(where, "", "x"+rapid.String().Draw(t, "where")),
			want.Set(threshold, "", rapid.StringMatching(`[-+]?[0-9]{0,20}\.?[0-9]{1,3}(e-?[0-9])?`).Draw(t, "threshold")),
			want.Set(samples, "", "a.csv"))
		if err != nil {
			t.Fatal(err)
		}
		if got, err := read(string(FormatJob("predict", declared, want)), "elsewhere"); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("got %v, %v; want %v", got, err, want)
		}
	})
}

func FuzzParseJob(f *testing.F) {
	f.Add(handWritten)
	f.Add("version = 1\ncommand = 'predict'\n[[a.b]]\nc = [[1], 1979-05-27]")
	f.Fuzz(func(t *testing.T, text string) {
		if _, err := read(text, ""); err != nil && !errors.Is(err, engine.ErrInput) {
			t.Errorf("not an input error: %v", err)
		}
	})
}

func TestLayerNameAndCodePageSurviveAJobFile(t *testing.T) {
	base := t.TempDir()
	values, err := read("samples = 'site.gpkg|layername=B\xf6den//2024'\n", base)
	file := filepath.Join(base, "site.gpkg")
	if err != nil || values.Text(samples) != file+"|layername=Böden//2024" || values.Inputs(declared)[0].Path != file {
		t.Fatalf("got %v, %v", values, err)
	}
	if again, err := read(string(FormatJob("predict", declared, values)), "elsewhere"); !reflect.DeepEqual(again, values) {
		t.Errorf("got %v, %v", again, err)
	}
}
