package watch

import (
	"bytes"
	"fmt"
	"html/template"
	"net/url"
	"os"
	"path"
	"path/filepath"
	"slices"
)

const (
	listedRuns = 500
	indexMark  = `<meta name="generator" content="geokrige-gis watch">`
)

var indexPage = template.Must(template.New("").Parse(`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">` + indexMark + `
<meta name="viewport" content="width=device-width"><meta http-equiv="refresh" content="30">
<title>Maps</title><style>
body{font:15px/1.45 system-ui,sans-serif;max-width:64em;margin:2em auto;padding:0 1em;color:#222}
table{border-collapse:collapse;width:100%}td,th{text-align:left;vertical-align:top;padding:.35em 1em .35em 0;border-bottom:1px solid #ddd}
td:first-child{white-space:nowrap}tr{break-inside:avoid}p,td:nth-child(even){overflow-wrap:anywhere}td:nth-child(2){min-width:12em}@media print{body{font-size:11px}}.failed,.superseded{color:#a11}
</style></head><body><h1>Maps</h1>
{{range .}}<h2>{{.Name}}</h2>
{{with .Problem}}<p class="failed">Drops wait: {{.}}</p>{{end}}
{{with .Ignored}}<p>{{.}}.</p>{{end}}
{{if .Latest}}<p><a href="{{.Latest}}">Latest result</a>. <span class="superseded">results/current is out of date: {{.Lag}}.</span></p>
{{else if .Current}}<p><a href="{{.Current}}">Current result</a>{{if .Outdated}} <span class="superseded">is out of date until the next drop is mapped</span>{{else}}, from all samples{{end}}</p>{{end}}
{{range .Waiting}}<p>{{.}}</p>
{{end}}{{if .Runs}}<table><tr><th>Time (UTC)</th><th>Drop</th><th>Outcome</th><th>Details</th></tr>
{{range .Runs}}<tr><td>{{.Ended.Format "2006-01-02 15:04:05"}}</td><td><a href="{{.Link}}">{{.Final}}</a></td><td class="{{.Outcome}}">{{.Outcome}}</td>
<td>{{printf "%.400s" .Details}}{{with .Changes}}<a href="{{.}}">Changed parcels</a>{{end}}</td></tr>
{{end}}</table>{{else}}<p>Nothing has been mapped yet.</p>{{end}}
{{end}}</body></html>
`))

type indexRun struct {
	state
	Link, Changes, Outcome, Details string
}

type indexSite struct {
	Name, Problem, Ignored, Current string
	Latest, Lag                     string
	Outdated                        bool
	Waiting                         []string
	Runs                            []indexRun
}

// recentRuns returns a site's last n runs, the newest first.
func recentRuns(site string, n int) []state {
	var runs []state
	names := namesIn(runsOf(site))
	for _, name := range slices.Backward(names[max(0, len(names)-n):]) {
		if run, err := readState(filepath.Join(runsOf(site), name)); err == nil {
			runs = append(runs, run)
		}
	}
	return runs
}

// link returns the address of the first of the site's files that exists, or "".
func (s *site) link(folder string, names ...string) string {
	for _, name := range names {
		if exists(filepath.Join(s.dir, folder, name)) {
			return "./" + (&url.URL{Path: path.Join(s.name, folder, name)}).EscapedPath()
		}
	}
	return ""
}

func (s *site) listing() indexSite {
	listed := indexSite{Name: s.name, Problem: s.problem, Ignored: s.ignored, Current: s.link(path.Join(resultsName, currentName), "report.html", ".")}
	if s.name == "." {
		listed.Name = filepath.Base(s.dir)
	}
	listed.Outdated = exists(filepath.Join(s.dir, resultsName, currentName, supersededName))
	if s.lag.Result != "" {
		listed.Lag = s.lag.Why
		listed.Latest = s.link(resultsName, path.Join(s.lag.Result, "report.html"), s.lag.Result, ".")
	}
	for _, seen := range s.sightings {
		if seen.why != "" {
			listed.Waiting = append(listed.Waiting, fmt.Sprintf("%s waits: %s.", seen.stem, seen.why))
		}
	}
	slices.Sort(listed.Waiting)
	successors := map[int]string{}
	mapped := "" // the next run that mapped all the samples
	for _, run := range recentRuns(s.dir, listedRuns) {
		row := indexRun{state: run, Outcome: run.Phase, Details: run.Error, Link: s.link(failedName, run.Final+noteSuffix)}
		if result := path.Join(resultsName, run.Final); run.Phase == phaseDone {
			row.Link, row.Changes = s.link(result, supersededName, UnmappedName, "report.html", "."), s.link(result, "changes.csv")
		}
		switch whole := successors[run.Number]; {
		case whole != "":
			row.Outcome, row.Details, row.Changes = "superseded", "Do not use: this was only the start of the file. See "+whole+".", ""
		case run.Unmapped != "" && mapped != "":
			row.Outcome, row.Details = "joined", "Too few samples at the time. First mapped with "+mapped+"."
		case run.Unmapped != "":
			listed.Outdated = true
			row.Outcome, row.Details = "joined", "Not mapped until more samples come: "+run.Unmapped
		case run.Joined:
			mapped = run.Final
		}
		if run.Continues != nil {
			successors[run.Continues.Number] = run.Final
		}
		listed.Runs = append(listed.Runs, row)
	}
	return listed
}

func writeIndex(root string, sites []*site) error {
	path := filepath.Join(root, "index.html")
	if old, err := os.ReadFile(path); err == nil && len(old) > 0 && !bytes.Contains(old, []byte(indexMark)) {
		return fmt.Errorf("%s is someone else's page: move it elsewhere", path)
	}
	var listed []indexSite
	for _, s := range sites {
		listed = append(listed, s.listing())
	}
	var page bytes.Buffer
	if err := indexPage.Execute(&page, listed); err != nil {
		return err
	}
	return replaceFile(path, page.Bytes())
}
