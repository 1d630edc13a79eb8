package stage

import (
	"errors"
	"os"
	"testing"
)

func TestSubfolderWithAManifestIsAlwaysWhole(t *testing.T) {
	dir, names := t.TempDir(), []string{"lead/a.tif", "lead/run.json", "lead/z.tif", "zinc/run.json", "zinc/z.tif"}
	for _, content := range []string{"old", "new"} {
		s := prepare(t, dir, content, names...)
		s.rename = func(from, to string) error {
			err := os.Rename(from, to)
			files := snapshot(t, dir)
			for manifest, name := range map[string]string{"lead/run.json": "lead/a.tif", "zinc/run.json": "zinc/z.tif"} {
				if files[manifest] != "" && files[name] != files[manifest] {
					t.Errorf("after moving %s, the %s %s stands without its %s", from, files[manifest], manifest, name)
				}
			}
			return err
		}
		must(t, errors.Join(s.Commit(), s.Close()))
	}
}
