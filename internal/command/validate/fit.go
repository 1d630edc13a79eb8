package validate

import (
	"context"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// fit is one method, fitted to all samples.
type fit struct {
	*model.Model
	settings model.Settings
}

func (f fit) name() string { return f.settings.Method.Name }

// fit fits every method. The first is logged as any command's model is.
func (a analysis) fit(ctx context.Context, t command.Task) ([]fit, error) {
	first, err := t.Fit(ctx, a.methods[0])
	if err != nil {
		return nil, fmt.Errorf("method %s: %w", a.methods[0].Method.Name, err)
	}
	t.WarnOfTrimming(first.For(false).Method, a.question)
	defer t.Meter.Begin("fit", 0, 0.15)()
	fits := []fit{{first, a.methods[0]}}
	for _, settings := range a.methods[1:] {
		m, err := model.Fit(ctx, t.Analyte.Samples, settings)
		if err != nil {
			return nil, fmt.Errorf("method %s: %w", settings.Method.Name, err)
		}
		t.WarnOfTrimming(settings.Method, a.question)
		rival := fit{m, settings}
		rival.logBeside(first, t.Log)
		fits = append(fits, rival)
	}
	if a.scheme.test == "" && !a.scheme.hasFolds() && slices.ContainsFunc(fits, func(f fit) bool { return f.League != nil }) {
		t.Log.Warnf("auto chose its method on the same left-out samples that score it here, which flatters it: %v or %v gives a fair test", optFolds, optTest)
	}
	return fits, nil
}

// logBeside logs, under the method's name, the choices and warnings that are its own.
func (f fit) logBeside(first *model.Model, log *note.Log) {
	for _, c := range f.Choices {
		if !slices.Contains(first.Choices, c) {
			log.Choose(c.What+" for "+f.name(), c.Value, c.Why)
		}
	}
	own := f.Beyond(log.Remarks, f.name()+": ")
	log.Add(own.Warnings, own.Notes)
}
