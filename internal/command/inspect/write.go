package inspect

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// WriteJSON writes the report for programs.
func (r *Report) WriteJSON(w io.Writer) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

// WriteText writes the report for people.
func (r *Report) WriteText(w io.Writer) error {
	var p page
	layout := map[string]string{"long": "a row for each result", "wide": "a column for each analyte"}[r.Layout]
	fmt.Fprintf(&p, "%s: %s, %d with a location; %s; CRS: %s\n", printable(shorten(r.File)), note.Count(r.Rows, "row"), r.Located, layout, cmp.Or(r.CRS, "none"))
	p.table("Columns", nil, list.Map(r.Columns, func(c Column) []string {
		if c.Of != "" {
			return []string{c.Name, c.Role + " of " + c.Of}
		}
		return []string{c.Name, cmp.Or(c.Role, "-")}
	}))
	rows := map[bool][][]string{}
	leftOut, warnings, refusals := slices.Clone(r.LeftOut), slices.Clone(r.Warnings), []string{}
	if r.Error != "" {
		refusals = append(refusals, r.Error)
	}
	for _, a := range r.Analytes {
		if rows[a.Known] = append(rows[a.Known], a.cells()); a.Error != "" {
			refusals = append(refusals, a.Name+": "+a.Error)
		}
	}
	header := []string{"name", "unit", "results", "non-detects", "used", "range", "depths"}
	p.table("Analytes", header, rows[true])
	p.table("Other columns of numbers, which --value can name too", header, rows[false])
	p.list("Left out", append(leftOut, r.gather((*Analyte).skipped)...))
	p.list("Warnings", append(warnings, r.gather(func(a *Analyte) []string { return a.Warnings })...))
	p.list("Notes", slices.Concat(r.Notes, r.gather(func(a *Analyte) []string { return a.Notes })))
	p.list("Refused by predict", refusals)
	switch {
	case r.Predict != "":
		fmt.Fprintf(&p, "\nTo start from\n  %s\n", r.Predict)
	case len(refusals) > 0:
		p.WriteString("\nNothing can be mapped yet. Mend what is refused, and inspect the file again.\n")
	default:
		p.WriteString("\nNothing can be mapped: no analyte has measured values that differ. If a column was not recognised, name it with --column.\n")
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// gather says each sentence once, after the analytes that it holds for.
func (r *Report) gather(of func(*Analyte) []string) []string {
	var sentences []string
	names := map[string][]string{}
	for _, a := range r.Analytes {
		for _, sentence := range of(a) {
			if names[sentence] == nil {
				sentences = append(sentences, sentence)
			}
			names[sentence] = append(names[sentence], a.Name)
		}
	}
	return list.Map(sentences, func(sentence string) string { return note.FirstFew(names[sentence]) + ": " + sentence })
}

func (a *Analyte) skipped() []string {
	var reasons []string
	rows := map[string][]string{}
	for _, s := range a.Skipped {
		if rows[s.Reason] == nil {
			reasons = append(reasons, s.Reason)
		}
		rows[s.Reason] = append(rows[s.Reason], s.Row)
	}
	return list.Map(reasons, func(reason string) string {
		return fmt.Sprintf("%s with %s: %s", note.Count(len(rows[reason]), "row"), reason, note.FirstFew(rows[reason]))
	})
}

func (a *Analyte) cells() []string {
	used, span, nonDetects := fmt.Sprint(a.Used), a.Detected.text(""), fmt.Sprint(a.NonDetects)
	switch {
	case a.Error != "" && a.Count == 0:
		return []string{a.Name, "-", "-", "-", "refused", "-", "-"}
	case a.Error != "":
		used = "refused"
	}
	if a.Limits != nil {
		nonDetects += " (" + a.Limits.text("<") + ")"
	}
	if a.OverRange > 0 {
		span += fmt.Sprintf(", and %d over range", a.OverRange)
	}
	depths := list.Map(a.Depths, func(d Depth) string {
		if d.Bottom == "" {
			return fmt.Sprintf("%s (%d)", d.Top, d.Count)
		}
		return fmt.Sprintf("%s to %s (%d)", cmp.Or(d.Top, "?"), d.Bottom, d.Count)
	})
	return []string{a.Name, cmp.Or(a.Unit, "-"), fmt.Sprint(a.Count), nonDetects, used, span, cmp.Or(note.FirstFew(depths), "-")}
}

func (r *Range) text(sign string) string {
	switch {
	case r == nil:
		return "-"
	case r.Min == r.Max:
		return fmt.Sprintf("%s%.7g", sign, r.Min)
	}
	return fmt.Sprintf("%s%.7g to %[1]s%.7[3]g", sign, r.Min, r.Max)
}

// page is text in sections, of which empty ones are left out.
type page struct{ strings.Builder }

func (p *page) table(title string, header []string, rows [][]string) {
	if len(rows) == 0 {
		return
	}
	if p.WriteString("\n" + title + "\n"); header != nil {
		rows = slices.Insert(rows, 0, header)
	}
	aligned := tabwriter.NewWriter(p, 0, 0, 2, ' ', 0)
	for _, cells := range rows {
		_, _ = io.WriteString(aligned, "  "+strings.Join(list.Map(cells, printable), "\t")+"\n")
	}
	_ = aligned.Flush() // a builder does not fail
}

func (p *page) list(title string, lines []string) {
	p.table(title, nil, list.Map(lines, func(line string) []string { return []string{line} }))
}

// printable keeps a file's text from breaking a line or steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}
