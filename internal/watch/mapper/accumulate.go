package mapper

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/watch"
)

// joiningJob is a job that takes its samples from several drops.
type joiningJob struct {
	siteJob
	joining survey.Joining
}

// accumulate maps the drop together with the earlier ones. Those are read afresh
// each time, so that an edit of the job applies to all of them.
func accumulate(site siteJob, order watch.Order, samples string) (outcome watch.Outcome, err error) {
	j := joiningJob{siteJob: site}
	if j.joining, err = command.JoinSettings(j.Values); err != nil {
		return outcome, siteError(err)
	}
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
	case errors.Is(err, engine.ErrTooFewSamples):
		// After any other refusal the drop must stay out, or it would spoil every later run.
		outcome.Unmapped = err.Error()
		return outcome, writeUnmapped(order.Out, outcome.Unmapped, warnings)
	case err != nil:
		return outcome, err
	}
	return outcome, addChanges(order.Current, order.Out, repeat, warnings)
}

func (j joiningJob) runJoined(joined *survey.Joined, dir string) error {
	path := filepath.Join(dir, "samples.gpkg")
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	if err := joined.WriteGeoPackage(path, "samples"); err != nil {
		return err
	}
	j.Values = command.AfterJoin(j.Values, j.joining.Settings, joined)
	err := j.run(path)
	if errors.Is(err, engine.ErrInput) && blamed(err) == path {
		return reworded{err, strings.Replace(err.Error(), path, "with the earlier samples, it", 1)}
	}
	return err
}

// reworded is an error under another text, which still matches what it did.
type reworded struct {
	cause error
	text  string
}

func (e reworded) Error() string { return e.text }
func (e reworded) Unwrap() error { return e.cause }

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
