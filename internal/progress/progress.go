// Package progress tells a person or a program how a run is going.
package progress

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/geokrige/geokrige-gis/internal/note"
)

const (
	eventVersion = 1
	interval     = 100 * time.Millisecond
)

// Reporter writes progress, warnings and errors. It is safe for concurrent use.
type Reporter struct {
	out                     io.Writer
	events, terminal, quiet bool

	mu          sync.Mutex
	warned      []string
	stage       string
	done, total int
	// from and to are the shares of the run done before and after this stage.
	from, to     float64
	begun, shown time.Time
	bar          *progressbar.ProgressBar
}

// New returns a reporter for the mode "bar", "json" or "none". A bar is drawn
// only on a terminal; warnings and errors are written in every mode, and notes in all but "none".
func New(out io.Writer, mode string) *Reporter {
	file, ok := out.(*os.File)
	return &Reporter{out: out, events: mode == "json", quiet: mode == "none", terminal: mode == "bar" && ok && term.IsTerminal(int(file.Fd()))}
}

// Begin starts a stage of total steps, or 0 if their number is unknown. The
// stage takes the given share of what is left of the run.
func (r *Reporter) Begin(stage string, total int, share float64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.removeBar()
	r.stage, r.done, r.total, r.begun = stage, 0, total, time.Now()
	r.from, r.to = r.to, r.to+share*(1-r.to)
	if r.terminal && total > 0 {
		r.bar = progressbar.NewOptions(total,
			progressbar.OptionSetWriter(r.out), progressbar.OptionSetDescription(stage),
			progressbar.OptionSetPredictTime(true), progressbar.OptionSetRenderBlankState(true),
			progressbar.OptionSetWidth(30), progressbar.OptionSetTheme(progressbar.ThemeASCII))
	}
	r.show()
}

// Add records that n more steps are done.
func (r *Reporter) Add(n int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.done += n; r.done >= r.total || time.Since(r.shown) >= interval {
		r.show()
	}
}

// End takes the bar off the screen.
func (r *Reporter) End() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.removeBar()
	r.terminal = false
}

// Warn reports something that the user should act on.
func (r *Reporter) Warn(message string) { r.Remark(note.Warning, message) }

// Remark reports a warning or a note.
func (r *Reporter) Remark(kind note.Kind, message string) {
	if kind == note.Note && r.quiet {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	// A shard goes through its inputs more than once.
	if !slices.Contains(r.warned, message) {
		r.warned = append(r.warned, message)
		r.say(string(kind), message, map[string]any{})
	}
}

// Fail reports the error that ends the run with the given exit status.
func (r *Reporter) Fail(message string, status int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.say("error", message, map[string]any{"status": status})
}

func (r *Reporter) say(kind, message string, event map[string]any) {
	if r.events {
		event["message"] = message
		r.emit(kind, event)
		return
	}
	r.clearLine()
	_, _ = fmt.Fprintf(r.out, "%s: %s\n", kind, message)
}

func (r *Reporter) show() {
	r.shown = time.Now()
	switch {
	case r.bar != nil:
		_ = r.bar.Set(r.done)
	case r.terminal:
		_, _ = fmt.Fprintf(r.out, "\r%s ...", r.stage)
	case r.events:
		event := map[string]any{"stage": r.stage, "done": r.done, "total": r.total}
		part := 0.0
		if r.done > 0 && r.total > 0 {
			part = min(1, float64(r.done)/float64(r.total))
			event["seconds_left"] = math.Round(time.Since(r.begun).Seconds()*(1/part-1)*10) / 10
		}
		event["percent"] = math.Round(1000*(r.from+part*(r.to-r.from))) / 10
		r.emit("progress", event)
	}
}

// emit ignores write errors: a reader that went away must not fail the run.
func (r *Reporter) emit(kind string, event map[string]any) {
	event["version"], event["event"] = eventVersion, kind
	_ = json.NewEncoder(r.out).Encode(event)
}

func (r *Reporter) removeBar() {
	r.clearLine()
	r.bar = nil
}

// clearLine uses spaces, since older Windows consoles know no escape codes.
func (r *Reporter) clearLine() {
	if r.terminal {
		_, _ = fmt.Fprintf(r.out, "\r%70s\r", "")
	}
}
