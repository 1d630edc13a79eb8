package report

import (
	"bytes"
	"crypto/sha256"
	_ "embed"
	"encoding/base64"
	"html/template"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/geokrige/geokrige-gis/internal/list"
)

var (
	//go:embed page.html
	pageText string
	//go:embed page.css
	styleText string
	//go:embed viewer.js
	scriptText string
)

// document is a page as the template takes it.
type document struct {
	Title, Subtitle, Policy string
	Style                   template.CSS
	Script                  template.JS
	Backdrop                template.URL
	Sections                []section
}

type section struct {
	Title  string
	Closes bool
	Views  []view
}

// HTML returns the page as a file that needs no other. Its policy lets the
// browser fetch nothing, and run no script but the viewer.
func (p Page) HTML() ([]byte, error) {
	layout, err := template.New("page").Funcs(template.FuncMap{"atFlags": atFlags}).Parse(pageText)
	if err != nil {
		return nil, err
	}
	d := document{
		Title: p.Title, Subtitle: p.Subtitle, Style: template.CSS(styleText),
		Policy: "default-src 'none'; base-uri 'none'; form-action 'none'; img-src data:; style-src 'unsafe-inline'",
	}
	for _, s := range p.Sections {
		if views := list.Map(s.Blocks, p.viewOf); len(views) > 0 {
			d.Sections = append(d.Sections, section{s.Title, s.Closes, views})
			d.provideFor(views)
		}
	}
	var page bytes.Buffer
	err = layout.Execute(&page, d)
	return page.Bytes(), err
}

func (p Page) viewOf(b Block) view {
	if atlas, ok := b.(*Atlas); ok {
		fitted := *atlas
		fitted.Printed.tallest = p.roomForMap()
		b = &fitted
	}
	v := b.view()
	if p.Rewrite != nil {
		v.Text, v.Items = p.Rewrite.Replace(v.Text), list.Map(v.Items, p.Rewrite.Replace)
		for _, row := range v.Rows {
			for j := range row {
				row[j].Text = p.Rewrite.Replace(row[j].Text)
			}
		}
	}
	return v
}

// provideFor adds the script and the backdrop, if the views need them.
func (d *document) provideFor(views []view) {
	for _, v := range views {
		if v.Viewer != nil {
			// A browser takes the hash after it has made every line end a newline.
			script := strings.ReplaceAll(scriptText, "\r\n", "\n")
			hash := sha256.Sum256([]byte(script))
			d.Script, d.Policy = template.JS(script), d.Policy+"; script-src 'sha256-"+base64.StdEncoding.EncodeToString(hash[:])+"'"
		}
		for _, figure := range v.Drawings {
			if figure.backdrop != nil && d.Backdrop == "" {
				d.Backdrop = template.URL("data:image/jpeg;base64," + base64.StdEncoding.EncodeToString(figure.backdrop.JPEG))
			}
		}
	}
}

// roomForMap estimates the height that the first page's text leaves, in pixels, for a wide typeface.
func (p Page) roomForMap() float64 {
	const paper, heading, legends = 990, 50, 250
	lines := func(text string, letters, height float64) float64 {
		return height * math.Ceil(float64(utf8.RuneCountInString(text))/letters)
	}
	room := paper - legends - lines(p.Title, 44, 30) - lines(p.Subtitle, 105, 17)
	for _, s := range p.Sections[:1+slices.IndexFunc(p.Sections, func(s Section) bool { return s.Closes })] {
		room -= heading
		for _, b := range s.Blocks {
			switch b := b.(type) {
			case Lead:
				room -= 7 + lines(string(b), 82, 22)
			case Paragraph:
				room -= 7 + lines(string(b), 96, 19)
			case Caution:
				room -= 17 + lines(string(b), 92, 19)
			case List:
				for _, item := range b {
					room -= lines(item, 92, 19)
				}
			}
		}
	}
	return min(max(room, 220), 600)
}
