// Package watch maps the files that are dropped into a folder.
//
// The daemon only looks at files and renames them. Whatever parses a drop runs
// in a child process, which is why this package does not link to GDAL.
package watch

import (
	"context"
	"errors"
	"log/slog"
	"maps"
	"math"
	"os"
	"path"
	"path/filepath"
	"slices"
	"time"

	"github.com/fsnotify/fsnotify"
	"github.com/gofrs/flock"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

const (
	never = time.Duration(math.MaxInt64)
	// rescan makes up for events that were lost.
	rescan = 5 * time.Second
	// burst is the least time between looks, so that a long copy does not keep a core busy.
	burst = 25 * time.Millisecond
)

// Config says what to watch, and how.
type Config struct {
	Root string
	// Once stops the daemon when nothing more can be done.
	Once bool
	// Poll, if not 0, is the time between looks, and no events are used.
	Poll time.Duration
	// Listen, if not empty, is the address for /healthz and /metrics.
	Listen string
	// Settings holds values for those in [Settings], by name.
	Settings map[string]string
	// Child is the command line of a process that calls [ServeChild].
	Child []string
	// CheckJob tells whether the text of a job in the given folder can be run.
	CheckJob func(text, dir string) error
	Log      *slog.Logger
}

type daemon struct {
	Config
	rules  rules
	sites  map[string]*site
	events *fsnotify.Watcher
	health health
	// stale is set when index.html must be written again, and indexHeld while another program prevents that.
	stale, indexHeld bool
}

// Run watches until ctx ends. A job that is then under way starts afresh next time.
func Run(ctx context.Context, config Config) (err error) {
	d := &daemon{Config: config, sites: map[string]*site{}, stale: true}
	if d.rules, err = newRules(config.Settings); err != nil {
		return err
	}
	if d.Root, err = filepath.Abs(d.Root); err != nil {
		return err
	}
	if info, err := os.Stat(d.Root); err != nil || !info.IsDir() {
		return engine.InputErrorf("%s is not a folder: make it with geokrige-gis watch --init", d.Root)
	}
	defer func() {
		for _, s := range d.sites {
			err = errors.Join(err, s.lock.Unlock())
		}
	}()
	if err := d.site(".").acquire(); err != nil {
		return err
	}
	if d.Listen != "" {
		stop, err := d.serve()
		if err != nil {
			return err
		}
		defer stop()
	}
	if d.Poll == 0 && !d.Once {
		if d.events, err = fsnotify.NewBufferedWatcher(256); err != nil {
			d.Log.Warn("no file events, so drops are found by rescanning", "error", err)
		} else {
			defer d.events.Close() //nolint:errcheck // nothing is written through it
		}
	}
	d.Log.Info("watching", "root", d.Root)
	defer d.Log.Info("stopped")
	for ctx.Err() == nil {
		next, problems := d.pass(ctx)
		if d.Once && next == never {
			for _, name := range slices.Sorted(maps.Keys(d.sites)) {
				d.sites[name].reportLeft()
			}
			return problems
		}
		d.sleep(ctx, next)
	}
	return nil
}

func (d *daemon) site(name string) *site {
	if d.sites[name] == nil {
		dir := filepath.Join(d.Root, name)
		d.sites[name] = &site{daemon: d, dir: dir, name: name, log: d.Log.With("site", name), lock: flock.New(filepath.Join(dir, hiddenName, "daemon.lock"))}
		d.stale = true
	}
	return d.sites[name]
}

// findSites returns the root and the folders below it that have a job. A
// root with neither a job nor an inbox only holds the others, if there are any.
func (d *daemon) findSites() []*site {
	sites := d.sitesBelow(".")
	if len(sites) == 0 || exists(filepath.Join(d.Root, jobName)) || len(namesIn(filepath.Join(d.Root, inboxName))) > 0 {
		sites = slices.Insert(sites, 0, d.site("."))
	}
	maps.DeleteFunc(d.sites, func(name string, s *site) bool {
		gone := name != "." && !slices.Contains(sites, s)
		if gone {
			_, d.stale = s.lock.Unlock(), true
		}
		return gone
	})
	return sites
}

// sitesBelow looks at any depth, but not through links, nor in a site's own folders.
func (d *daemon) sitesBelow(parent string) (sites []*site) {
	entries, _ := os.ReadDir(filepath.Join(d.Root, parent)) // what cannot be read cannot be served
	for _, entry := range entries {
		if !entry.IsDir() || isLitter(entry.Name()) || entry.Name() == keptName || slices.Contains(siteFolders, entry.Name()) {
			continue
		}
		name := path.Join(parent, entry.Name())
		dir := filepath.Join(d.Root, name)
		// A folder of results has a job.toml too.
		if visible(filepath.Join(dir, jobName)) && !exists(filepath.Join(dir, stage.ManifestName)) || visible(workOf(dir)) {
			sites = append(sites, d.site(name))
		}
		sites = append(sites, d.sitesBelow(name)...)
	}
	return sites
}

// pass gives each site one turn, so that a flood at one does not starve the rest.
func (d *daemon) pass(ctx context.Context) (next time.Duration, problems error) {
	next = never
	waiting, broken, lagging := 0, 0, 0
	sites := d.findSites()
	for _, s := range sites {
		d.health.expectWithin(max(d.Poll, rescan))
		d.subscribe(d.Root, s.dir, filepath.Join(s.dir, inboxName))
		soon, err := s.step(ctx)
		if ctx.Err() != nil {
			return 0, nil //nolint:nilerr // being told to stop is no failure
		}
		problem := ""
		if err != nil {
			soon, problem, broken = never, err.Error(), broken+1
			problems = errors.Join(problems, engine.InputErrorf("%w", err))
		}
		if problem != s.problem {
			if s.problem, d.stale = problem, true; err != nil {
				s.log.Error("drops wait", "error", problem)
			} else {
				s.log.Info("back at work")
			}
		}
		if s.lag.Result != "" {
			lagging++
		}
		drops, _ := listDrops(filepath.Join(s.dir, inboxName))
		next, waiting = min(next, soon), waiting+len(drops)
	}
	d.health.expectWithin(max(d.Poll, rescan))
	d.health.update(func(m *metrics) { m.waiting, m.broken, m.lagging = waiting, broken, lagging })
	if d.stale {
		err := writeIndex(d.Root, sites)
		if err != nil && !d.indexHeld {
			d.Log.Error("index.html cannot be written", "error", err)
		}
		d.indexHeld = stage.IsHeld(err)
		d.stale = d.indexHeld
	}
	return next, problems
}

func (d *daemon) subscribe(dirs ...string) {
	for _, dir := range dirs {
		if d.events != nil && !slices.Contains(d.events.WatchList(), dir) {
			_ = d.events.Add(dir) // the rescan covers a folder that gives no events
		}
	}
}

// sleep returns after the given time, or when it is time to look anyway.
func (d *daemon) sleep(ctx context.Context, longest time.Duration) {
	interval := rescan
	if d.Poll > 0 {
		interval = d.Poll
	}
	var events <-chan fsnotify.Event
	var lost <-chan error
	if d.events != nil {
		events, lost = d.events.Events, d.events.Errors
	}
	select {
	case <-ctx.Done():
	case <-time.After(min(longest, interval)):
	case err := <-lost:
		d.Log.Warn("file events were lost, so the folders are rescanned", "error", err)
	case <-events:
		time.Sleep(min(longest, burst))
	}
	for len(events) > 0 {
		<-events
	}
}
