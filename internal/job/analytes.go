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
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// stageAnalytes stages a whole result for each analyte in its own subfolder, and
// their overview in the part's.
func (p part) stageAnalytes(ctx context.Context, s *survey.Survey, each []option.Values, d *division, reporter *progress.Reporter) (summary present.Summary, err error) {
	parts, err := p.split(s, each, d, reporter)
	if err != nil {
		return nil, err
	}
	whole := (&result.Result{Site: s.Site}).Record(p.provenance, p.task.Log)
	overview := result.Overview{Warnings: slices.Clone(whole.Warnings)}
	var entries []report.Section
	for _, own := range parts {
		name, prefix := own.Values.Text(command.OptValue), own.task.Out.Prefix()
		own.provenance.Started = time.Now()
		story, record, err := own.analyse(ctx, d)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		} else if story == nil {
			continue
		}
		entries = append(entries, story.IndexEntry(prefix, record.Warnings))
		overview.Analytes = append(overview.Analytes, result.AnalyteEntry{Value: record.Value, Folder: strings.TrimSuffix(prefix, "/")})
		for _, warning := range record.Warnings[len(whole.Warnings):] {
			overview.Warnings = append(overview.Warnings, name+": "+warning)
		}
		summary.Add("Analyte", "%s", name)
		summary = append(summary, own.summary(story.Summary(), record)...)
		summary.Add("", "")
	}
	if d.isPartial() {
		return nil, nil
	}
	if err := p.conclude(&whole, d, func(run present.Run) ([]byte, error) { return present.Index(run, entries) }); err != nil {
		return nil, err
	}
	overview.Provenance, overview.Timings = whole.Provenance, whole.Timings
	summary = append(summary, d.resumed()...)
	summary.AddResults(len(overview.Warnings), p.Out(), whole.Outputs)
	return summary, p.writeRecord(overview)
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
		own := part{Job{Command: p.Command, Values: each[i]}, task, p.provenance}
		if err := cmp.Or(own.reserve(), out.Reserve(output.Record.Path)); err != nil {
			return nil, err
		}
		parts = append(parts, own)
	}
	return parts, nil
}
