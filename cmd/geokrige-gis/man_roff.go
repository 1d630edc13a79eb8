package main

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/geokrige/geokrige-gis/internal/job"
)

// manPage is a page of section 1, in roff. Its methods take plain text.
type manPage struct {
	strings.Builder
	name string
}

// newManPage leaves the date out, so that the same source gives the same bytes.
// Hyphenation is off, since it would break options and file names.
func newManPage(name, summary, synopsis string) *manPage {
	page := &manPage{name: name}
	fmt.Fprintf(page, ".TH \"%s\" 1 \"\" \"geokrige-gis %s\" \"User Commands\"\n.nh\n.ad l\n", strings.ToUpper(name), job.Version)
	page.section("Name")
	fmt.Fprintf(page, "%s \\- %s\n", roff(name), roff(summary))
	page.section("Synopsis")
	fmt.Fprintf(page, "\\fB%s\\fR\n", roff(synopsis))
	return page
}

func (p *manPage) section(title string) { fmt.Fprintf(p, ".SH %s\n", roff(strings.ToUpper(title))) }

func (p *manPage) subsection(title string) { fmt.Fprintf(p, ".SS %s\n", roff(title)) }

// prose fills each paragraph, but keeps the lines of one that has indented lines.
func (p *manPage) prose(text string) {
	for i, paragraph := range strings.Split(strings.TrimSpace(text), "\n\n") {
		if i > 0 {
			p.WriteString(".PP\n")
		}
		if strings.Contains("\n"+paragraph, "\n  ") {
			p.verbatim(paragraph)
		} else {
			fmt.Fprintln(p, roff(oneLine(paragraph)))
		}
	}
}

func (p *manPage) item(term, meaning string) {
	fmt.Fprintf(p, ".TP\n\\fB%s\\fR\n%s\n", roff(oneLine(term)), roff(oneLine(meaning)))
}

func (p *manPage) subitem(term, meaning string) {
	p.WriteString(".RS\n")
	p.item(term, meaning)
	p.WriteString(".RE\n")
}

// examples lets a long command wrap, where verbatim would run off the page.
func (p *manPage) examples(text string) {
	if text == "" {
		return
	}
	p.section("Examples")
	for line := range strings.Lines(text) {
		if line = strings.TrimSpace(line); line == "" {
			p.WriteString(".PP\n")
		} else {
			fmt.Fprintf(p, "%s\n.br\n", roff(line))
		}
	}
}

func (p *manPage) verbatim(text string) {
	p.WriteString(".nf\n")
	for line := range strings.SplitSeq(text, "\n") {
		fmt.Fprintln(p, roff(line))
	}
	p.WriteString(".fi\n")
}

func oneLine(text string) string { return strings.Join(strings.Fields(text), " ") }

// roffNames are the characters that roff would obey, or set as typographic
// ones that a shell does not understand when they are pasted.
var roffNames = map[rune]string{'\\': `\e`, '-': `\-`, '\'': `\(aq`, '"': `\(dq`, '`': `\(ga`, '^': `\(ha`, '~': `\(ti`}

// roff escapes one line of text.
func roff(line string) string {
	var b strings.Builder
	if strings.HasPrefix(line, ".") {
		b.WriteString(`\&`)
	}
	for _, r := range line {
		switch {
		case roffNames[r] != "":
			b.WriteString(roffNames[r])
		case r > unicode.MaxASCII:
			fmt.Fprintf(&b, `\[u%04X]`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String()
}
