//go:build unix

package main

import (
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
	site := t.TempDir()
	samples := filepath.Join(site, "a.csv")
	write(t, samples, "x,y,zinc\n0,0,1\n")
	for _, c := range []struct {
		args   []string
		want   string
		status int
	}{
		{[]string{"help"}, "predict", 0},
		{[]string{"describe", "--json"}, "predict", 0},
		{[]string{"version"}, "GDAL not found", 0},
		{[]string{"predict", samples, "--value", "zinc", "--out", filepath.Join(t.TempDir(), "out")}, "cannot load GDAL", 1},
	} {
		command := child(t, "roomy", "")
		command.Args, command.Env = append([]string{command.Path}, c.args...), append(command.Env, "GEOKRIGE_GDAL="+site)
		output, _ := command.CombinedOutput()
		if mention(t, string(output), c.want); command.ProcessState.ExitCode() != c.status {
			t.Errorf("%v: %v: %s", c.args, command.ProcessState, output)
		}
	}
}
