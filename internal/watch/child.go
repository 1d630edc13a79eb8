package watch

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"strings"
	"time"

	"github.com/gofrs/flock"

	"github.com/geokrige/geokrige-gis/engine"
)

// Order tells a child process what to map. It writes only inside Scratch.
type Order struct {
	Version int
	// Site is the folder that the paths in Job start from.
	Site, Job string
	// Input holds the drop, and Out gets the result. They will move to Done and FinalOut.
	Scratch, Input, Out, Done, FinalOut string
	// With Accumulate, Kept has a folder for each earlier drop, Keep gets a copy
	// of this one, and Current is the result to compare with.
	Accumulate          bool
	Kept, Keep, Current string
	// Without is a folder in Kept to pass over, since this drop holds its rows again.
	Without string
	// Backlog was mapped while the site did not accumulate. TakenIn gets a folder for each that joins.
	Backlog []Earlier
	TakenIn string
	// Joined gets the file of all the samples, and will move to FinalJoined.
	Joined, FinalJoined string
	MemoryLimit         int64
}

// Earlier is a drop in done/.
type Earlier struct {
	// Folder is its name among the drops that have joined.
	Name, Folder string
	// Samples is its file of samples, or empty if that has gone.
	Samples string
}

// Outcome is what a child has to tell of an order that it carried out.
type Outcome struct {
	// Unmapped, if not empty, says why the samples so far are too few to map.
	Unmapped string
	Warnings []string
}

// brief shortens an outcome to what fits in an answer.
func (o Outcome) brief() Outcome {
	const most = 20
	short := Outcome{Unmapped: fmt.Sprintf("%.1000s", o.Unmapped)}
	for _, warning := range o.Warnings[:min(most, len(o.Warnings))] {
		short.Warnings = append(short.Warnings, fmt.Sprintf("%.1000s", warning))
	}
	if more := len(o.Warnings) - most; more > 0 {
		short.Warnings = append(short.Warnings, fmt.Sprintf("%d more warnings are in the result", more))
	}
	return short
}

// ErrSite marks a failure for which the site's own files are to blame, and not the drop.
var ErrSite = errors.New("drops wait until this is put right")

// answer is what a child that did not crash writes to its standard output.
type answer struct {
	Error string
	// Blame is "drop", "site", or empty for a failure that may pass.
	Blame string
	Outcome
}

func (c *claim) order() Order {
	results := filepath.Join(c.site, resultsName)
	return Order{
		Version: stateVersion, Site: c.site, Scratch: c.scratch(), Input: c.source(), Out: filepath.Join(c.scratch(), "out"),
		Done: filepath.Join(c.site, doneName), FinalOut: filepath.Join(results, c.Name),
		Kept: filepath.Join(c.site, keptName), Keep: filepath.Join(c.scratch(), "keep"), Current: latestOf(c.site),
		TakenIn: filepath.Join(c.scratch(), "taken"),
		Joined:  filepath.Join(c.scratch(), "joined"), FinalJoined: filepath.Join(c.site, hiddenName, "joined", fmt.Sprint(c.Number)),
	}
}

func childLock(site string) *flock.Flock {
	return flock.New(filepath.Join(site, hiddenName, "child.lock"))
}

// runChild maps the claim in a process of its own.
func (s *site) runChild(ctx context.Context, c *claim, r rules) (answer, error) {
	// The child of a daemon that was killed may take a moment to follow it.
	lock := childLock(c.site)
	if _, err := lock.TryLockContext(ctx, 20*time.Millisecond); err != nil {
		return answer{}, err
	}
	if err := errors.Join(os.RemoveAll(c.scratch()), os.MkdirAll(c.scratch(), 0o777), lock.Unlock()); err != nil {
		return answer{}, err
	}
	if err := c.joinPieces(); err != nil {
		return answer{}, err
	}
	order := c.order()
	order.Job, order.Accumulate, order.MemoryLimit = r.job, r.accumulate, r.memoryLimit
	if r.accumulate {
		order.Backlog = c.backlog()
	}
	if c.Continues != nil {
		order.Without = keptFolder(c.Continues.Number, c.Continues.Final)
	}
	limited, cancel := context.WithTimeout(ctx, r.timeLimit)
	defer cancel()
	child := exec.CommandContext(limited, s.Child[0], s.Child[1:]...)
	var stdout, stderr opening
	child.Stdout, child.Stderr, child.SysProcAttr, child.WaitDelay = &stdout, &stderr, childAttributes(), time.Second
	// What a killed child leaves in its temporary folder goes with the rest.
	child.Env = append(os.Environ(), "TMPDIR="+c.scratch(), "TMP="+c.scratch())
	stdin, err := child.StdinPipe()
	if err != nil {
		return answer{}, err
	}
	if err := child.Start(); err != nil {
		return answer{}, err
	}
	release, err := confine(child.Process, r.memoryLimit)
	if err != nil {
		cancel()
		_ = child.Wait() // it was killed
		return answer{}, err
	}
	defer release()
	s.log.Info("mapping", "drop", c.Stem, "attempt", c.Crashes+1, "pid", child.Process.Pid)
	_ = json.NewEncoder(stdin).Encode(order) // fails only if the child has died, which Wait tells
	err = child.Wait()
	var a answer
	switch {
	case err == nil && json.Unmarshal(stdout.text, &a) == nil:
		return a, nil
	case ctx.Err() != nil:
		return a, ctx.Err()
	case limited.Err() != nil:
		return answer{Error: fmt.Sprintf("its job ran past the time limit of %v: check the samples' coordinates, or raise time-limit in job.toml", r.timeLimit), Blame: "drop"}, nil
	}
	first, _, _ := bytes.Cut(stderr.text, []byte("\n"))
	return answer{Error: strings.TrimSpace(fmt.Sprintf("%v %s", child.ProcessState, first))}, nil
}

// opening keeps the start of what is written to it.
type opening struct{ text []byte }

func (o *opening) Write(p []byte) (int, error) {
	o.text = append(o.text, p[:min(len(p), 1<<18-len(o.text))]...)
	return len(p), nil
}

// ServeChild is the life of a child process: it reads an order from in, has work
// carry it out, and answers on out. It ends the process if in closes, as it does
// when the daemon dies, or if the memory limit is passed.
func ServeChild(in io.Reader, out io.Writer, work func(Order) (Outcome, error)) error {
	var order Order
	if err := json.NewDecoder(in).Decode(&order); err != nil {
		return err
	}
	reply := func(blame, format string, args ...any) error {
		return json.NewEncoder(out).Encode(answer{Error: fmt.Sprintf(format, args...), Blame: blame})
	}
	if order.Version != stateVersion {
		return reply("site", "the program was replaced by another version: restart the daemon")
	}
	go func() {
		_, _ = io.Copy(io.Discard, in)
		os.Exit(1)
	}()
	lock := childLock(order.Site)
	if err := lock.Lock(); err != nil {
		return err
	}
	debug.SetMemoryLimit(order.MemoryLimit / 4 * 3)
	ended := make(chan error, 1)
	var outcome Outcome
	go func() {
		var err error
		outcome, err = work(order)
		ended <- err
	}()
	for tick := time.Tick(10 * time.Millisecond); peakMemory() <= order.MemoryLimit; {
		select {
		case <-tick:
		case err := <-ended:
			_ = lock.Unlock() // the end of the process would release it too
			switch {
			case err == nil:
				return json.NewEncoder(out).Encode(answer{Outcome: outcome.brief()})
			case errors.Is(err, ErrSite):
				return reply("site", "%.8000v", err)
			case errors.Is(err, engine.ErrInput):
				return reply("drop", "%.8000v", err)
			}
			return reply("", "%.8000v", err)
		}
	}
	return reply("drop", "its job needed more than the memory limit of %d MB: check the file, or raise memory-limit in job.toml", order.MemoryLimit>>20)
}
