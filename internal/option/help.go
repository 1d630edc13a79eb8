package option

import (
	"fmt"
	"strings"
)

const helpWidth = 100

// groups returns the visible options by group, in order of first appearance.
func groups(options []*Option) [][]*Option {
	var grouped [][]*Option
	index := map[string]int{}
	for _, o := range options {
		if o.Hidden {
			continue
		}
		if _, seen := index[o.Group]; !seen {
			index[o.Group] = len(grouped)
			grouped = append(grouped, nil)
		}
		grouped[index[o.Group]] = append(grouped[index[o.Group]], o)
	}
	return grouped
}

// explanation is the option's help followed by what its declaration adds.
func (o *Option) explanation() string {
	text := o.Help
	if o.Required {
		text += " Required."
	}
	if o.PerAnalyte != "" {
		text += " For one analyte only, put its name and = in front, as in zinc=5."
	}
	if o.Repeats {
		text += " May be repeated."
	}
	if o.Default != "" {
		text += " Default: " + o.Default + "."
	}
	for _, alias := range o.Aliases {
		text += " Also spelt --" + alias + "."
	}
	return text
}

// FormatHelp lays the options out for a terminal, by group.
func FormatHelp(options []*Option) string {
	var b strings.Builder
	for _, group := range groups(options) {
		fmt.Fprintf(&b, "\n%s:\n", group[0].Group)
		for _, o := range group {
			b.WriteString(hang(fmt.Sprintf("  %-26s", o.Usage()), o.explanation()))
			for _, c := range o.Choices {
				b.WriteString(hang(fmt.Sprintf("%30s %-11s", "", c.Name), c.Help))
			}
		}
	}
	return b.String()
}

// hang wraps text in a column to the right of head.
func hang(head, text string) string {
	indent := strings.Repeat(" ", len(head))
	lines, line := "", head
	for word := range strings.FieldsSeq(text) {
		if len(line)+1+len(word) > helpWidth && len(line) > len(indent) {
			lines, line = lines+line+"\n", indent
		}
		line += " " + word
	}
	return lines + line + "\n"
}

// FormatMarkdown lays the options out as one table per group.
func FormatMarkdown(options []*Option) string {
	var b strings.Builder
	cell := strings.NewReplacer("|", `\|`, "<", "&lt;")
	for _, group := range groups(options) {
		fmt.Fprintf(&b, "\n### %s\n\n| Option | Meaning |\n|---|---|\n", group[0].Group)
		for _, o := range group {
			fmt.Fprintf(&b, "| `%s` | %s", strings.ReplaceAll(o.Usage(), "|", `\|`), cell.Replace(o.explanation()))
			for _, c := range o.Choices {
				fmt.Fprintf(&b, "<br>`%s`: %s", c.Name, cell.Replace(c.Help))
			}
			b.WriteString(" |\n")
		}
	}
	return b.String()
}
