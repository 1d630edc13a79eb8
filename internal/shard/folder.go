// Package shard keeps the folder in which the shards of one job meet: its plan,
// the shared fit, and a ledger for each shard.
package shard

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/geokrige/geokrige-gis/engine"
)

const (
	// FolderName is the subfolder of a job's output folder.
	FolderName = "shards"
	// MaxCount is the default limit of a Slurm job array.
	MaxCount = 1000

	planVersion = 1
)

// Share names one shard of a job. Index runs from 1; 0 is the fit alone.
type Share struct{ Index, Count int }

// Parse reads "I/N" or "fit/N".
func Parse(text string) (s Share, err error) {
	index, count, _ := strings.Cut(text, "/")
	if s.Count, err = strconv.Atoi(count); err == nil && index != "fit" {
		s.Index, err = strconv.Atoi(index)
	}
	if err != nil || s.Count < 1 || s.Count > MaxCount || s.Index > s.Count || s.Index < 1 && index != "fit" {
		return s, engine.InputErrorf("--shard is %q: it must be I/N, with I from 1 to N and N at most %d, such as 2/8", text, MaxCount)
	}
	return s, nil
}

// Plan is what all shards of a job agree on.
type Plan struct {
	Version int `json:"version"`
	// Fingerprint stands for the options and the inputs' content.
	Fingerprint string `json:"fingerprint"`
	Count       int    `json:"shards"`
	// Overwrite is set if the first shard was told to replace an earlier result.
	Overwrite bool `json:"overwrite"`
}

// Folder is the path of a job's shards.
type Folder string

// In returns the folder of the job whose output folder is out.
func In(out string) Folder { return Folder(filepath.Join(out, FolderName)) }

func (f Folder) path(name string) string { return filepath.Join(string(f), name) }

// Job returns the path of the job file that merging runs.
func (f Folder) Job() string { return f.path("job.toml") }

// Ledger returns the path of a finished shard's records, or for 0 the fit's.
func (f Folder) Ledger(index int) string {
	if index == 0 {
		return f.path("fit.ledger")
	}
	return f.path(fmt.Sprintf("%d.ledger", index))
}

// Partial returns the path that a ledger has until it is finished.
func (f Folder) Partial(index int) string { return f.Ledger(index) + ".part" }

// Scratch returns a folder that one shard has to itself.
func (f Folder) Scratch(index int) string { return f.path(fmt.Sprintf("%d.work", index)) }

// IsFinished reports whether a shard, or for 0 the fit, is done.
func (f Folder) IsFinished(index int) bool {
	_, err := os.Stat(f.Ledger(index))
	return err == nil
}

// Missing lists the shards that are not done.
func (f Folder) Missing(p Plan) (missing []int) {
	for index := 1; index <= p.Count; index++ {
		if !f.IsFinished(index) {
			missing = append(missing, index)
		}
	}
	return missing
}

// Plan reads the folder's plan. The error matches [fs.ErrNotExist] if it has none.
func (f Folder) Plan() (p Plan, err error) {
	data, err := os.ReadFile(f.path("plan.json"))
	if err != nil {
		return p, err
	}
	switch err := json.Unmarshal(data, &p); {
	case p.Version > planVersion:
		return p, engine.InputErrorf("%s was made by a newer geokrige-gis: use that one", f)
	case err != nil || p.Count < 1 || p.Count > MaxCount:
		return p, engine.InputErrorf("the plan in %s is damaged: remove that folder and run the shards again", f)
	}
	return p, nil
}

// Join writes the plan and the job, or checks that they are those in the folder.
func (f Folder) Join(ctx context.Context, p Plan, job []byte) error {
	unlock, err := f.Lock(ctx, "plan")
	if err != nil {
		return err
	}
	defer unlock()
	p.Version = planVersion
	switch there, err := f.Plan(); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case there.Fingerprint != p.Fingerprint:
		return engine.InputErrorf("%s holds shards of another job (its options or inputs differ): remove that folder, or choose another --out", f)
	case there.Count != p.Count:
		return engine.InputErrorf("%s holds this job in %d shards, not %d: keep to that number, or remove that folder", f, there.Count, p.Count)
	default:
		return nil
	}
	if _, err := os.Lstat(f.Job()); err == nil {
		return engine.InputErrorf("%s is in the way: move it, or choose another --out", f.Job())
	}
	text, err := json.MarshalIndent(p, "", "  ")
	if err = errors.Join(err, os.WriteFile(f.Job(), job, 0o666), os.WriteFile(f.path("plan.part"), text, 0o666)); err != nil {
		return err
	}
	return os.Rename(f.path("plan.part"), f.path("plan.json"))
}

// Lock waits for a named lock, which ends with the process.
func (f Folder) Lock(ctx context.Context, name string) (unlock func(), err error) {
	if err := os.MkdirAll(string(f), 0o777); err != nil {
		return nil, engine.InputErrorf("the output folder cannot be made (%w): choose another --out", err)
	}
	// Locks over NFS need a file that is open for writing.
	lock := flock.New(f.path(name+".lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	if _, err := lock.TryLockContext(ctx, 100*time.Millisecond); err != nil {
		return nil, err
	}
	return func() { _ = lock.Unlock() }, nil
}

// Remove deletes the files of a merged job, and then the folder if it is empty.
func (f Folder) Remove(p Plan) error {
	paths := []string{f.path("plan.json"), f.Job(), f.path("plan.lock"), f.path("fit.lock")}
	var err error
	for index := range p.Count + 1 {
		paths = append(paths, f.Ledger(index), f.Partial(index), f.Scratch(index))
	}
	for _, path := range paths {
		err = errors.Join(err, os.RemoveAll(path))
	}
	_ = os.Remove(string(f)) // fails, as it should, if the user keeps files there
	return err
}

// List writes shard numbers as Slurm's --array takes them, such as "1-3,7".
func List(indices []int) string {
	var parts []string
	for from := 0; from < len(indices); {
		to := from
		for to+1 < len(indices) && indices[to+1] == indices[to]+1 {
			to++
		}
		if parts = append(parts, strconv.Itoa(indices[from])); to > from {
			parts[len(parts)-1] += "-" + strconv.Itoa(indices[to])
		}
		from = to + 1
	}
	return strings.Join(parts, ",")
}
