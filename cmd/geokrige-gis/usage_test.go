package main

import (
	"encoding/json"
	"maps"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/command/catalog"
	"github.com/geokrige/geokrige-gis/internal/job"
	"github.com/geokrige/geokrige-gis/internal/option"
)

func TestBadInputGivesOneMessageAndLeavesNothing(t *testing.T) {
	enterSite(t)
	write(t, "few.csv", "x,y,zinc\n0,0,1\n500,0,2\n0,500,4\n")
	write(t, "degrees.csv", "x,y,zinc\n3.001,51.452,1\n3.01,51.455,2\n3.005,51.457,4\n")
	write(t, "twice.csv", read(t, "samples.csv")+"500100,5700100,5,0\n500100,5700100,6,0\n")
	write(t, "away.csv", "WKT,name\n"+square(90000, 0, 100)+",far\n")
	write(t, "typo.toml", "samples = 'samples.csv'\nvalu = 'zinc'\n")
	writeRaster(t, "away.tif", grid.Grid{Left: 600000, Top: south, CellWidth: 20, CellHeight: 20, Cols: 5, Rows: 5}, siteCRS)
	before := snapshot(t, ".")
	const zinc = "predict samples.csv --value zinc "
	for line, wanted := range map[string][]string{
		"predict absent.csv --value zinc":                    {"absent.csv does not exist"},
		zinc + "--covariate absent.tif":                      {"absent.tif does not exist", "--covariate"},
		"predict samples.csv --value lead":                   {"lead", "zinc"},
		"predict samples.csv":                                {"--value FIELD is missing"},
		"predict --value zinc":                               {"SAMPLES is missing"},
		"predict few.csv --value zinc":                       {"at least 10 samples", "give a variogram"},
		zinc + "--covariate away.tif":                        {"do not overlap", "x 600000 to 600100", "samples.csv covers x 5000"},
		zinc + "--parcels away.csv":                          {"--parcels do not overlap", "x 590000 to 590100"},
		zinc + "--cell 10 --extent 0,0,100,100":              {"--extent do not overlap"},
		zinc + "--x y --y x --like slope.tif":                {"x and y swapped"},
		"predict degrees.csv --value zinc":                   {"look like degrees", "--crs EPSG:4326"},
		"predict degrees.csv --value zinc --like slope.tif":  {"look like degrees", "slope.tif covers"},
		zinc + "--crs EPSG:4326":                             {"cannot be degrees"},
		zinc + "--variogram exp(1,-5)":                       {"range"},
		zinc + "--variogram wave(1,5)":                       {"wave"},
		zinc + "--cell 0.00001":                              {"cells"},
		zinc + "--cell 10 --like slope.tif":                  {"both set the grid"},
		zinc + "--covariate depth":                           {"is a field"},
		zinc + "--error-variance -1":                         {"0 or more"},
		zinc + "--quantile 95":                               {"below 1"},
		zinc + "--cell 5 --cell 6":                           {"takes one value"},
		zinc + "--treshold 5":                                {"did you mean --threshold?"},
		zinc + "--covariate slope.tif away.tif":              {`"away.tif" belongs to no option`},
		"predict twice.csv --value zinc --duplicates refuse": {"1 spot", "line 62, line 63"},
		"run typo.toml":                                      {"typo.toml: line 2", "did you mean value?"},
		"run absent.toml":                                    {"absent.toml"},
		"predikt":                                            {"unknown command", "predict"},
	} {
		t.Run(line, func(t *testing.T) {
			o := try(t, line+" --out new/result")
			_, message, _ := strings.Cut(o.stderr, "error: ")
			if o.status != 2 || o.stdout != "" || strings.Count(message, "\n") != 1 {
				t.Errorf("got %+v", o)
			}
			mention(t, message, wanted...)
			if !maps.Equal(snapshot(t, "."), before) {
				t.Error("something was left behind")
			}
		})
	}
}

func TestReferencePageIsCurrent(t *testing.T) {
	if strings.ReplaceAll(read(t, "../../docs/reference.md"), "\r\n", "\n") != succeed(t, "describe").stdout {
		t.Error("the reference page is out of date: run make describe")
	}
	if strings.ReplaceAll(read(t, "../../plugins/qgis/geokrige/describe.json"), "\r\n", "\n") != succeed(t, "describe --json").stdout {
		t.Error("the plugin's list of commands is out of date: run make describe")
	}
}

func TestDeclarationsReachHelpAndDescription(t *testing.T) {
	var description struct {
		Version  int
		Commands []command.Command
	}
	must(t, json.Unmarshal([]byte(succeed(t, "describe --json").stdout), &description))
	if description.Version != 1 || len(description.Commands) != len(catalog.Commands) {
		t.Fatalf("got %+v", description)
	}
	for i, declared := range catalog.Commands {
		help := succeed(t, declared.Name+" --help").stdout
		for _, o := range declared.Options {
			described := option.Find(description.Commands[i].Options, o.Name) != nil
			if described == o.Hidden || strings.Contains(help, "  "+o.Usage()+" ") == o.Hidden {
				t.Errorf("%v is shown wrongly", o)
			}
			if o.Label == "" || o.Help == "" || o.Group == "" || o.Parent != "" && option.Find(declared.Options, o.Parent) == nil {
				t.Errorf("%v is declared incompletely", o)
			}
			if o.Default != "" {
				must(t, option.Values{}.Set(o, "", o.Default))
			}
		}
	}
	mention(t, succeed(t, "__complete predict --support", "").stdout, "block\t", "point\t")
	mention(t, succeed(t, "completion bash").stdout, "geokrige-gis")
	mention(t, succeed(t, "version").stdout, job.Version, "GDAL 3")
}

func TestProgressAsJSON(t *testing.T) {
	enterSite(t)
	events := func(o outcome) (kinds string, percent float64) {
		for line := range strings.Lines(o.stderr) {
			var event struct {
				Event   string
				Percent float64
			}
			must(t, json.Unmarshal([]byte(line), &event))
			if event.Event == "progress" && event.Percent < percent {
				t.Errorf("progress fell from %v: %s", percent, line)
			}
			kinds, percent = kinds+event.Event+" ", max(percent, event.Percent)
		}
		return kinds, percent
	}
	kinds, percent := events(succeed(t, "predict samples.csv --value zinc --like slope.tif --parcels parcels.csv --progress json --out a"+given))
	mention(t, kinds, "progress", "warning")
	near(t, "the last percentage", percent, 100, 0)
	if kinds, _ := events(try(t, "predict --wrong --progress json")); kinds != "error " {
		t.Errorf("a bad flag gave the events %q", kinds)
	}
}
