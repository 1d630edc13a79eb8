package job

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// overview gathers what the top folder says of its analytes.
type overview struct {
	record  result.Overview
	summary present.Summary
	index   present.Index
	// combiner is nil if the command draws no conclusion from them together.
	combiner command.Combiner
	// shared are the site's remarks, with which each analyte's begin.
	shared note.Remarks
}

// stageAnalytes stages a whole result for each analyte in its own subfolder, and
// their overview in the part's.
func (p part) stageAnalytes(ctx context.Context, s *survey.Survey, each []option.Values, d *division, reporter *progress.Reporter) (present.Summary, error) {
	parts, err := p.split(s, each, d, reporter)
	if err != nil {
		return nil, err
	}
	o := &overview{record: result.Overview{Analytes: []result.AnalyteEntry{}}, shared: p.task.Log.Remarks}
	if p.Command.Combine != nil {
		if o.combiner, err = p.Command.Combine(p.Values, s.Site, p.task); err != nil {
			return nil, err
		}
	}
	for _, own := range parts {
		if err := p.stageAnalyte(ctx, own, d, o); err != nil {
			return nil, fmt.Errorf("%s: %w", own.Values.Text(command.OptValue), err)
		}
	}
	// No analysis has opened the division if no analyte can be mapped.
	if err := d.open(ctx); err != nil || d.isPartial() {
		return nil, err
	}
	return p.concludeOverview(ctx, s.Site, o, d)
}

// stageAnalyte adds one of the part's analytes to the overview.
func (p part) stageAnalyte(ctx context.Context, own part, d *division, o *overview) error {
	own.provenance.Started = time.Now()
	story, record, err := p.analyseUnlessTooFew(ctx, own, d)
	switch {
	case err != nil || d.isPartial():
		return err
	case own.task.Analyte.TooFew != nil:
		return o.addUnmapped(own)
	}
	name, prefix := own.Values.Text(command.OptValue), own.task.Out.Prefix()
	o.record.Analytes = append(o.record.Analytes, result.AnalyteEntry{Value: record.Value, Unit: record.Unit, Folder: strings.TrimSuffix(prefix, "/")})
	o.add(name, own.summary(story.Summary(), record), record.Remarks)
	o.index.Add(story, prefix)
	if o.combiner != nil {
		o.combiner.Add(story.Result)
	}
	return nil
}

// analyseUnlessTooFew leaves no files of an analyte that the job can go on without, and sets its TooFew.
func (j Job) analyseUnlessTooFew(ctx context.Context, own part, d *division) (*present.Story, result.Record, error) {
	a := own.task.Analyte
	if a != nil && a.TooFew != nil {
		return nil, result.Record{}, nil //nolint:nilerr // the overview tells of it
	}
	story, record, err := own.analyse(ctx, d)
	if command.GoesOnAfter(j.Values, err) {
		a.TooFew, err = err, own.task.Out.Discard()
		story = nil
	}
	return story, record, err
}

func (o *overview) addUnmapped(own part) error {
	a := own.task.Analyte
	u, err := command.StateUnmapped(own.Values, a)
	if err != nil {
		return err
	}
	if u.Limit != nil && !u.Under {
		own.task.Log.Warn(u.Statement + " Judge it by its single results, or have more samples measured.")
	}
	o.add(own.Values.Text(command.OptValue), o.index.AddUnmapped(u), own.task.Log.Remarks)
	o.record.Unmapped = append(o.record.Unmapped, u)
	if o.combiner != nil {
		o.combiner.AddUnmapped(a, u)
	}
	return nil
}

func (o *overview) add(name string, lines present.Summary, remarks note.Remarks) {
	o.record.Remarks = o.record.Plus(remarks.Beyond(o.shared, name+": "))
	o.summary.Add("Analyte", "%s", name)
	o.summary = append(o.summary, lines...)
	o.summary.Add("", "")
}

func (p part) concludeOverview(ctx context.Context, site *survey.Site, o *overview, d *division) (present.Summary, error) {
	var overall *present.Story
	if o.combiner != nil {
		var err error
		if overall, err = o.combiner.Conclude(ctx, &o.record); err != nil {
			return nil, err
		}
		o.summary = slices.Concat(overall.Summary(), present.Summary{{}}, o.summary)
	}
	whole := (&result.Result{Site: site}).Record(p.provenance, p.task.Log)
	whole.Remarks = whole.Plus(o.record.Remarks)
	o.record.Remarks = whole.Remarks
	if err := p.conclude(&whole, d, func(run present.Run) ([]byte, error) { return o.index.Report(run, overall) }); err != nil {
		return nil, err
	}
	o.record.Provenance, o.record.Timings = whole.Provenance, whole.Timings
	summary := slices.Concat(o.summary, d.resumed())
	summary.AddResults(len(o.record.Warnings), p.Out(), whole.Outputs)
	return summary, p.writeRecord(o.record)
}

// split gives each analyte its part, and claims their subfolders before any is fitted.
func (p part) split(s *survey.Survey, each []option.Values, d *division, reporter *progress.Reporter) (parts []part, err error) {
	names := list.Map(each, func(own option.Values) string { return own.Text(command.OptValue) })
	for i, subfolder := range output.SafeNames(names) {
		path := filepath.Join(p.Out(), subfolder)
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return nil, engine.InputErrorf("%s is a file, where an analyte's folder must go: move it, or choose another --out", path)
		}
		a, out := s.Analytes[i], p.task.Out.Sub(subfolder)
		task := command.Task{Analyte: a, Out: out, Meter: reporter.NewMeter(len(each) - 1 - i), Log: a.Log.Fork(""), Division: d.of(out)}
		own := part{Job{Command: p.Command, Values: each[i], Destination: p.Destination}, task, p.provenance, "."}
		if err := cmp.Or(own.reserve(), out.Reserve(output.Record.Path)); err != nil {
			return nil, err
		}
		parts = append(parts, own)
	}
	return parts, nil
}
