package table

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio/internal/number"
)

var (
	unitCell  = regexp.MustCompile(`(?i)^([(\[].*[)\]]|[mµμunk]?g ?[/ ] ?(k?g|l).*|pp[mbt]( .*)?|%( .*)?|°|[ck]?m|ft|feet|met(er|re)s?|deg(rees)?)$`)
	unitLabel = regexp.MustCompile(`(?i)^(units?|einheit(en)?|eenhe(id|den)|unit[eé]s?|unidad(es)?) ?:?$`)
	// noteLabel opens a row that describes the analyses, and may hold numbers.
	noteLabel = regexp.MustCompile(`(?i)^(((method )?detection |reporting )?limits?|limit of \w+|lo[dqr]|mdl|rl|[pe]ql|cas([ -]?(no\.?|nr\.?|rn|number))?|m[eé]thod[eo]?|m[eé]todo|` +
		`(bestimmungs|nachweis)grenze|(rapportage|detectie)grens|l[ií]mite( de .*)?) ?:?$`)
)

// label returns the first cell that is filled.
func (r record) label() (j int, cell string) {
	j = slices.IndexFunc(r.cells, func(cell string) bool { return cell != "" })
	return j, r.at(j)
}

func (r record) at(j int) string {
	if j < 0 || j >= len(r.cells) {
		return ""
	}
	return r.cells[j]
}

func (r record) sameAs(other record) bool {
	return slices.EqualFunc(trimEmpty(r.cells), trimEmpty(other.cells), strings.EqualFold)
}

func isResult(cell string) bool {
	return isValue(cell) || number.Parse(cell).Kind == number.BelowUnknown
}

// readHeading takes the names from records[at], and what belongs to them from
// the rows next to it. It returns the rows of data.
func (b *builder) readHeading(records []record, at int) []record {
	const deepest = 10
	b.heading = []record{records[at]}
	b.Names = slices.Clone(records[at].cells)
	b.Units = make([]string, len(b.Names))
	if at > 0 {
		b.notef("the header is on %s %d; what stands above it was skipped", b.Noun, records[at].line)
		b.takeNamesAbove(records[at-1])
	}
	rows := records[at+1:]
	for len(rows) > 0 && len(b.heading) < deepest && b.takeSubheading(rows[0], rows[1:]) {
		b.heading, rows = append(b.heading, rows[0]), rows[1:]
	}
	b.isName = make(map[string]bool)
	for _, name := range b.Names {
		b.isName[name] = name != ""
	}
	return rows
}

// takeNamesAbove mends a header that has units where the line above has the analytes.
func (b *builder) takeNamesAbove(above record) {
	taken := false
	for j, name := range b.Names {
		// A lone "m" or "ft" may be a name, and a title may stand above it.
		if upper := above.at(j); unitCell.MatchString(name) && strings.ContainsAny(name, "/%pP") && !strings.EqualFold(name, "ppt") && hasLetter(upper) && upper != name {
			b.Names[j], b.Units[j], taken = upper, name, true
		}
	}
	if taken {
		b.heading = append(b.heading, above)
		b.notef("columns headed by a unit were named from %s %d", b.Noun, above.line)
	}
}

// takeSubheading reports whether r is part of the heading, and keeps what it adds.
func (b *builder) takeSubheading(r record, below []record) bool {
	if r.sameAs(b.heading[0]) {
		return false // counted with the other repeats
	}
	// The heading may come again further down.
	below = slices.DeleteFunc(slices.Clone(below), func(other record) bool {
		return other.sameAs(r) && !slices.ContainsFunc(r.cells, isResult) || slices.ContainsFunc(b.heading, other.sameAs)
	})
	first, label := r.label()
	isLabel := !slices.ContainsFunc(below, func(other record) bool { return other.at(first) == label })
	switch {
	case isLabel && unitLabel.MatchString(label), b.holdsUnits(r, below):
		for j, name := range b.Names {
			if cell := r.at(j); b.Units[j] == "" && cell != name && !unitLabel.MatchString(cell) {
				b.Units[j] = cell
			}
		}
		b.notef("%s %d was taken for a row of units and skipped", b.Noun, r.line)
	case isLabel && noteLabel.MatchString(label):
		b.warnf("%s %d (%q) was taken for a note on the columns and skipped; if it is a sample, give it another name", b.Noun, r.line, label)
	case holdsNames(r, below):
		for j, name := range b.Names {
			if name == "" {
				b.Names[j] = r.at(j)
			}
		}
		b.notef("%s %d was taken for a second header line, which only names the columns that had no name", b.Noun, r.line)
	default:
		return false
	}
	return true
}

// holdsUnits tells a row of units from a row of data with a column of units.
func (b *builder) holdsUnits(r record, below []record) bool {
	if slices.ContainsFunc(r.cells, isResult) {
		return false
	}
	for j, name := range b.Names {
		if unitCell.MatchString(r.at(j)) && !unitLabel.MatchString(name) && (len(below) == 0 || !hasWords(below, j)) {
			return true
		}
	}
	return false
}

// holdsNames reports whether r has no results, and words above columns of them.
// One such word beside a sample's name is more likely a remark on that sample.
func holdsNames(r record, below []record) bool {
	if slices.ContainsFunc(r.cells, isResult) {
		return false
	}
	words := 0
	for j, cell := range r.cells {
		if isWord(cell) && !hasWords(below, j) && slices.ContainsFunc(below, func(other record) bool { return isValue(other.at(j)) }) {
			words++
		}
	}
	return words >= 2 || words == 1 && r.cells[0] == ""
}

func isWord(cell string) bool {
	return hasLetter(cell) && number.Parse(cell).Kind == number.Text && !isValue(cell)
}

// hasWords reports whether column j has more words than results.
func hasWords(records []record, j int) bool {
	balance := 0
	for _, r := range records {
		if cell := r.at(j); isWord(cell) || unitCell.MatchString(cell) {
			balance++
		} else if isResult(cell) {
			balance--
		}
	}
	return balance > 0
}

// repeatsHeading reports whether r is a row of the heading again, as at the top
// of a printed page.
func (b *builder) repeatsHeading(r record) (bool, error) {
	if slices.ContainsFunc(b.heading, r.sameAs) {
		return true, nil
	}
	for _, cell := range r.cells {
		if cell != "" && !b.isName[cell] {
			return false, nil
		}
	}
	if r.filled() < max(2, b.heading[0].filled()) || slices.ContainsFunc(r.cells, isValue) {
		return false, nil
	}
	return false, fmt.Errorf("%s %d repeats the header with the columns in another order: put all rows in one order", b.Noun, r.line)
}

// listLines names the first few of the lines.
func (t *Table) listLines(lines []int64) string {
	const shown = 5
	var labels []string
	for _, line := range lines[:min(shown, len(lines))] {
		labels = append(labels, fmt.Sprintf("%s %d", t.Noun, line))
	}
	if len(lines) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(labels, ", "), len(lines)-shown)
	}
	return strings.Join(labels, ", ")
}
