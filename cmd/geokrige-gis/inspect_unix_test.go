//go:build unix

package main

import (
	"encoding/json"
	"fmt"
	"maps"
	"os/exec"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/internal/command/inspect"
)

func inspected(t *testing.T, line string, more ...string) (r inspect.Report) {
	t.Helper()
	must(t, json.Unmarshal([]byte(succeed(t, "inspect --json "+line, more...).stdout), &r))
	return r
}

// paste runs a line as a shell would split it.
func paste(t *testing.T, line, more string) {
	t.Helper()
	words, err := exec.Command("sh", "-c", `printf '%s\n' `+line).Output()
	must(t, err)
	succeed(t, "", append(strings.Split(strings.TrimSpace(string(words)), "\n")[1:], strings.Fields(more)...)...)
}

func TestInspectALongTable(t *testing.T) {
	t.Chdir(t.TempDir())
	results, places := "Location,Analyte,Result,Unit,Qualifier,Sample type,Top,Bottom\nQC,Lead,999,mg/kg,,LB,,\n", "Location,x,y\n"
	for i := range 14 {
		places += fmt.Sprintf("B%d,%d,%d\n", i, 1000+i%4*50, 2000+i/4*50)
		results += fmt.Sprintf("B%d,Lead,%d,µg/kg,%s,N,0,0.3\n", i, 1000*(i+1), map[int]string{0: "U", 1: "R"}[i])
		results += fmt.Sprintf("B%d,Zinc,5,%s,,N,0,0.3\n", i, []string{"mg/kg", "mg/l"}[i%2])
	}
	write(t, "the lab's.csv", results)
	write(t, "places.csv", places)
	write(t, "Lead/taken", "")
	before := snapshot(t, ".")
	text := succeed(t, "inspect", "the lab's.csv").stdout
	mention(t, text, "0 with a location", "--locations FILE", "3000 to 14000", "Nothing can be mapped yet")

	const options = "--locations places.csv --unit Pb=mg/kg"
	text = succeed(t, "inspect "+options, "the lab's.csv").stdout
	t.Log(text)
	mention(t, text, "1 (<1)", "3 to 14", "0 to 0.3 (13)", "blanks, spikes", "has rejected: line 5", "Zinc is in units that cannot be converted", "flagged as not detected")
	r := inspected(t, options, "the lab's.csv")
	if lead := r.Analytes[0]; r.Version != 1 || lead.Unit != "mg/kg" || lead.Count != 13 || lead.NonDetects != 1 || r.Analytes[1].Error == "" {
		t.Errorf("got %+v, with %+v", r, lead)
	}
	if !maps.Equal(snapshot(t, "."), before) {
		t.Error("something was written")
	}
	paste(t, r.Predict, given+"--transform none --cell 50 --no-report")
	near(t, "the samples used", float64(readRecord(t, "Lead-2").SamplesUsed), float64(r.Analytes[0].Used), 0)
}

func TestInspectAWideTable(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "wide.csv", "Easting,Northing,Pb (mg/kg),Pb_Q,Pb_DL,pH,Cd,note\n1000,2000,5,U,5,6.5,1,a\n1100,2000,20,,5,7,oops,b\n1000,2100,30,,5,7.5,2,c\n1100,2100,>40,,5,8,3,d\n")
	r := inspected(t, "wide.csv")
	t.Log(succeed(t, "inspect wide.csv").stdout)
	if got, want := fmt.Sprint(r.Columns), "[{Easting x } {Northing y } {Pb (mg/kg) values } {Pb_Q qualifier Pb (mg/kg)} {Pb_DL limit Pb (mg/kg)} {pH numbers } {Cd values } {note  }]"; got != want {
		t.Errorf("the columns are %s", got)
	}
	if len(r.Analytes) != 3 || r.Analytes[0].OverRange != 1 || r.Analytes[1].Known || !strings.Contains(r.Analytes[2].Error, "oops") {
		t.Errorf("got %+v", r)
	}
	paste(t, r.Predict, "--cell 50 --no-report")
	for _, line := range []string{"inspect", "inspect absent.csv", "inspect wide.csv --unit Hg=ppm", "inspect wide.csv --column unit=absent"} {
		if o := try(t, line); o.status != 2 {
			t.Errorf("%s: got %+v", line, o)
		}
	}
	succeed(t, "man pages")
	mention(t, read(t, "pages/geokrige-gis-inspect.1"), roff("--locations FILE"))
	mention(t, succeed(t, "inspect --help").stdout, "--keep-far", "--json")
	mention(t, succeed(t, "__complete inspect --negative", "").stdout, "nondetect\t")
}
