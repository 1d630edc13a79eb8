// Package report lays out text, tables, maps and charts as one offline HTML page.
//
// Every string is plain text. Only the template makes markup, so a user's field
// or file name cannot become any.
package report

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Page is a whole report.
type Page struct {
	Title, Subtitle string
	Sections        []Section
	// Rewrite, unless it is nil, is applied to the text of the blocks.
	Rewrite *strings.Replacer
}

// Section is a heading and its blocks. One without blocks is left out.
type Section struct {
	Title  string
	Blocks []Block
	// Closes ends the first page of paper with the section. An [Atlas] up to here takes the room that is left.
	Closes bool
}

// Block is a [Lead], [Paragraph], [Caution], [Code], [List], [Link], [Table],
// [Panel], [Figure] or, once in a page, an [Atlas].
type Block interface{ view() view }

// Figure is a [Map], [MapMatrix], [Chart], [Histogram] or [Surface].
type Figure interface {
	Block
	draw(width float64) *drawing
}

type (
	// Lead is a paragraph that gives an answer, and stands out.
	Lead string
	// Paragraph is running text.
	Paragraph string
	// Caution is a paragraph that warns.
	Caution string
	// Code is text to be copied, such as a command.
	Code string
	// List has a bullet for each item.
	List []string
)

// Link leads to a file, by its path relative to the page.
type Link struct{ Text, Path string }

// Table shows its first [MaxRows] rows, and says how many it left out.
// Columns of numbers are set to the right.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]string
	// Total, if above len(Rows), is the number of rows that there are.
	Total int
	// Rest names the file that has all rows.
	Rest string
	// Of, unless it is "", is the noun of the atlas' places that the rows are. Places gives the index of each.
	Of     string
	Places []int
}

// MaxRows is the most rows that a table shows.
const MaxRows = 200

// Panel sets figures side by side, in as many rows as it takes.
type Panel struct {
	// Columns is 2 if left at 0.
	Columns int
	Figures []Figure
}

// pageWidth is the width of the text, in CSS pixels, on A4 paper.
const pageWidth = 680

// view is a block as the template takes it.
type view struct {
	Kind, Text, Path string
	Items            []string
	Rows             [][]cell
	Header           []cell
	Drawings         []*drawing
	Of               string
	Places           []int
	Viewer           *viewer
}

type cell struct {
	Text    string
	Numeric bool
}

func (t Lead) view() view      { return view{Kind: "lead", Text: string(t)} }
func (t Paragraph) view() view { return view{Kind: "paragraph", Text: string(t)} }
func (t Caution) view() view   { return view{Kind: "caution", Text: string(t)} }
func (t Code) view() view      { return view{Kind: "code", Text: string(t)} }
func (l List) view() view      { return view{Kind: "list", Items: l} }
func (l Link) view() view      { return view{Kind: "link", Text: l.Text, Path: "./" + l.Path} }

func (p Panel) view() view {
	columns := p.Columns
	if columns < 1 {
		columns = 2
	}
	v := view{Kind: "figures"}
	for _, f := range p.Figures {
		v.Drawings = append(v.Drawings, f.draw(float64(pageWidth/columns-8)))
	}
	return v
}

func alone(f Figure) view { return Panel{1, []Figure{f}}.view() }

func (t Table) view() view {
	v := view{Kind: "table", Text: t.Caption, Of: t.Of, Places: t.Places}
	rows := t.Rows[:min(len(t.Rows), MaxRows)]
	if total := max(t.Total, len(t.Rows)); total > len(rows) {
		v.Text += fmt.Sprintf(" Only the first %d of %d rows are shown.", len(rows), total)
		if t.Rest != "" {
			v.Text += " All are in " + t.Rest + "."
		}
	}
	cells := func(texts []string) []cell {
		row := make([]cell, len(texts))
		for j, text := range texts {
			row[j].Text = text
		}
		return row
	}
	v.Header = cells(t.Header)
	for j := range v.Header {
		v.Header[j].Numeric = j > 0 && isNumeric(rows, j)
	}
	for _, texts := range rows {
		row := cells(texts)
		for j := range min(len(row), len(v.Header)) {
			row[j].Numeric = v.Header[j].Numeric
		}
		v.Rows = append(v.Rows, row)
	}
	return v
}

func isNumeric(rows [][]string, column int) bool {
	const longest = 24
	for _, row := range rows {
		if column >= len(row) || row[column] == "" || row[column] == missing {
			continue
		}
		if text := row[column]; len(text) > longest || !strings.ContainsRune("0123456789+-<>", rune(text[0])) {
			return false
		}
	}
	return true
}

const missing = "–"

// Number writes v to three significant digits, or all of its whole part. NaN is a dash.
func Number(v float64) string { return digits(v, 3) }

func digits(v float64, n int) string {
	switch size := math.Abs(v); {
	case math.IsNaN(v):
		return missing
	case v == 0:
		return "0"
	case size >= 1e18 || size < 1e-15:
		return strconv.FormatFloat(v, 'g', n, 64)
	case size >= math.Pow10(n-1):
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', n, 64), 64)
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// Percent writes a share from 0 to 1, and never rounds it to either end.
func Percent(share float64) string {
	switch {
	case math.IsNaN(share):
		return missing
	case share > 0 && share < 0.01:
		return "<1%"
	case share > 0.99 && share < 1:
		return ">99%"
	}
	return fmt.Sprintf("%.0f%%", 100*share)
}
