package job

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// part is the share of a job that fills one folder.
type part struct {
	Job
	task       command.Task
	provenance result.Provenance
	// home leads from the folder to that of the job which its job file repeats.
	home string
}

// stage writes all outputs, and returns the summary to print once they are in place.
func (j Job) stage(ctx context.Context, out output.Folder, d *division, reporter *progress.Reporter) (present.Summary, error) {
	// Without this, a table with no CRS would be mapped before a file was found to need it.
	if err := gisio.LoadGDAL(); err != nil {
		return nil, err
	}
	top := part{j, command.Task{Out: out, Meter: reporter.NewMeter(0), Log: note.New(reporter.Remark), Division: d.of(out)}, j.newProvenance(), "."}
	if _, _, warning := engine.Backend(); warning != "" {
		top.task.Log.Warn(warning)
	}
	if j.recoded {
		top.task.Log.Notef("the job file is not UTF-8 and was read as Windows-1252")
	}
	if err := top.reserve(); err != nil {
		return nil, err
	}
	if _, err := j.Command.Plan(j.Values); err != nil {
		return nil, err
	}
	if !j.Command.ReadsAnalytes() {
		return j.stageAlone(ctx, top, d)
	}
	endReading := top.task.Meter.Begin("read", 0, 0.05)
	s, each, err := j.Command.ReadSurvey(j.Values, top.task.Log)
	if err != nil {
		return nil, err
	}
	if top.provenance.Inputs, err = withInputs(ctx, nil, s.Files); err != nil {
		return nil, err
	}
	endReading()
	if d.inputs = top.provenance.Inputs; !command.HasSubfolders(j.Values, s) {
		own, a := top, s.Analytes[0]
		own.Values, own.task.Analyte, own.task.Log = each[0], a, a.Log.Fork("")
		// Only the fit may show that the samples are too few.
		if summary, err := j.stageAlone(ctx, own, d); err != nil || a.TooFew == nil {
			return summary, err
		}
	}
	return top.stageAnalytes(ctx, s, each, d, reporter)
}

// stageAlone stages a result that has the top folder to itself.
func (j Job) stageAlone(ctx context.Context, own part, d *division) (present.Summary, error) {
	story, record, err := j.analyseUnlessTooFew(ctx, own, d)
	if story == nil {
		return nil, err
	}
	return own.summary(append(story.Summary(), d.resumed()...), record), err
}

func (j Job) newProvenance() result.Provenance {
	blas, vector, _ := engine.Backend()
	return result.Provenance{
		ProgramVersion: Version, GDALVersion: gisio.GDALVersion(), BLAS: blas, Vector: vector,
		Command: j.Command.Name, Started: time.Now(), Threads: command.RunSettings(j.Values).Threads,
	}
}

func (p part) reporting() bool { return command.RunSettings(p.Values).Report }

func (p part) reserve() error {
	if p.reporting() {
		return p.task.Out.Reserve(output.Job.Path, output.Report.Path)
	}
	return p.task.Out.Reserve(output.Job.Path)
}

// analyse fills the part's folder. It returns no story after an error, or if the
// result is left to another process.
func (p part) analyse(ctx context.Context, d *division) (*present.Story, result.Record, error) {
	analysis, err := p.Command.Plan(p.Values)
	if err != nil {
		return nil, result.Record{}, err
	}
	story, err := analysis(ctx, p.task)
	if err != nil || story == nil {
		return nil, result.Record{}, err
	}
	if p.provenance.Inputs, err = withInputs(ctx, p.provenance.Inputs, story.Files); err != nil {
		return nil, result.Record{}, err
	}
	for _, layer := range story.LayerStories {
		own := p
		own.task.Out, own.task.Log, own.home = p.task.Out.Sub(layer.Layer.Folder), layer.Layer.Log, ".."
		if _, err := own.record(layer, d); err != nil {
			return nil, result.Record{}, err
		}
	}
	record, err := p.record(story, d)
	if err != nil {
		return nil, record, err
	}
	return story, record, nil
}

// record ends the part's folder with the account of its story.
func (p part) record(story *present.Story, d *division) (result.Record, error) {
	record := story.Record(p.provenance, p.task.Log)
	if err := p.conclude(&record, d, story.Report); err != nil {
		return record, err
	}
	return record, p.writeRecord(record)
}

// conclude writes the report and the job file, and completes the record.
func (p part) conclude(record *result.Record, d *division, page func(present.Run) ([]byte, error)) (err error) {
	if p.reporting() {
		end := p.task.Meter.Begin("report", 0, 0.5)
		shaping := slices.DeleteFunc(slices.Clone(p.Command.Options), func(o *option.Option) bool { return o.Transient || o == command.OptOut })
		run := present.Run{Title: p.Command.Label, Site: p.Values.Text(command.OptTitle), Words: p.Values.Words(shaping), Record: *record}
		run.Shorten, run.AnyFar = p.shortener(p.task.Out.Prefix())
		text, err := page(run)
		if err != nil {
			return err
		}
		if err := p.task.Out.WriteFile(output.Report.Path, text); err != nil {
			return err
		}
		end()
	}
	// With a relative path the folder can be moved or copied and the job still means it.
	if err := p.task.Out.WriteFile(output.Job.Path, p.text(p.task.Out.Prefix(), p.home)); err != nil {
		return err
	}
	if d.role == merging {
		record.Fingerprint = d.fingerprint
	}
	record.Timings = p.task.Meter.Seconds
	record.Timings["total"], record.Started = progress.Seconds(record.Started), record.Started.UTC().Truncate(time.Second)
	record.Manifest, err = p.task.Out.Manifest()
	return err
}

func (p part) writeRecord(record any) error {
	var text bytes.Buffer
	if err := output.WriteJSON(&text, record); err != nil {
		return err
	}
	return p.task.Out.WriteFile(output.Record.Path, text.Bytes())
}

func (p part) summary(lines present.Summary, record result.Record) present.Summary {
	lines.AddChoices(record.Choices)
	lines.AddResults(len(record.Warnings), filepath.Join(p.Out(), p.task.Out.Prefix()), record.Outputs)
	return lines
}

// withInputs adds the files that a result stands on to the inputs, each once.
func withInputs(ctx context.Context, inputs []result.Input, paths []string) ([]result.Input, error) {
	inputs = append([]result.Input{}, inputs...)
	for _, path := range paths {
		if slices.ContainsFunc(inputs, func(in result.Input) bool { return in.Path == path }) {
			continue
		}
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			continue
		}
		file, err := os.Open(path)
		if err != nil {
			return nil, err
		}
		hash := sha256.New()
		size, err := io.Copy(hash, file)
		if err := errors.Join(err, file.Close(), ctx.Err()); err != nil {
			return nil, err
		}
		inputs = append(inputs, result.Input{Path: path, Bytes: size, SHA256: hex.EncodeToString(hash.Sum(nil))})
	}
	return inputs, nil
}
