package job

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

// record is run.json: what a reviewer needs to trust or repeat a run.
type record struct {
	stage.Manifest
	ProgramVersion string    `json:"program_version"`
	GDALVersion    string    `json:"gdal_version"`
	Command        string    `json:"command"`
	Started        time.Time `json:"started"`
	Threads        int       `json:"threads"`
	Inputs         []input   `json:"inputs"`

	Value         string       `json:"value"`
	SamplesRead   int          `json:"samples_read"`
	SamplesUsed   int          `json:"samples_used"`
	SamplesMerged int          `json:"samples_merged"`
	NonDetects    int          `json:"nondetects"`
	Skipped       []skippedRow `json:"skipped"`

	CRS          string        `json:"crs"`
	LengthUnit   string        `json:"length_unit"`
	Variogram    string        `json:"variogram"`
	Transform    string        `json:"transform"`
	Lambda       float64       `json:"lambda"`
	Shift        float64       `json:"shift"`
	Coefficients []coefficient `json:"coefficients"`

	// Targets has an entry for each of "cells", "parcels" and "points" that was predicted.
	Targets  map[string]*tally `json:"targets"`
	Choices  []choice          `json:"choices"`
	Warnings []string          `json:"warnings"`
	// Timings are wall-clock seconds by stage.
	Timings map[string]float64 `json:"timings"`
}

type input struct {
	Path   string `json:"path"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}

type skippedRow struct {
	Row    string `json:"row"`
	Reason string `json:"reason"`
}

type coefficient struct {
	Name          string  `json:"name"`
	Value         float64 `json:"value"`
	StandardError float64 `json:"standard_error,omitempty"`
}

type choice struct {
	What  string `json:"what"`
	Value string `json:"value"`
	Why   string `json:"why"`
}

// newRecord makes every list empty and not nil, so that readers meet no null.
func newRecord(command string, threads int) record {
	return record{
		ProgramVersion: Version, GDALVersion: gisio.GDALVersion(), Command: command, Started: time.Now(), Threads: threads,
		Inputs: []input{}, Skipped: []skippedRow{}, Coefficients: []coefficient{}, Choices: []choice{}, Warnings: []string{},
		Targets: map[string]*tally{}, Timings: map[string]float64{},
	}
}

// warn shows and records warnings, each once.
func (r *run) warn(messages ...string) {
	for _, message := range messages {
		if !slices.Contains(r.record.Warnings, message) {
			r.record.Warnings = append(r.record.Warnings, message)
			r.progress.Warn(message)
		}
	}
}

func (r *run) warnf(format string, args ...any) { r.warn(fmt.Sprintf(format, args...)) }

// choose records a decision that was left to the program.
func (r *run) choose(what, value, why string) {
	r.record.Choices = append(r.record.Choices, choice{what, value, why})
}

// begin starts a stage, as [progress.Reporter.Begin] does, and returns the
// function that records its time.
func (r *run) begin(name string, steps int, share float64) func() {
	r.progress.Begin(name, steps, share)
	start := time.Now()
	return func() { r.record.Timings[name] += seconds(start) }
}

func seconds(since time.Time) float64 { return math.Round(time.Since(since).Seconds()*1000) / 1000 }

// hashInputs records the files that the result stands on.
func (r *run) hashInputs(paths ...string) error {
	for _, path := range paths {
		if slices.ContainsFunc(r.record.Inputs, func(in input) bool { return in.Path == path }) {
			continue
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			continue
		}
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		hash := sha256.New()
		size, err := io.Copy(hash, file)
		if err := errors.Join(err, file.Close(), r.ctx.Err()); err != nil {
			return err
		}
		r.record.Inputs = append(r.record.Inputs, input{path, size, hex.EncodeToString(hash.Sum(nil))})
	}
	return nil
}

func (r *run) writeRecord() (err error) {
	if r.record.Manifest, err = r.out.Manifest(); err != nil {
		return err
	}
	r.record.Timings["total"] = seconds(r.record.Started)
	r.record.Started = r.record.Started.UTC().Truncate(time.Second)
	var text bytes.Buffer
	if err := writeJSON(&text, r.record); err != nil {
		return err
	}
	return r.out.WriteFile(stage.ManifestName, text.Bytes())
}

// say adds a line to the summary.
func (r *run) say(label, format string, args ...any) {
	r.summary = append(r.summary, [2]string{label, fmt.Sprintf(format, args...)})
}

func (r *run) printSummary(w io.Writer) {
	for i, c := range r.record.Choices {
		label := ""
		if i == 0 {
			label = "Chosen"
		}
		r.say(label, "%s: %s (%s)", c.What, c.Value, c.Why)
	}
	if n := len(r.record.Warnings); n > 0 {
		r.say("Warnings", "%d, also in %s", n, stage.ManifestName)
	}
	files := slices.DeleteFunc(slices.Clone(r.record.Outputs), func(name string) bool { return strings.HasSuffix(name, ".qml") })
	r.say("Results", "%s", r.Text(optOut))
	r.say("", "%s", strings.Join(files, " "))
	for _, line := range r.summary {
		fmt.Fprintf(w, "%-10s %s\n", line[0], line[1])
	}
}

// count writes a number with its noun.
func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// firstFew lists up to five items.
func firstFew(items []string) string {
	const few = 5
	if len(items) <= few {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:few], ", "), len(items)-few)
}
