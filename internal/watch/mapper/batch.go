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

	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/watch"
)

// batch is the samples of one drop.
type batch struct {
	*survey.Batch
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

func (j joiningJob) readEarlier(kept, without string) ([]*batch, error) {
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

func (j joiningJob) readBatch(path, name string) (*batch, error) {
	b, err := survey.ReadBatch(j.joining.Settings, path, name)
	if err != nil {
		return nil, err
	}
	digest, err := digestOf(b.Files)
	return &batch{b, digest}, err
}

// join lays a fault in an earlier drop on the site.
func (j joiningJob) join(batches []*batch, newest *batch) (*survey.Joined, error) {
	joined, err := survey.Join(j.joining, list.Map(batches, func(b *batch) *survey.Batch { return b.Batch }), newest.Batch)
	if path := blamed(err); path != "" && path != newest.Path {
		return nil, siteError(err)
	}
	return joined, err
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
			b.Warnings = append(b.Warnings, fmt.Sprintf("%s is the same file as %s, and counts once: if it should hold new samples, export it again", b.Name, distinct[i].Name))
			distinct[i] = b
		} else {
			distinct = append(distinct, b)
		}
	}
	return distinct
}
