package mapper

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/watch"
)

// batch is the samples of one drop.
type batch struct {
	*gisio.Layer
	name   string
	digest string
}

// accumulate maps the drop together with the earlier ones. Those are read afresh
// each time, so that an edit of the job applies to all of them.
func (j siteJob) accumulate(order watch.Order, samples string) (outcome watch.Outcome, err error) {
	newest, err := j.readBatch(samples, filepath.Base(order.FinalOut))
	if err != nil {
		return outcome, err
	}
	batches, err := j.readEarlier(order.Kept, order.Without)
	if err != nil {
		return outcome, siteError(err)
	}
	batches, notes, err := j.takeIn(order, batches, newest)
	if err != nil {
		return outcome, err
	}
	repeat := slices.ContainsFunc(batches, func(b *batch) bool { return b.digest == newest.digest })
	joined, err := j.join(withoutRepeats(append(batches, newest)), newest)
	if err != nil {
		return outcome, err
	}
	// Joined alone, the drop gives its own warnings: the log has had those of the others.
	alone, err := j.join([]*batch{newest}, newest)
	if err != nil {
		return outcome, err
	}
	outcome.Warnings = slices.Concat(alone.Warnings, notes)
	warnings := slices.Concat(joined.Warnings, notes)
	if err := newest.keep(order.Keep); err != nil {
		return outcome, err
	}
	err = j.runJoined(joined, order.Joined)
	switch {
	case errors.Is(err, engine.ErrInput) && tooFew.MatchString(err.Error()):
		outcome.Unmapped = err.Error()
		return outcome, writeUnmapped(order.Out, outcome.Unmapped, warnings)
	case err != nil:
		return outcome, err
	}
	return outcome, addChanges(order.Current, order.Out, repeat, warnings)
}

// tooFew matches the refusals that more samples put right. After any other, the
// drop must stay out, or it would spoil every later run.
var tooFew = regexp.MustCompile(`at least \d+ samples|too few (to|for) |samples cannot be divided|leaves too little of|` +
	`detected in none of|all \d+ (values are (equal|non-detects)|samples are at one place)`)

func (j siteJob) runJoined(joined *gisio.Layer, dir string) error {
	path := filepath.Join(dir, "samples.gpkg")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := joined.WriteGeoPackage(path, "samples"); err != nil {
		return err
	}
	for _, name := range []string{"layer", "where", "x", "y", "crs"} {
		if name != "crs" || !j.planar() {
			delete(j.Values, j.option(name))
		}
	}
	err := j.run(path)
	if errors.Is(err, engine.ErrInput) && strings.HasPrefix(err.Error(), path) {
		return engine.InputErrorf("with the earlier samples, it%s", strings.TrimPrefix(err.Error(), path))
	}
	return err
}

func writeUnmapped(out, reason string, warnings []string) error {
	note := "This drop has joined the site's samples. Do not drop it again: it will be mapped with the drop that makes them enough.\n\nSo far, " + reason + "\n"
	for _, warning := range warnings {
		note += "\nwarning: " + warning + "\n"
	}
	if err := errors.Join(os.RemoveAll(out), os.MkdirAll(out, 0o777)); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(out, watch.UnmappedName), []byte(note), 0o666)
}

func (b *batch) keep(dir string) error {
	for _, file := range b.Files {
		if err := keep(file, dir); err != nil {
			return err
		}
	}
	return nil
}

// keep copies a file, and the log that holds a GeoPackage's last edits if it has one.
func keep(file, dir string) error {
	target := filepath.Join(dir, filepath.Base(file))
	if info, err := os.Stat(file + "-wal"); err == nil && info.Size() > 0 {
		if err := watch.CopyFile(file+"-wal", target+"-wal"); err != nil {
			return err
		}
	}
	return watch.CopyFile(file, target)
}

func (j siteJob) planar() bool { return strings.EqualFold(j.text("crs"), "none") }

func (j siteJob) readEarlier(kept, without string) ([]*batch, error) {
	entries, err := os.ReadDir(kept)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var batches []*batch
	for _, entry := range entries {
		if !entry.IsDir() || strings.HasPrefix(entry.Name(), ".") || entry.Name() == without {
			continue
		}
		dir := filepath.Join(kept, entry.Name())
		samples, err := watch.SamplesIn(dir)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", dir, err)
		}
		b, err := j.readBatch(samples, strings.TrimPrefix(strings.TrimLeft(entry.Name(), "0123456789"), "-"))
		if err != nil {
			return nil, err
		}
		batches = append(batches, b)
	}
	return batches, nil
}

// readBatch gives the job's CRS only to a file that has none, and lets a table
// have the usual names for its coordinates, since drops may differ in both.
func (j siteJob) readBatch(path, name string) (*batch, error) {
	var given gisio.CRS
	if !j.planar() {
		var err error
		if given, err = gisio.ParseCRS(j.text("crs")); err != nil {
			return nil, siteError(err)
		}
	}
	read := func(x, y string, crs gisio.CRS) (*gisio.Layer, error) {
		return gisio.ReadPoints(path, gisio.ReadOptions{Layer: j.text("layer"), Where: j.text("where"), X: x, Y: y, CRS: crs})
	}
	layer, err := read(j.text("x"), j.text("y"), gisio.CRS{})
	if err != nil {
		for _, try := range []func() (*gisio.Layer, error){
			func() (*gisio.Layer, error) { return read(j.text("x"), j.text("y"), given) },
			func() (*gisio.Layer, error) { return read("", "", gisio.CRS{}) },
		} {
			if layer, _ = try(); layer != nil {
				break
			}
		}
		if layer == nil {
			return nil, err
		}
	}
	if layer.CRS.IsZero() || j.planar() {
		layer.CRS = given
	} else if !given.IsZero() && !given.Equal(layer.CRS) {
		layer.Warnings = append(layer.Warnings, fmt.Sprintf("%s was read in its own CRS, %v, and not in the job's", name, layer.CRS))
	}
	digest, err := digestOf(layer.Files)
	return &batch{layer, name, digest}, err
}

// digestOf leaves out a shapefile's .prj and .cpg, so that a drop which brings one late is the same drop.
func digestOf(files []string) (string, error) {
	hash := sha256.New()
	for _, path := range files {
		if suffix := strings.ToLower(filepath.Ext(path)); suffix == ".prj" || suffix == ".cpg" {
			continue
		}
		file, err := os.Open(path)
		if err != nil {
			return "", err
		}
		_, err = io.Copy(hash, file)
		if err := errors.Join(err, file.Close()); err != nil {
			return "", err
		}
	}
	return string(hash.Sum(nil)), nil
}

// withoutRepeats keeps the last copy of each file, in the place of the first.
func withoutRepeats(batches []*batch) []*batch {
	var distinct []*batch
	for _, b := range batches {
		if i := slices.IndexFunc(distinct, func(other *batch) bool { return other.digest == b.digest }); i >= 0 {
			b.Warnings = append(b.Warnings, fmt.Sprintf("%s is the same file as %s, and counts once", b.name, distinct[i].name))
			distinct[i] = b
		} else {
			distinct = append(distinct, b)
		}
	}
	return distinct
}
