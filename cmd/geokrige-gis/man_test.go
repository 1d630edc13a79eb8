package main

import (
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/internal/command/catalog"
)

func TestManPagesListEveryVisibleOption(t *testing.T) {
	folder := t.TempDir()
	if status := execute(t.Context(), []string{"man", folder}, io.Discard, io.Discard); status != 0 {
		t.Fatalf("exit status %d", status)
	}
	overview := read(t, filepath.Join(folder, "geokrige-gis.1"))
	for _, command := range catalog.Commands {
		if !strings.Contains(overview, roff("geokrige-gis-"+command.Name+"(1)")) {
			t.Errorf("the overview does not lead to %s", command.Name)
		}
		page := read(t, filepath.Join(folder, "geokrige-gis-"+command.Name+".1"))
		for _, o := range command.Options {
			entry := `\fB` + roff(o.Usage()) + "\\fR\n" + roff(oneLine(o.Help))
			if listed := strings.Contains(page, entry); listed == o.Hidden {
				t.Errorf("%s %s: listed is %v, and so is hidden", command.Name, o, listed)
			}
		}
	}
}

func TestHelpTextStaysTextInRoff(t *testing.T) {
	var page manPage
	page.item("--out", ".prj files\n.so 'a' C:\\new \"b\" m²")
	const want = ".TP\n" + `\fB\-\-out\fR` + "\n" + `\&.prj files .so \(aqa\(aq C:\enew \(dqb\(dq m\[u00B2]` + "\n"
	if page.String() != want {
		t.Errorf("got %q, want %q", page.String(), want)
	}
}
