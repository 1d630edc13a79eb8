package watch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/geokrige/geokrige-gis/engine"
)

const (
	maxCrashes = 3
	// retryAfter is the pause after a failure that was not the drop's fault.
	retryAfter = 30 * time.Second
	// onceWait is the longest that --once stays for a drop that is not whole.
	onceWait = 15 * time.Second
)

// site is a folder with a job and an inbox.
type site struct {
	*daemon
	dir, name string
	log       *slog.Logger
	lock      *flock.Flock
	sightings map[string]*sighting
	// problem is why drops wait, if they do.
	problem string
	// ignored is the warning about keys of the job that have no effect, if it has any.
	ignored string
	// The job is not tried again before pausedUntil, unless its text has changed.
	pausedUntil time.Time
	pausedJob   string
	pauseCause  error
	// lag is what was last reported of results/current, and lagTried when its copy was last tried.
	lag      lag
	lagTried time.Time
}

// sighting is a drop in the inbox, and since when it has looked as it does.
type sighting struct {
	stem, awaited, why string
	signature          uint64
	since              time.Time
	// notBefore holds back a drop that could not be moved.
	notBefore time.Time
}

func (s *site) acquire() error {
	if s.lock.Locked() && exists(s.lock.Path()) {
		return nil
	}
	if err := errors.Join(s.lock.Unlock(), os.MkdirAll(filepath.Dir(s.lock.Path()), 0o777)); err != nil {
		return engine.InputErrorf("%w: the daemon must be able to write there", err)
	}
	if ok, err := s.lock.TryLock(); err != nil {
		return err
	} else if !ok {
		return engine.InputErrorf("another daemon is already watching %s: stop it first", s.dir)
	}
	return nil
}

// step takes at most one drop a step further. It returns how soon there may be more to do.
func (s *site) step(ctx context.Context) (time.Duration, error) {
	if err := s.acquire(); err != nil {
		return never, err
	}
	if err := makeFolders(s.dir); err != nil {
		return never, err
	}
	c, err := openClaim(s.dir)
	switch {
	case err != nil:
		return never, err
	case c != nil && c.Phase == phaseClaiming:
		return 0, c.giveBack()
	case c != nil && c.Phase != phaseClaimed:
		return 0, s.ended(c, c.finish())
	}
	if err := s.followCurrent(); err != nil {
		return never, err
	}
	r, err := readRules(s.dir, s.rules)
	if err == nil {
		err = s.CheckJob(r.job, s.dir)
	}
	if r.ignored != s.ignored {
		if s.ignored, s.stale = r.ignored, true; r.ignored != "" {
			s.log.Warn(r.ignored)
		}
	}
	switch {
	case err != nil:
		return never, fmt.Errorf("%s: %w", filepath.Join(s.dir, jobName), err)
	case r.job == s.pausedJob && time.Now().Before(s.pausedUntil):
		return never, s.pauseCause
	case c != nil:
		return 0, s.attempt(ctx, c, r)
	}
	return s.takeNext(ctx, r)
}

// takeNext claims the drop that has been ready the longest.
func (s *site) takeNext(ctx context.Context, r rules) (time.Duration, error) {
	inbox := filepath.Join(s.dir, inboxName)
	drops, err := listDrops(inbox)
	if err != nil {
		return never, err
	}
	found := s.observe(inbox, drops)
	slices.SortStableFunc(drops, func(a, b *drop) int { return s.sightings[a.entries[0]].since.Compare(s.sightings[b.entries[0]].since) })
	soonest := never
	for _, d := range drops {
		seen, c := s.sightings[d.entries[0]], found[d]
		if left := max(r.settle-time.Since(seen.since), time.Until(seen.notBefore)); left > 0 {
			soonest = min(soonest, left)
			continue
		}
		if slices.ContainsFunc(c.files, isBeingWritten) {
			s.explain(seen, "a program still has it open for writing")
			continue
		}
		if s.reunite(d, r) {
			return 0, nil
		}
		arrived := seen.since
		if !c.changed.IsZero() && c.changed.Before(arrived) {
			arrived = c.changed
		}
		v, since := judge(d, c, r), seen.since
		if s.Once {
			since = arrived // no earlier run remembers for us
		}
		if left := v.wait - time.Since(since); left > 0 {
			s.explain(seen, v.why)
			soonest = min(soonest, left)
			continue
		}
		claim, err := newClaim(s.dir, d, c.signature, s.startOf(d, c, arrived.Add(-r.partWait)))
		if err != nil {
			s.explain(seen, "it cannot be moved: "+err.Error())
			seen.notBefore = time.Now().Add(retryAfter)
			return 0, nil //nolint:nilerr // one drop that is stuck must not hold up the rest
		}
		delete(s.sightings, d.entries[0])
		if v.failure != nil && !claim.disturbed() {
			if err := claim.joinPieces(); err != nil {
				return never, err
			}
			return 0, s.ended(claim, claim.fail(v.failure.Error()))
		}
		return 0, s.attempt(ctx, claim, r)
	}
	if s.Once && soonest > max(onceWait, r.settle) {
		return never, nil
	}
	return soonest, nil
}

// observe brings the sightings up to date.
func (s *site) observe(inbox string, drops []*drop) map[*drop]contents {
	found, sightings, now := map[*drop]contents{}, map[string]*sighting{}, time.Now()
	for _, d := range drops {
		found[d] = survey(inbox, d.entries)
		seen := s.sightings[d.entries[0]]
		if seen == nil || seen.signature != found[d].signature || seen.awaited != d.awaited {
			seen = &sighting{stem: d.stem, awaited: d.awaited, signature: found[d].signature, since: now}
		}
		sightings[d.entries[0]] = seen
	}
	s.sightings = sightings
	return found
}

func (s *site) explain(seen *sighting, why string) {
	if why != seen.why {
		seen.why, s.stale = why, true
		s.log.Info("waiting", "drop", seen.stem, "reason", why)
	}
}

// reportLeft names what a run with --once did not take from the inbox.
func (s *site) reportLeft() {
	const message = "left in the inbox"
	inbox := filepath.Join(s.dir, inboxName)
	drops, _ := listDrops(inbox) // the site's step has reported this
	for _, d := range drops {
		why := s.problem
		if seen := s.sightings[d.entries[0]]; why == "" && seen != nil {
			why = seen.why
		}
		s.log.Warn(message, "drop", strings.Join(d.entries, ", "), "reason", cmp.Or(why, "it has only just come"))
	}
	for _, name := range namesIn(inbox) {
		if hasSuffix(name, temporarySuffixes...) {
			s.log.Warn(message, "drop", name, "reason", "its name is that of a temporary file, such as an unfinished copy")
		}
	}
}

// reunite answers a .prj or .cpg that comes just after its shapefile has been
// dealt with: it copies the other parts back, to be mapped again with it.
func (s *site) reunite(d *drop, r rules) bool {
	if slices.ContainsFunc(d.entries, func(name string) bool { return !hasSuffix(name, ".prj", ".cpg") }) {
		return false
	}
	runs := recentRuns(s.dir, 50)
	i := slices.IndexFunc(runs, func(run state) bool { return strings.EqualFold(run.Stem, d.stem) })
	if i < 0 || time.Since(runs[i].Ended) > max(r.partWait, time.Minute) {
		return false
	}
	folder := filepath.Join(s.dir, runs[i].Phase)
	earlier, _ := listDrops(folder)
	k := slices.IndexFunc(earlier, func(e *drop) bool { return e.stem == runs[i].Final && e.part(".shp") != "" })
	// A part that the shapefile already had is the start of a new drop.
	if k < 0 || slices.ContainsFunc(d.entries, func(name string) bool { return earlier[k].part(suffixOf(name)) != "" }) {
		return false
	}
	draft := filepath.Join(s.dir, hiddenName, "part")
	for _, name := range earlier[k].entries {
		_ = os.Remove(draft) // left by a kill, if it is there at all
		err := CopyFile(filepath.Join(folder, name), draft)
		if err != nil || move(draft, filepath.Join(s.dir, inboxName, d.stem+name[len(earlier[k].stem):])) != nil {
			return false
		}
	}
	s.log.Warn("a part came late, so the shapefile will be mapped again", "drop", d.stem, "part", d.entries[0])
	return true
}

// attempt runs the claim's job once. Only a crash that the daemon sees is
// counted, so stopping or killing the daemon costs a drop nothing.
func (s *site) attempt(ctx context.Context, c *claim, r rules) error {
	if c.disturbed() {
		return s.startOver(c)
	}
	if _, err := SamplesIn(c.input()); err != nil {
		return s.ended(c, c.fail(err.Error()))
	}
	started := time.Now()
	s.health.expectWithin(r.timeLimit)
	a, err := s.runChild(ctx, c, r)
	s.health.update(func(m *metrics) { m.jobs, m.jobSeconds = m.jobs+1, m.jobSeconds+time.Since(started).Seconds() })
	switch {
	case err != nil:
		return err
	case c.disturbed() || s.partCameSince(c):
		return s.startOver(c)
	case a.Error == "":
		c.Final, c.Joined, c.Unmapped = c.Name, r.accumulate, a.Unmapped
		for _, warning := range a.Warnings {
			s.log.Warn("warning", "drop", c.Stem, "text", strings.ReplaceAll(warning, c.source()+string(filepath.Separator), ""))
		}
		return s.ended(c, c.end(phaseDone))
	case a.Blame == "drop":
		return s.ended(c, c.fail(a.Error))
	case a.Blame == "site":
		s.pausedJob, s.pausedUntil, s.pauseCause = r.job, time.Now().Add(retryAfter), errors.New(a.Error)
		return errors.Join(s.pauseCause, c.giveBack())
	}
	c.Crashes++
	s.health.update(func(m *metrics) { m.crashes++ })
	s.log.Warn("crashed", "drop", c.Stem, "attempt", c.Crashes, "error", a.Error)
	if c.Crashes < maxCrashes {
		return c.enter(phaseClaimed)
	}
	return s.ended(c, c.fail(fmt.Sprintf("its job crashed %d times, so it was set aside (%s): check that the disk has room, and export the file again", c.Crashes, a.Error)))
}

func (s *site) startOver(c *claim) error {
	s.log.Warn("it changed after it was taken, and goes back to the inbox", "drop", c.Stem)
	return c.giveBack()
}

// partCameSince reports whether the inbox holds parts that the claimed shapefile lacks, and no others.
func (s *site) partCameSince(c *claim) bool {
	claimed := drop{entries: namesIn(c.input())}
	drops, _ := listDrops(filepath.Join(s.dir, inboxName))
	return claimed.part(".shp") != "" && slices.ContainsFunc(drops, func(d *drop) bool {
		return strings.EqualFold(d.stem, c.Stem) && !slices.ContainsFunc(d.entries, func(name string) bool {
			return !hasSuffix(name, shapefileSuffixes...) || claimed.part(suffixOf(name)) != ""
		})
	})
}

// ended reports a claim's end, unless err kept it from ending.
func (s *site) ended(c *claim, err error) error {
	if err != nil {
		return err
	}
	if c.Continues != nil && c.Phase != phaseReturning {
		s.log.Warn("superseded: the rest of its file came later", "drop", c.Continues.Final, "by", c.Final)
	}
	switch c.Phase {
	case phaseDone:
		if c.Unmapped != "" {
			s.log.Warn("joined, but not mapped yet", "drop", c.Stem, "reason", c.Unmapped)
		}
		s.lagTried = time.Now()
		s.health.update(func(m *metrics) { m.done++ })
		s.log.Info("done", "drop", c.Stem, "result", c.order().FinalOut)
	case phaseFailed:
		s.health.update(func(m *metrics) { m.failed++ })
		s.log.Warn("failed", "drop", c.Stem, "error", c.Error)
	}
	s.stale = true
	return nil
}
