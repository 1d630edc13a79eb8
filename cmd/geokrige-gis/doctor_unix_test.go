//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestDoctor(t *testing.T) {
	empty := t.TempDir()
	for _, c := range []struct {
		environment, want []string
		status            int
	}{
		{nil, []string{"ok      PROJ data", "ok      Shapefile", "BLAS", "Vector path"}, 0},
		{[]string{"PROJ_DATA=" + empty, "PROJ_LIB=" + empty}, []string{"ok      PROJ data", "PROJ_DATA (now " + empty}, 0},
		{[]string{"GEOKRIGE_GDAL=" + empty}, []string{"BROKEN  GDAL", "GEOKRIGE_GDAL is " + empty, "BLAS"}, 1},
		{[]string{"GEOKRIGE_BLAS=" + empty}, []string{"note    BLAS         built-in", "GEOKRIGE_BLAS is " + empty}, 0},
		{[]string{"GDAL_SKIP=DXF"}, []string{"note    Drivers      this GDAL lacks DXF"}, 0},
		{[]string{"GDAL_SKIP=GPKG"}, []string{"BROKEN  GeoPackage", "unset GDAL_SKIP", "ok      GeoTIFF"}, 1},
		{[]string{"GDAL_SKIP=GTiff,ESRI Shapefile"}, []string{"BROKEN  GeoTIFF", "BROKEN  Shapefile", "ok      GeoPackage"}, 1},
	} {
		command := child(t, "roomy", "")
		command.Args, command.Env = []string{command.Path, "doctor"}, append(command.Env, c.environment...)
		output, _ := command.CombinedOutput()
		mention(t, string(output), c.want...)
		if status := command.ProcessState.ExitCode(); status != c.status || strings.Contains(string(output), "BROKEN") != (status == 1) {
			t.Errorf("%v: exit %d: %s", c.environment, status, output)
		}
	}
}

func TestWithoutGDAL(t *testing.T) {
	site := filepath.Join(t.TempDir(), "site")
	succeed(t, "watch", "--init", site)
	drop := filepath.Join(site, "inbox", "a.csv")
	for path, text := range map[string]string{drop: "x,y,zinc\n0,0,1\n", filepath.Join(site, "job.toml"): "command = 'predict'\nvalue = 'zinc'\n"} {
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		args   []string
		want   string
		status int
	}{
		{[]string{"help"}, "predict", 0},
		{[]string{"describe", "--json"}, "predict", 0},
		{[]string{"version"}, "GDAL not found", 0},
		{[]string{"predict", drop, "--value", "zinc", "--out", filepath.Join(t.TempDir(), "out")}, "cannot load GDAL", 1},
		{[]string{"watch", "--once", site}, "cannot load GDAL", 1},
	} {
		command := child(t, "roomy", "")
		command.Args, command.Env = append([]string{command.Path}, c.args...), append(command.Env, "GEOKRIGE_GDAL="+site)
		output, _ := command.CombinedOutput()
		if mention(t, string(output), c.want); command.ProcessState.ExitCode() != c.status {
			t.Errorf("%v: %v: %s", c.args, command.ProcessState, output)
		}
	}
	if _, err := os.Stat(drop); err != nil {
		t.Errorf("the drop did not wait in the inbox: %v", err)
	}
}
