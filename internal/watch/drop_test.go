package watch

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
)

func TestPartsOfExchangeFormatsMakeOneDrop(t *testing.T) {
	dir := t.TempDir()
	for _, name := range strings.Fields("a.tab a.dat a.map a.id b.mif b.mid c.gml c.xsd d.dat e.gdb/a00000001.gdbtable e.gdb/gdb f.kmz g/plan.dxf g/s.csv") {
		if err := CopyFile("drop_test.go", filepath.Join(dir, name)); err != nil {
			t.Fatal(err)
		}
	}
	drops, err := listDrops(dir)
	var found []string
	for _, d := range drops {
		path, _ := survey(dir, d.entries).samples()
		found = append(found, d.stem+":"+filepath.Base(path))
	}
	if got := fmt.Sprint(found); got != "[a:a.tab b:b.mif c:c.gml d:d.dat e:e.gdb f:f.kmz g:s.csv]" {
		t.Errorf("got %s, %v", got, err)
	}
}
