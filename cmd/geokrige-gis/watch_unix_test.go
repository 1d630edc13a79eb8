//go:build unix

package main

import (
	"os"
	"strings"
	"syscall"
	"testing"
)

func TestWatchRefusesHostileAndBrokenDrops(t *testing.T) {
	w := newWatched(t, watchJob)
	w.put("secret.csv", dayTable)
	vrt := `<OGRVRTDataSource><OGRVRTLayer name="secret"><SrcDataSource>` + strings.ReplaceAll(w.path("secret.csv"), `"`, "&quot;") +
		`</SrcDataSource><GeometryField encoding="PointFromColumns" x="x" y="y"/></OGRVRTLayer></OGRVRTDataSource>` + "\n"
	parts, database := meuseParts(t), geoPackageOf(t, dayTable, siteCRS)
	archive := zipped(t, "a", parts)
	for name, content := range map[string]string{
		"virtual.vrt": vrt, "masked.gpkg": vrt, "veiled.geojson": vrt, "slip.zip": zipped(t, "../../slip", parts),
		"halfzip.zip": archive[:len(archive)/2], "halfbase.gpkg": database[:len(database)/2], "halfrow.csv": dayTable + "500100,57",
		"empty.csv": "", "padded.csv": dayTable + strings.Repeat("\x00", 99), "text.csv": dayTable + "500100,5700100,lost\n",
		"lone.shp": parts[".shp"], "lone.shx": parts[".shx"], "two/a.csv": dayTable, "two/b.csv": dayTable, "nested/a.txt": "",
		"short.shp": parts[".shp"], "short.shx": parts[".shx"], "short.dbf": parts[".dbf"][:900], "zlast.csv": dayTable,
		"part.shp": parts[".shp"], "part.shx": parts[".shx"], "a." + strings.Repeat("b", 253): "x", strings.Repeat("c", 251) + ".csv": "x\n",
	} {
		w.put("inbox/"+name, content)
	}
	for _, name := range []string{"link.csv", "nested/a.csv", "part.dbf"} {
		must(t, os.Symlink(w.path("secret.csv"), w.path("inbox/"+name)))
	}
	must(t, os.Symlink(w.root, w.path("inbox/folder")))
	must(t, syscall.Mkfifo(w.path("inbox/pipe.csv"), 0o666))
	w.once()
	w.holds("inbox")
	w.holds("results", "zlast")
	for name, reason := range map[string]string{
		"virtual": "no file of samples", "masked": "masked.gpkg: cannot read it as GPKG", "veiled": "cannot read it as GeoJSON", "slip": "outside the archive",
		"halfzip": "cut short", "halfbase": "cut short", "halfrow": "cut short", "empty": "empty", "padded": "cut short", "text": "\ntext.csv: line 22",
		"lone": ".dbf part is missing", "two": "several files", "short": "short.dbf is empty or cut short",
		"link": "never read", "nested": "never read", "part": "never read", "folder": "never read", "pipe": "never read",
	} {
		mention(t, w.text("failed/"+name+".error.txt"), reason)
	}
}
