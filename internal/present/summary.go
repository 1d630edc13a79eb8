package present

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
)

// Summary is lines for the terminal, each a label and its text.
type Summary [][2]string

// Summary returns what the story has said, the answer first.
func (s *Story) Summary() Summary {
	if s.head == nil {
		return s.lines
	}
	return slices.Concat(s.head, Summary{{}}, s.lines)
}

// Add adds a line.
func (s *Summary) Add(label, format string, args ...any) {
	*s = append(*s, [2]string{label, note.Sprintf(format, args...)})
}

// AddChoices leaves out those that have lines of their own.
func (s *Summary) AddChoices(choices []note.Choice) {
	label := "Chosen"
	for _, c := range choices {
		if !c.Shown {
			s.Add(label, "%s: %s (%s)", c.What, c.Value, c.Why)
			label = ""
		}
	}
}

// AddResults ends a summary with the count of warnings, the folder and its files.
func (s *Summary) AddResults(warnings int, dir string, outputs []string) {
	if warnings > 0 {
		s.Add("Warnings", "%d, also in %s", warnings, output.Record.Path)
	}
	var files []string
	for _, name := range outputs {
		if subfolder, _, nested := strings.Cut(name, "/"); nested {
			name = subfolder + "/"
		}
		if !strings.HasSuffix(name, ".qml") && !slices.Contains(files, name) {
			files = append(files, name)
		}
	}
	s.Add("Results", "%s", dir)
	s.Add("", "%s", strings.Join(files, " "))
}

// Print writes the lines. One without label and text is blank.
func (s Summary) Print(w io.Writer) {
	for _, line := range s {
		if line == [2]string{} {
			fmt.Fprintln(w)
		} else {
			fmt.Fprintf(w, "%-10s %s\n", line[0], line[1])
		}
	}
}
