package mapper

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/watch"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func write(t *testing.T, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path, []byte(text), 0o666))
}

// orderOf is for a site's i-th drop.
func orderOf(site string, i int, job string, accumulate bool) watch.Order {
	in := func(folder string) string { return filepath.Join(site, folder, fmt.Sprint(i, "-drop")) }
	return watch.Order{
		Site: site, Job: "command = 'predict'\nat = 'at.csv'\nno-report = true\n" + job,
		Input: in("in"), Done: in("in"), Out: in("out"), FinalOut: in("out"), Joined: in("joined"), FinalJoined: in("joined"),
		Accumulate: accumulate, Kept: filepath.Join(site, "kept"), Keep: in("kept"), Current: filepath.Join(site, "current"),
	}
}

// mapDrops maps drops in turn at a new site, and returns the last one's order and error.
func mapDrops(t *testing.T, job string, accumulate bool, drops ...string) (watch.Order, error) {
	t.Helper()
	return mapDropsUnder(t, "transform = 'none'\nvariogram = 'nugget(2)+exp(100,80)'\n"+job, accumulate, drops...)
}

// mapDropsUnder is mapDrops with the model left to the job.
func mapDropsUnder(t *testing.T, job string, accumulate bool, drops ...string) (order watch.Order, err error) {
	t.Helper()
	site := t.TempDir()
	write(t, filepath.Join(site, "places.csv"), "location,x,y\nC,1000,2100\nD,1100,2100\n")
	write(t, filepath.Join(site, "limits.csv"), "analyte,limit,unit\nLead,25,mg/kg\nMercury,1,mg/kg\n")
	write(t, filepath.Join(site, "at.csv"), "x,y,unit\n1030,2040,clay\n1090,2160,sand\n")
	for i, drop := range drops {
		must(t, err)
		order = orderOf(site, i, job, accumulate)
		write(t, filepath.Join(order.Input, "drop.csv"), drop)
		_, err = Map(order)
	}
	return order, err
}

func TestDropsOfAnyLayoutGiveTheCleanResult(t *testing.T) {
	const (
		clean   = "x,y,Pb,v,unit\n1000,2000,10,1,clay\n1100,2000,<5,1,clay\n1000,2100,30,4,clay\n1100,2100,40,4,sand\n1000,2200,<8,1,sand\n1100,2200,60,1,sand\n"
		wide    = "x,y,Pb (mg/kg),Pb_Q,v,unit\n1000,2000,10,,1,clay\n1100,2000,5,U,1,clay\n0,0,77,,1,clay\n1050,2000,99,R,1,clay\n"
		german  = "Messstelle;Stoff;Befund;Einheit;Probenart;v;unit\nC;Blei;30000,0;µg/kg;N;4000000;clay\nC;Zink;7,5;mg/kg;N;1;clay\nD;Blei;40000,0;µg/kg;N;4000000;sand\nD;Blei;5;µg/kg;Blindwert;1;sand\n"
		coded   = "x,y,Lead,v,unit\n1000,2200,-8,1,sand\n1100,2200,60,1,sand\n"
		reading = "locations = 'places.csv'\nnegative = 'nondetect'\ncolumn = ['result=Befund']\n"
	)
	predictions := func(order watch.Order, err error) string {
		t.Helper()
		must(t, err)
		path := filepath.Join(order.Out, "points.csv")
		// Where the limits pick the analytes, each has its own folder.
		if own, _ := filepath.Glob(filepath.Join(order.Out, "*", "points.csv")); len(own) == 1 {
			path = own[0]
		}
		rows, err := readTable(path)
		must(t, err)
		return fmt.Sprint(rows)
	}
	for _, job := range []string{
		"value = 'Pb'\nthreshold = 25\nerror-variance = 'v'\nfactor = 'unit'\n",
		"limits = 'limits.csv'\n",
		"value = 'Pb'\nlimits = 'limits.csv'\nunit = ['Lead=mg/kg']\n",
	} {
		want := predictions(mapDrops(t, job, false, clean))
		order, err := mapDrops(t, job+reading, true, wide, german, coded)
		if got := predictions(order, err); got != want {
			t.Errorf("%s: got %s, want %s", job, got, want)
		}
		if kept, _ := filepath.Glob(filepath.Join(order.Kept, "*", "*")); len(kept) != 3 {
			t.Errorf("the files kept are %q", kept)
		}
	}
	want := predictions(mapDrops(t, "limits = 'limits.csv'\n", false, "x,y,Pb\n1000,2100,30\n1100,2100,40\n"))
	if got := predictions(mapDrops(t, "limits = 'limits.csv'\n"+reading, false, german)); got != want {
		t.Errorf("a long table alone gives %s, want %s", got, want)
	}
	want = predictions(mapDrops(t, "limits = 'limits.csv'\n", false, wide))
	if got := predictions(mapDrops(t, "value = 'Pb (mg/kg)'\nlimits = 'limits.csv'\n", true, wide)); got != want {
		t.Errorf("a heading with its unit gives %s, want %s", got, want)
	}
}

func TestPlainDropsStayWide(t *testing.T) {
	order, err := mapDrops(t, "value = 'Pb'\ncolumn = ['qualifier=']\n", true, "x,y,Pb,qualifier\n1000,2000,10,R\n1100,2000,20,R\n", "x;y;pb\n1000;2100;30,5\n0;0;1\n")
	must(t, err)
	layer, err := gisio.ReadPoints(filepath.Join(order.Joined, "samples.gpkg"), gisio.ReadOptions{})
	must(t, err)
	if names := list.Map(layer.Fields, func(f gisio.Field) string { return f.Name }); !slices.Equal(names, []string{"Pb", "x", "y", "qualifier", "dropped_as"}) {
		t.Errorf("the fields are %q", names)
	}
}

func TestDropsThatMustNotBeMixed(t *testing.T) {
	const header = "x,y,analyte,result,unit,matrix\n"
	for row, want := range map[string]string{"Pb,3,mg/l,soil": "cannot be converted", "Pb,3,mg/kg,sediment": "must not be mixed", "Zn,3,mg/kg,soil": "no analyte"} {
		_, err := mapDrops(t, "value = 'Pb'\n", true, header+"1000,2000,Pb,10,mg/kg,soil\n1100,2000,Pb,20,mg/kg,soil\n", header+"1000,2100,"+row+"\n")
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", row, err)
		}
	}
}
