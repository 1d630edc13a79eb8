package job

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/ledger"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/shard"
)

// role is a process's part in a job.
type role int

const (
	alone    role = iota // does everything, and can resume
	planning             // checks the inputs, and writes the plan
	fitting              // stores the fit
	sharing              // stores one shard's tiles and features
	merging              // writes the result from the shards
)

// division shares a job's work among processes: its shards, or the tries of
// one run. Each goes through the whole pipeline, and takes from a ledger what
// another has done.
type division struct {
	role   role
	job    Job
	share  shard.Share
	folder shard.Folder

	inputs      []result.Input
	fingerprint string
	// fit holds the fit's choices, and work a store for each shard that is
	// read or written. A run alone has one store for both.
	fit     store
	work    map[int]store
	ledgers []*ledger.Ledger
	resume  *resumeFile
	// reused counts the tiles and batches that were found done.
	reused atomic.Int64
}

type store interface {
	// Get returns nil for a key that was not put.
	Get(key string) ([]byte, error)
	Put(key string, data []byte) error
	Has(key string) bool
}

// isPartial reports whether the process leaves the result to another.
func (d *division) isPartial() bool { return d.role != alone && d.role != merging }

// fingerprint stands for the options that shape the result and for the inputs'
// content, wherever those lie. Stored shards hold it, so its recipe is fixed.
func (j Job) fingerprint(inputs []result.Input) string {
	var lines []string
	files := j.Values.Inputs(j.Command.Options)
	for _, o := range j.Command.Options {
		for i, value := range j.Values[o] {
			if path, layer := o.SplitLayer(value); slices.Contains(files, option.File{Option: o, Path: path}) {
				value = filepath.Base(path) + layer
			}
			if !o.Transient && o != command.OptOut && !slices.Contains(command.ReportOptions, o) {
				lines = append(lines, fmt.Sprintf("%s %d %q", o.Name, i, value))
			}
		}
	}
	for _, in := range inputs {
		lines = append(lines, fmt.Sprintf("%q %s", filepath.Base(in.Path), in.SHA256))
	}
	slices.Sort(lines)
	return fmt.Sprintf("%x", sha256.Sum256([]byte(strings.Join(lines, "\n"))))
}

// open opens the stores, once the inputs are read and hashed.
func (d *division) open(ctx context.Context) (err error) {
	if d.fingerprint != "" {
		return nil
	}
	d.fingerprint, d.work = d.job.fingerprint(d.inputs), map[int]store{}
	switch d.role {
	case alone:
		err = d.resume.open(d.fingerprint + Version + Revision())
		d.fit, d.work[1] = d.resume, d.resume
		return err
	case merging:
		return d.openFinished()
	default:
	}
	if err := d.folder.Join(ctx, shard.Plan{Fingerprint: d.fingerprint, Count: d.share.Count, Overwrite: d.job.Overwrites()}, d.job.text(filepath.Base(string(d.folder)), "..")); err != nil {
		return err
	}
	switch d.role {
	case fitting:
		d.fit, err = d.add(0)
	case sharing:
		if d.fit, err = d.read(0); err == nil {
			d.work[d.share.Index], err = d.add(d.share.Index)
		}
	default:
	}
	return err
}

func (d *division) openFinished() (err error) {
	if plan, err := d.folder.Plan(); err != nil || plan.Fingerprint != d.fingerprint {
		return errors.Join(err, engine.InputErrorf("the inputs or the options have changed since the shards in %s were made: remove that folder and run them again", d.folder))
	}
	d.fit, err = d.read(0)
	for index := 1; index <= d.share.Count && err == nil; index++ {
		d.work[index], err = d.read(index)
	}
	return err
}

// add opens an unfinished ledger.
func (d *division) add(index int) (store, error) {
	l, err := ledger.Resume(d.folder.Partial(index), d.fingerprint)
	if err == nil {
		d.ledgers = append(d.ledgers, l)
	}
	return l, err
}

func (d *division) read(index int) (store, error) {
	l, err := ledger.Open(d.folder.Ledger(index), d.fingerprint)
	if errors.Is(err, ledger.ErrForeign) {
		return nil, engine.InputErrorf("%s cannot be used, as %w: remove it and run that shard again", d.folder.Ledger(index), err)
	} else if err == nil {
		d.ledgers = append(d.ledgers, l)
	}
	return readOnly{l}, err
}

type readOnly struct{ *ledger.Ledger }

func (readOnly) Put(string, []byte) error { return nil }

func (d *division) close() (err error) {
	for _, l := range d.ledgers {
		err = errors.Join(err, l.Close())
	}
	return err
}
