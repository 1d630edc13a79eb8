//go:build unix

package main

import (
	"html"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

func TestReportKeepsNamesAsText(t *testing.T) {
	enterSite(t)
	const field, file = `<script>'$x"`, "<script> it's.csv"
	write(t, file, strings.Replace(read(t, "samples.csv"), "zinc", `"<script>'$x"""`, 1))
	write(t, "parcels.csv", "WKT,<script>\n"+square(700, 200, 280)+",</td><script>\n")
	succeed(t, "predict --parcels parcels.csv --threshold 200 --cell 100 --out out --value", field, file)
	page := read(t, "out/report.html")
	if found := regexp.MustCompile(`(?i)<script|ZgotmplZ|https?:|src=`).FindAllString(page, -1); len(found) != 1 {
		t.Errorf("the page holds %q, and should have only its own script", found)
	}
	mention(t, html.UnescapeString(page), "<h1>"+field, file, "</td><script>")

	// A real shell splits the command, and its words must give the same result.
	command := html.UnescapeString(regexp.MustCompile(`<pre>geokrige-gis (.*)</pre>`).FindStringSubmatch(unwrapped.Replace(page))[1])
	words, err := exec.CommandContext(t.Context(), "sh", "-c", `printf '%s\n' `+command).Output()
	must(t, err)
	t.Chdir("out")
	succeed(t, "", strings.Split(strings.TrimSpace(string(words)), "\n")...)
	if read(t, "repeated/parcels.csv") != read(t, "parcels.csv") {
		t.Error("the report's command gives another result")
	}
}
