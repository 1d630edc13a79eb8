package job

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/stage"
)

// say adds a line to the summary.
func (r *run) say(label, format string, args ...any) {
	r.summary = append(r.summary, [2]string{label, fmt.Sprintf(format, args...)})
}

// printSummary prints a block for each analyte, and then what they share.
func (r *run) printSummary(w io.Writer) {
	for _, a := range r.analytes {
		printLine(w, "Analyte", a.analyte)
		a.printSummary(w)
		fmt.Fprintln(w)
	}
	if len(r.analytes) == 0 {
		r.sayChoices()
	}
	if n := len(r.record.Warnings); n > 0 {
		r.say("Warnings", "%d, also in %s", n, stage.ManifestName)
	}
	var files []string
	for _, name := range r.record.Outputs {
		if subfolder, _, nested := strings.Cut(name, "/"); nested {
			name = subfolder + "/"
		}
		if !strings.HasSuffix(name, ".qml") && !slices.Contains(files, name) {
			files = append(files, name)
		}
	}
	r.say("Results", "%s", filepath.Join(r.Text(optOut), r.out.prefix))
	r.say("", "%s", strings.Join(files, " "))
	for _, line := range r.summary {
		printLine(w, line[0], line[1])
	}
}

func printLine(w io.Writer, label, text string) { fmt.Fprintf(w, "%-10s %s\n", label, text) }

// sayChoices leaves out the variogram, which has lines of its own.
func (r *run) sayChoices() {
	label := "Chosen"
	for _, c := range r.record.Choices {
		if c.What != variogramChoice || r.record.Variogram == "" {
			r.say(label, "%s: %s (%s)", c.What, c.Value, c.Why)
			label = ""
		}
	}
}
