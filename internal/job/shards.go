package job

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/shard"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

// MergeOptions are the run options that leave a job the same job.
var MergeOptions = []*option.Option{command.OptOverwrite, command.OptThreads, command.OptProgress}

// Out returns the job's output folder.
func (j Job) Out() string { return j.Values.Text(command.OptOut) }

// Overwrites reports whether the job may replace an earlier result.
func (j Job) Overwrites() bool { return j.Values.Bool(command.OptOverwrite) }

// RunShard computes one shard's share of the job into the shards' folder. The
// first shard to start fits the model for all.
func (j Job) RunShard(ctx context.Context, share shard.Share, stdout io.Writer, reporter *progress.Reporter) error {
	if err := j.checkShardable(); err != nil {
		return err
	}
	if err := j.checkNoResult(); err != nil {
		return err
	}
	folder := shard.In(j.Out())
	if !folder.IsFinished(0) {
		if err := j.fitForShards(ctx, share.Count, reporter); err != nil {
			return err
		}
	}
	what, part := "The fit", planning // which checks that what is done is this job's
	if share.Index > 0 {
		if what = fmt.Sprintf("Shard %d of %d", share.Index, share.Count); !folder.IsFinished(share.Index) {
			part = sharing
		}
	}
	d, err := j.runPart(ctx, part, share, reporter)
	if err != nil {
		return err
	}
	next := "All shards are done: now run merge on " + j.Out()
	if missing := folder.Missing(shard.Plan{Count: share.Count}); missing != nil {
		next = "Still to do: " + shard.List(missing)
	}
	if n := int(d.reused.Load()); n > 0 {
		what += fmt.Sprintf(", resumed after %s,", note.Count(n, "finished piece"))
	}
	_, err = fmt.Fprintf(stdout, "%s is done. %s\n", what, next)
	return err
}

func (j Job) checkShardable() error {
	if !j.Command.Divisible {
		return engine.InputErrorf("only predict can be run in shards, and this job is %s: run it whole", j.Command.Name)
	}
	return j.Command.Require(j.Values)
}

// checkNoResult spares the shards' work where the merge would be refused.
func (j Job) checkNoResult() error {
	if _, err := os.Stat(filepath.Join(j.Out(), stage.ManifestName)); err == nil && !j.Overwrites() {
		return engine.InputErrorf("%s already holds a result: add --overwrite to replace it, or choose another --out", j.Out())
	}
	return nil
}

func (j Job) fitForShards(ctx context.Context, shards int, reporter *progress.Reporter) error {
	// Planning comes first, so that bad input leaves no lock file behind.
	if _, err := j.runPart(ctx, planning, shard.Share{Count: shards}, reporter); err != nil {
		return err
	}
	folder := shard.In(j.Out())
	unlock, err := folder.Lock(ctx, "fit")
	if err != nil {
		return err
	}
	defer unlock()
	if !folder.IsFinished(0) {
		_, err = j.runPart(ctx, fitting, shard.Share{Count: shards}, reporter)
	}
	return err
}

// runPart goes through the pipeline in a scratch folder, which it discards.
func (j Job) runPart(ctx context.Context, part role, share shard.Share, reporter *progress.Reporter) (d *division, err error) {
	d = &division{role: part, job: j, share: share, folder: shard.In(j.Out())}
	scratch := d.folder.Scratch(share.Index) // whose lock keeps a shard from running twice at once
	if part == planning {
		if scratch, err = os.MkdirTemp("", "geokrige-gis-"); err != nil {
			return nil, err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(scratch)) }()
	}
	err = j.inFolder(ctx, scratch, d, reporter, func(*stage.Stage, present.Summary) error {
		if part == planning {
			return nil
		}
		// The ledger that was opened last is the one that was added to.
		if err := errors.Join(d.ledgers[len(d.ledgers)-1].Sync(), d.close()); err != nil {
			return err
		}
		d.ledgers = nil
		return os.Rename(d.folder.Partial(share.Index), d.folder.Ledger(share.Index))
	})
	return d, err
}

// Plan checks the job's inputs and prepares the folder for so many shards. It
// reports done, and prepares nothing, if the folder holds their merged result.
func (j Job) Plan(ctx context.Context, shards int, reporter *progress.Reporter) (plan shard.Plan, done bool, err error) {
	if err := j.checkShardable(); err != nil {
		return plan, false, err
	}
	folder := shard.In(j.Out())
	_, noPlan := folder.Plan()
	d, err := j.runPart(ctx, planning, shard.Share{Count: shards}, reporter)
	if err != nil {
		return plan, false, err
	}
	plan = shard.Plan{Fingerprint: d.fingerprint, Count: shards}
	if err = j.checkNoResult(); err != nil && noPlan != nil {
		if done = IsMerged(j.Out(), plan); done {
			err = nil
		}
		err = errors.Join(err, folder.Remove(plan))
	}
	return plan, done, err
}

// IsMerged reports whether out holds the result of the plan's shards.
func IsMerged(out string, plan shard.Plan) bool {
	var result struct{ Fingerprint string }
	data, err := os.ReadFile(filepath.Join(out, stage.ManifestName))
	return err == nil && json.Unmarshal(data, &result) == nil && result.Fingerprint == plan.Fingerprint
}

// Merge writes the result of the shards in out, and then removes them.
func Merge(ctx context.Context, out string, overrides option.Values, stdout io.Writer, reporter *progress.Reporter) error {
	folder := shard.In(out)
	plan, err := folder.Plan()
	if errors.Is(err, fs.ErrNotExist) {
		return engine.InputErrorf("%s holds no shards to merge: give the output folder of run --shard, unless it is merged already", out)
	} else if err != nil {
		return err
	}
	if missing := folder.Missing(plan); missing != nil || !folder.IsFinished(0) {
		if missing == nil {
			return engine.InputErrorf("%s is missing: run the job with --shard fit/%d", folder.Ledger(0), plan.Count)
		}
		return engine.InputErrorf("%s lacks shard %s of %d: run what is missing, as with --shard %d/%[3]d, and merge again", out, shard.List(missing), plan.Count, missing[0])
	}
	j, err := Load(folder.Job(), overrides)
	if err != nil {
		return err
	}
	if plan.Overwrite {
		j.Values[command.OptOverwrite] = []string{"true"}
	}
	if err := j.finish(ctx, &division{role: merging, job: j, share: shard.Share{Count: plan.Count}, folder: folder}, stdout, reporter); err != nil {
		return err
	}
	return folder.Remove(plan)
}
