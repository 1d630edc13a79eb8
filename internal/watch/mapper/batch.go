package mapper

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/watch"
)

// batch is the samples of one drop.
type batch struct {
	*gisio.Layer
	name   string
	digest string
}

func (b *batch) keep(dir string) error {
	if strings.EqualFold(filepath.Ext(b.Path), ".gdb") { // a folder
		dir = filepath.Join(dir, filepath.Base(b.Path))
	}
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
