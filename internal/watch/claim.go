package watch

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	stateVersion = 1
	stateName    = "state.json"
)

// A claim goes from claiming to claimed, and on to done or failed. From any phase
// but the last two it may go back to the inbox. The phase is stored before its
// renames begin, and each can be repeated, so a kill at any point loses nothing.
const (
	phaseClaiming  = "claiming"
	phaseClaimed   = "claimed"
	phaseReturning = "returning"
	phaseDone      = "done"
	phaseFailed    = "failed"
)

// state is a claim's state file. Once the claim has ended, it is the record of the run.
type state struct {
	Version int    `json:"version"`
	Number  int    `json:"number"`
	Phase   string `json:"phase"`
	// Stem is the name as dropped, Name the one in the work folder, done/ and
	// results/, and Final the one in the folder that the phase leads to.
	Stem      string    `json:"stem"`
	Name      string    `json:"name"`
	Final     string    `json:"final"`
	Signature uint64    `json:"signature"`
	Crashes   int       `json:"crashes"`
	Error     string    `json:"error,omitempty"`
	Ended     time.Time `json:"ended,omitzero"`
	// Joined is set if the drop was added to the site's samples, and Unmapped
	// says why those could not be mapped yet.
	Joined   bool   `json:"joined,omitempty"`
	Unmapped string `json:"unmapped,omitempty"`
	// Continues is the run that took the start of this drop's file.
	Continues *piece `json:"continues,omitempty"`
}

// claim is the one drop that a site has taken out of its inbox.
type claim struct {
	state
	site string
}

func workOf(site string) string { return filepath.Join(site, hiddenName, "work") }
func runsOf(site string) string { return filepath.Join(site, hiddenName, "runs") }

func (c *claim) input() string   { return filepath.Join(workOf(c.site), "input") }
func (c *claim) scratch() string { return filepath.Join(workOf(c.site), "scratch") }

func readState(path string) (s state, err error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return s, err
	}
	if err := json.Unmarshal(data, &s); err != nil {
		return s, fmt.Errorf("%s is damaged (%w): move the files in the input folder beside it to the inbox, and remove it", path, err)
	}
	if s.Version != stateVersion {
		return s, fmt.Errorf("%s has version %d and this program reads version %d: install a newer geokrige-gis", path, s.Version, stateVersion)
	}
	return s, nil
}

// openClaim returns the site's unfinished claim, or nil.
func openClaim(site string) (*claim, error) {
	path := filepath.Join(workOf(site), stateName)
	if !exists(path) {
		return nil, nil
	}
	s, err := readState(path)
	return &claim{s, site}, err
}

func (c *claim) enter(phase string) error {
	c.Phase = phase
	data, err := json.Marshal(c.state)
	if err != nil {
		return err
	}
	return replaceFile(filepath.Join(workOf(c.site), stateName), data)
}

// newClaim moves a drop from the inbox to the work folder.
func newClaim(site string, d *drop, signature uint64, continues *piece) (*claim, error) {
	c := &claim{state{Version: stateVersion, Number: 1, Stem: d.stem, Signature: signature, Continues: continues}, site}
	c.Name = freeName(d.stem, filepath.Join(site, doneName), filepath.Join(site, resultsName))
	for _, name := range namesIn(runsOf(site)) {
		n, _ := strconv.Atoi(strings.TrimSuffix(name, ".json"))
		c.Number = max(c.Number, n+1)
	}
	if len(namesIn(c.input())) > 0 {
		return nil, fmt.Errorf("%s holds files with no record: move them to the inbox", c.input())
	}
	if err := errors.Join(os.RemoveAll(c.scratch()), os.MkdirAll(c.input(), 0o777)); err != nil {
		return nil, err
	}
	if err := c.enter(phaseClaiming); err != nil {
		return nil, err
	}
	for _, name := range d.entries {
		if err := move(filepath.Join(site, inboxName, name), filepath.Join(c.input(), c.Name+name[min(len(name), len(d.stem)):])); err != nil {
			return nil, errors.Join(err, c.giveBack())
		}
	}
	return c, c.enter(phaseClaimed)
}

// disturbed reports whether the files are no longer those that were judged whole.
func (c *claim) disturbed() bool {
	now := surveyAll(c.input())
	return now.signature != c.Signature || slices.ContainsFunc(now.files, isBeingWritten) || len(namesIn(c.input())) == 0
}

func (c *claim) giveBack() error {
	inbox := filepath.Join(c.site, inboxName)
	c.Final = c.Stem
	if slices.ContainsFunc(namesIn(c.input()), func(name string) bool { return exists(filepath.Join(inbox, c.renamed(name))) }) {
		c.Final = freeName(c.Stem, inbox)
	}
	return c.end(phaseReturning)
}

func (c *claim) fail(reason string) error {
	c.Final = freeName(c.Stem, filepath.Join(c.site, failedName))
	c.Error = strings.NewReplacer(filepath.Join(c.source(), c.Name), c.Final, c.source()+string(filepath.Separator), "").Replace(reason)
	return c.end(phaseFailed)
}

func (c *claim) end(phase string) error {
	c.Ended = time.Now().UTC()
	if err := c.enter(phase); err != nil {
		return err
	}
	return c.finish()
}

func (c *claim) renamed(entry string) string { return c.Final + strings.TrimPrefix(entry, c.Name) }

// finish carries out the phase that was entered. The input moves last, so that
// whoever sees it in done/ or failed/ finds its result or its note.
func (c *claim) finish() (err error) {
	folder := inboxName
	switch c.Phase {
	case phaseDone:
		folder, err = doneName, c.publish()
	case phaseFailed:
		note := fmt.Sprintf("%s was not mapped.\n\n%s\n\nPut this right and drop it in the inbox again.\n", c.Stem, c.Error)
		folder, err = failedName, replaceFile(filepath.Join(c.site, failedName, c.Final+noteSuffix), []byte(note))
	}
	if err == nil && c.Continues != nil && c.Phase != phaseReturning {
		err = c.supersede()
	}
	if err != nil {
		return err
	}
	for _, name := range namesIn(c.input()) {
		if err := move(filepath.Join(c.input(), name), filepath.Join(c.site, folder, c.renamed(name))); err != nil {
			return err
		}
	}
	if err := os.RemoveAll(c.scratch()); err != nil {
		return err
	}
	path := filepath.Join(workOf(c.site), stateName)
	if c.Phase == phaseReturning {
		return os.Remove(path)
	}
	return move(path, filepath.Join(runsOf(c.site), fmt.Sprintf("%08d.json", c.Number)))
}

func (c *claim) publish() error {
	order := c.order()
	if err := move(order.Out, order.FinalOut); err != nil || !c.Joined {
		return err
	}
	for _, name := range namesIn(order.TakenIn) {
		if err := move(filepath.Join(order.TakenIn, name), filepath.Join(order.Kept, name)); err != nil {
			return err
		}
	}
	if err := move(order.Keep, filepath.Join(order.Kept, keptFolder(c.Number, c.Name))); err != nil || c.Unmapped != "" {
		return err
	}
	if err := move(order.Joined, order.FinalJoined); err != nil {
		return err
	}
	return makeCurrent(c.site, c.Name)
}
