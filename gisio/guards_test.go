package gisio

import (
	"io"
	"strings"
	"testing"
)

// FuzzGuards takes any text through what reads XML and conditions before GDAL does.
func FuzzGuards(f *testing.F) {
	f.Add(`<?xml version="1.0"?><kml><NetworkLink><Link><href>a.kml</href></Link></NetworkLink></kml>`)
	f.Add(`<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>`)
	f.Add("0 ")
	f.Add(`flag NOT IN ('dup', 'a''b)') AND "x y" not in (1)`)
	f.Fuzz(func(t *testing.T, text string) {
		open := func() (io.ReadCloser, error) { return io.NopCloser(strings.NewReader(text)), nil }
		if checkProlog(open) == nil && !strings.Contains(text, "<") {
			t.Error("text without a tag passes for XML")
		}
		outsideLinks([]byte(text), []kmlDocument{{"doc.kml", open}})
		if guarded := guardNotIn(text); guarded != text && !strings.Contains(strings.ToLower(text), "not") {
			t.Errorf("the condition became %q", guarded)
		}
	})
}
