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

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

// record is run.json: what a regulator needs to trust or repeat a run.
type record struct {
	provenance

	Value         string       `json:"value"`
	SamplesRead   int          `json:"samples_read"`
	SamplesUsed   int          `json:"samples_used"`
	SamplesMerged int          `json:"samples_merged"`
	NonDetects    int          `json:"nondetects"`
	OverRange     int          `json:"over_range"`
	Skipped       []skippedRow `json:"skipped"`

	CRS          string        `json:"crs"`
	LengthUnit   string        `json:"length_unit"`
	Variogram    string        `json:"variogram"`
	Transform    string        `json:"transform"`
	Lambda       float64       `json:"lambda"`
	Shift        float64       `json:"shift"`
	Coefficients []coefficient `json:"coefficients"`

	// League is set by --method auto.
	League []standing `json:"league,omitempty"`

	// Simulation is set by the simulate command.
	Simulation *simulationRecord `json:"simulation,omitempty"`

	// Targets has an entry for each of "cells", "parcels" and "points" that was predicted.
	Targets  map[string]*tally `json:"targets"`
	Choices  []choice          `json:"choices"`
	Warnings []string          `json:"warnings"`
	// Timings are wall-clock seconds by stage.
	Timings map[string]float64 `json:"timings"`
}

// provenance opens every run.json.
type provenance struct {
	stage.Manifest
	ProgramVersion string    `json:"program_version"`
	GDALVersion    string    `json:"gdal_version"`
	BLAS           string    `json:"blas"`
	Vector         string    `json:"vector"`
	Command        string    `json:"command"`
	Started        time.Time `json:"started"`
	Threads        int       `json:"threads"`
	Inputs         []input   `json:"inputs"`
	// Fingerprint is that of the shards that the result was merged from.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// overview is the run.json above the subfolders of several analytes.
type overview struct {
	provenance
	Analytes []analyteEntry     `json:"analytes"`
	Warnings []string           `json:"warnings"`
	Timings  map[string]float64 `json:"timings"`
}

type analyteEntry struct {
	Value  string `json:"value"`
	Folder string `json:"folder"`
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
	blas, vector, _ := engine.Backend()
	return record{
		provenance: provenance{
			ProgramVersion: Version, GDALVersion: gisio.GDALVersion(), BLAS: blas, Vector: vector,
			Command: command, Started: time.Now(), Threads: threads, Inputs: []input{},
		},
		Skipped: []skippedRow{}, Coefficients: []coefficient{}, Choices: []choice{}, Warnings: []string{},
		Targets: map[string]*tally{}, Timings: map[string]float64{},
	}
}

// fork starts an analyte's record from what is known of the whole site.
func (c record) fork() record {
	c.Inputs, c.Skipped, c.Coefficients = slices.Clone(c.Inputs), slices.Clone(c.Skipped), slices.Clone(c.Coefficients)
	c.Choices, c.Warnings = slices.Clone(c.Choices), slices.Clone(c.Warnings)
	c.Targets, c.Timings = map[string]*tally{}, map[string]float64{}
	return c
}

// gatherAnalytes adds the analytes' own warnings to the record, and returns the overview.
func (r *run) gatherAnalytes() overview {
	var entries []analyteEntry
	shared := len(r.record.Warnings)
	for _, a := range r.analytes {
		entries = append(entries, analyteEntry{a.record.Value, strings.TrimSuffix(a.out.prefix, "/")})
		for _, warning := range a.record.Warnings[shared:] {
			r.record.Warnings = append(r.record.Warnings, a.attribute(warning))
		}
	}
	return overview{r.record.provenance, entries, r.record.Warnings, r.record.Timings}
}

// attribute says which of several analytes a message is about.
func (r *run) attribute(message string) string {
	if r.analyte == "" {
		return message
	}
	return r.analyte + ": " + message
}

// warn shows and records warnings, each once.
func (r *run) warn(messages ...string) {
	for _, message := range messages {
		if !slices.Contains(r.record.Warnings, message) {
			r.record.Warnings = append(r.record.Warnings, message)
			r.progress.Warn(r.attribute(message))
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
	// The share is of what is left of this analyte, and each later one takes as long.
	left := 1 - r.spent
	r.spent += share * left
	if r.later > 0 {
		share *= left / (left + float64(r.later))
	}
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
	var content any = r.record
	if len(r.analytes) > 0 {
		content = r.gatherAnalytes()
	}
	var text bytes.Buffer
	if err := writeJSON(&text, content); err != nil {
		return err
	}
	return r.out.WriteFile(stage.ManifestName, text.Bytes())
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
