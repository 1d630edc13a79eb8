package command

import (
	"context"
	"fmt"

	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// Fit fits the model to the analyte, and logs how.
func (t Task) Fit(ctx context.Context, settings model.Settings) (*model.Model, error) {
	defer t.Meter.Begin("fit", 0, 0.15)()
	m, err := model.Fit(ctx, t.Analyte.Samples, settings)
	if err != nil {
		return nil, err
	}
	t.Log.Choices = append(t.Log.Choices, m.Choices...)
	t.Log.Add(m.Warnings, m.Notes)
	worth, err := m.Worth(ctx, t.Analyte.Samples)
	if worth != nil && worth.Helps() {
		t.Log.Choose("secondary", fmt.Sprintf("cuts the error by %.0f%%", 100*worth.Gain()), "in cross-validation, against a fit without it")
	} else if worth != nil {
		t.Log.Choose("secondary", "does not clearly help", fmt.Sprintf("it changes the error in cross-validation by %+.0f%%, so its readings do not count as sampled ground", -100*worth.Gain()))
	}
	return m, err
}

// FitFor is Fit for targets, whose sampled ground it extends by the secondary variables that help.
func (t Task) FitFor(ctx context.Context, targets *target.Targets, settings model.Settings) (*model.Model, error) {
	m, err := t.Fit(ctx, settings)
	if err != nil {
		return nil, err
	}
	worth, err := m.Worth(ctx, t.Analyte.Samples)
	for k, readings := range t.Analyte.Secondary {
		if err == nil && worth.Telling(t.Analyte.Samples, k) {
			targets.CountReadings(readings)
		}
	}
	return m, err
}

// WarnOfTrimming warns if a method that trims hot spots is to find them.
func (t Task) WarnOfTrimming(method *model.Method, q result.Question) {
	if method.Trims && len(q.Thresholds) > 0 {
		t.Log.Warnf("method %s trims the highest samples, so it can call ground clean that is above --threshold: decide with another method, unless you know those samples to be wrong", method.Name)
	}
}

// PrepareTargets also reserves their files.
func (t Task) PrepareTargets(settings target.Settings) (*target.Targets, error) {
	targets, err := target.Prepare(t.Analyte, settings, t.Log)
	if err != nil {
		return nil, err
	}
	return targets, t.Out.Reserve(targets.Files()...)
}

// Review finishes a result with the account of its model, and with what a report
// shows of that. crossValidate is false for a command that has its own validation.
func (t Task) Review(ctx context.Context, r *result.Result, m *model.Model, run Run, crossValidate bool) (err error) {
	defer func() {
		for _, layer := range r.Layers {
			layer.Model, layer.Review, layer.Check = r.Model, r.Review, r.Check
		}
	}()
	// The fallbacks are read first, so that they do not depend on the report.
	if r.Model, r.Fallbacks = result.ModelOf(m), m.Fallbacks(); !run.Report {
		return nil
	}
	defer t.Meter.Begin("report", 0, 0.4)()
	if r.Review, err = m.Review(ctx, t.Analyte.Samples); err == nil && crossValidate {
		r.Check, err = m.Check(ctx, t.Analyte.Samples, run.Seed)
	}
	return err
}
