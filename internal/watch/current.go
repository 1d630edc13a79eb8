package watch

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/geokrige/geokrige-gis/internal/stage"
)

const lagNote = "Out of date: do not use this result. Later samples have been mapped, but this folder could not be replaced, " +
	"as happens while a program has its files open. Close them, and it will be. The site's index.html lists the latest result."

// lag is on disk for as long as results/current is not yet a copy of the latest
// result. Drops go on meanwhile.
type lag struct {
	Version int `json:"version"`
	// Result is the latest one's name, and Superseded the note that its copy must carry, if any.
	Result     string `json:"result"`
	Superseded string `json:"superseded,omitempty"`
	// Why is what stopped the last try.
	Why string `json:"why,omitempty"`
}

func lagPath(site string) string   { return filepath.Join(site, hiddenName, "current.json") }
func currentOf(site string) string { return filepath.Join(site, resultsName, currentName) }

// readLag returns a zero lag if there is none.
func readLag(site string) (l lag, err error) {
	data, err := os.ReadFile(lagPath(site))
	if errors.Is(err, fs.ErrNotExist) {
		return l, nil
	} else if err != nil {
		return l, err
	}
	if json.Unmarshal(data, &l) != nil || l.Version != stateVersion || !filepath.IsLocal(l.Result) {
		return lag{}, fmt.Errorf("%s is damaged, or from a newer geokrige-gis: remove it, and the next drop will renew %s", lagPath(site), currentOf(site))
	}
	return l, nil
}

func (l lag) save(site string) error {
	data, err := json.Marshal(l)
	if err != nil {
		return err
	}
	return replaceFile(lagPath(site), data)
}

// latestOf returns the folder with the result of all samples so far.
func latestOf(site string) string {
	if l, _ := readLag(site); l.Result != "" { // the site's step reports a damaged file
		return filepath.Join(site, resultsName, l.Result)
	}
	return currentOf(site)
}

// makeCurrent has results/current become a copy of the named result, now or later.
func makeCurrent(site, result string) error {
	l := lag{Version: stateVersion, Result: result}
	if err := l.save(site); err != nil {
		return err
	}
	return l.catchUp(site)
}

// catchUp tries the copy. It fails only if it cannot record how that went.
func (l lag) catchUp(site string) error {
	current := currentOf(site)
	err := copyResult(filepath.Join(site, resultsName, l.Result), current)
	switch {
	case err != nil:
		if !exists(filepath.Join(current, supersededName)) {
			_ = markSuperseded(current, lagNote) // the log and index.html say so in any case
		}
	case l.Superseded != "":
		err = markSuperseded(current, l.Superseded)
	default:
		err = os.RemoveAll(filepath.Join(current, supersededName))
	}
	if err == nil {
		return os.Remove(lagPath(site))
	}
	l.Why, _, _ = strings.Cut(err.Error(), ", or choose another --out")
	return l.save(site)
}

// supersedeCurrent marks results/current, and any copy that is yet to take its place.
func supersedeCurrent(site, note string) error {
	l, err := readLag(site)
	if l.Result != "" {
		l.Superseded = note
		return l.save(site)
	}
	return errors.Join(err, markSuperseded(currentOf(site), note))
}

// followCurrent tries again now and then, and reports a lag's start and end.
func (s *site) followCurrent() error {
	l, err := readLag(s.dir)
	if l.Result != "" && time.Since(s.lagTried) >= rescan {
		err = l.catchUp(s.dir)
		s.lagTried = time.Now()
		l, _ = readLag(s.dir) // just written, or removed
	}
	if err != nil || l == s.lag {
		return err
	}
	if s.lag, s.stale = l, true; l.Result != "" {
		s.log.Warn("results/current is out of date", "latest", latestOf(s.dir), "reason", l.Why)
	} else {
		s.log.Info("results/current is up to date again")
	}
	return nil
}

// copyResult replaces the result in to, and leaves other files there alone.
func copyResult(from, to string) (err error) {
	data, err := os.ReadFile(filepath.Join(from, stage.ManifestName))
	if err != nil {
		return err
	}
	var manifest stage.Manifest
	if err := json.Unmarshal(data, &manifest); err != nil {
		return err
	}
	out, err := stage.Open(to, true, nil)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, out.Close()) }()
	if err := out.Reserve(manifest.Outputs...); err != nil {
		return err
	}
	for _, name := range manifest.Outputs {
		path, err := out.Path(name)
		if err == nil {
			err = CopyFile(filepath.Join(from, name), path)
		}
		if err != nil {
			return err
		}
	}
	return out.Commit()
}
