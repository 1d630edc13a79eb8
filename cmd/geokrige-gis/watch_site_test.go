package main

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	watchModel = "value = \"zinc\"\nvariogram = \"nugget(20)+exp(400,200)\"\nno-report = true\n"
	watchJob   = watchModel + "cell = 250\n"
	// slowJob runs until it is stopped.
	slowJob = watchModel + "cell = 0.2\nthreads = 1\n"
)

// watched is a folder and the daemon, if any, that watches it.
type watched struct {
	*testing.T
	root, log string
	daemon    *exec.Cmd
	stop      func() error
}

func newWatched(t *testing.T, job string) *watched {
	t.Parallel()
	dir := t.TempDir()
	w := &watched{T: t, root: filepath.Join(dir, oddName), log: filepath.Join(dir, "log")}
	w.put("job.toml", job)
	must(t, os.Mkdir(w.path("inbox"), 0o777))
	return w
}

func (w *watched) path(name string) string { return filepath.Join(w.root, name) }
func (w *watched) put(name, text string)   { write(w.T, w.path(name), text) }
func (w *watched) text(name string) string { return read(w.T, w.path(name)) }

func (w *watched) command(options ...string) *exec.Cmd {
	self, err := os.Executable()
	must(w.T, err)
	command := exec.CommandContext(w.Context(), self, append([]string{"watch", w.root, "--settle", "20ms"}, options...)...)
	command.Env = append(os.Environ(), childVariable+"=watch")
	return command
}

func (w *watched) start(options ...string) {
	log, err := os.Create(w.log)
	must(w.T, err)
	daemon := w.command(options...)
	daemon.Stderr, w.daemon, w.stop = log, daemon, stoppable(w.T, daemon)
	must(w.T, daemon.Start())
	must(w.T, log.Close())
	w.Cleanup(func() { _ = daemon.Wait() })
	w.logged("watching", 1)
}

func (w *watched) once() (log string) {
	w.Helper()
	output, err := w.command("--once", "--part-wait", "100ms").CombinedOutput()
	if err != nil {
		w.Fatalf("%v: %s", err, output)
	}
	return string(output)
}

func (w *watched) until(what string, holds func() bool) {
	w.Helper()
	for start := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(start) > time.Minute {
			w.Fatalf("still waiting for %s; the log is:\n%s", what, read(w.T, w.log))
		}
	}
}

func (w *watched) await(name string) {
	w.Helper()
	w.until(name, func() bool { _, err := os.Lstat(w.path(name)); return err == nil })
}

type logLine struct {
	Address string
	PID     int
}

// logged waits for the nth line of the log that holds text.
func (w *watched) logged(text string, n int) (entry logLine) {
	w.Helper()
	var lines []string
	w.until(text, func() bool {
		lines = slices.DeleteFunc(strings.SplitAfter(read(w.T, w.log), "\n"), func(line string) bool {
			return !strings.Contains(line, text) || !strings.HasSuffix(line, "\n")
		})
		return len(lines) >= n
	})
	must(w.T, json.Unmarshal([]byte(lines[n-1]), &entry))
	return entry
}

func (w *watched) holds(folder string, want ...string) {
	w.Helper()
	entries, err := os.ReadDir(w.path(folder))
	must(w.T, err)
	var names []string
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	if slices.Sort(want); !slices.Equal(names, want) {
		w.Fatalf("%s holds %q, want %q", folder, names, want)
	}
}

func (w *watched) used(result string, want int) {
	w.Helper()
	if got := readRecord(w.T, w.path("results/"+result)).SamplesUsed; got != want {
		w.Errorf("%s used %d samples, want %d", result, got, want)
	}
}

// sampleRows are x, y and zinc at the test site.
func sampleRows(seed uint64, n int, level float64) (rows [][3]float64) {
	random := rand.New(rand.NewPCG(seed, 7))
	for range n {
		rows = append(rows, [3]float64{west + float64(random.IntN(1000)), south + float64(random.IntN(800)), level + float64(random.IntN(400))/8})
	}
	return rows
}

func formatRows(format string, rows [][3]float64) (text string) {
	for _, r := range rows {
		text += fmt.Sprintf(format, r[0], r[1], r[2])
	}
	return text
}

const plainRow = "%.0f,%.0f,%.4f\n"

var dayTable = "x,y,zinc\n" + formatRows(plainRow, sampleRows(1, 20, 100))

// meuseParts returns the parts of a real shapefile, by suffix.
func meuseParts(t *testing.T) map[string]string {
	parts := map[string]string{}
	for _, suffix := range []string{".shp", ".shx", ".dbf", ".prj"} {
		parts[suffix] = read(t, "../../examples/meuse/samples"+suffix)
	}
	return parts
}

func zipped(t *testing.T, stem string, parts map[string]string) string {
	var buffer bytes.Buffer
	archive := zip.NewWriter(&buffer)
	for suffix, content := range parts {
		entry, err := archive.Create(stem + suffix)
		must(t, err)
		_, err = entry.Write([]byte(content))
		must(t, err)
	}
	must(t, archive.Close())
	return buffer.String()
}
