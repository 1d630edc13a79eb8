package job

import (
	"fmt"
	"math"

	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
)

var optHKED = &option.Option{
	Name: "hked", Group: "Local models", Kind: option.OneOf, Placeholder: "WAY", Advanced: true,
	Label: "Local variance of hked", Help: "How hked finds the local variance. Without it, cross-validation chooses.",
	Choices: []option.Choice{
		{Name: "lr", Help: "From the predicted value, by a curve."},
		{Name: "gwr", Help: "From the predicted value, by a line that changes across the site."},
		{Name: "mlr", Help: "From the predicted value, by one line."},
		{Name: "dv", Help: "Directly, from the errors at the samples around."},
	},
}

// variogramChoice is the model's name for its choice of a variogram.
const variogramChoice = "variogram"

// modelSettings returns the statistical options. Their Check needs no input file.
func (r *run) modelSettings() model.Settings {
	settings := model.Settings{
		Method: r.Text(optMethod), Transform: r.Text(optTransform),
		Variogram: r.Text(optVariogram), Fit: r.Text(optFit), Neighbours: r.Text(optNeighbours),
		Kernel: r.Text(optKernel), Bandwidth: r.Text(optBandwidth),
		WindowSettings: r.windowSettings(),
		DistancePower:  r.Text(optPower),
		HKED:           r.Text(optHKED),
		Nonnegative:    r.Bool(optNonnegative),
		Seed:           uint64(r.Int(optSeed)), Threads: r.threads(),
	}
	if r.Has(optMean) {
		settings.Mean = new(r.Number(optMean))
	}
	return settings
}

// fit fits the model to the survey and records how.
func (r *run) fit(v *survey) (*model.Model, error) {
	defer r.begin("fit", 0, 0.15)()
	settings := r.modelSettings()
	settings.Memory, settings.MemoryPrefix = r.division.fit, r.out.prefix
	settings.MemoryIsWhole = r.division.role == sharing || r.division.role == merging
	m, err := model.Fit(r.ctx, v.Samples, settings)
	if err != nil {
		return nil, err
	}
	r.findings.fitted = m
	r.record.Variogram, r.record.Transform, r.record.Lambda, r.record.Shift = m.Variogram, m.Transform, m.Lambda, m.Shift
	for _, c := range m.Coefficients {
		if math.IsNaN(c.Value) {
			continue // a term that was dropped
		}
		if !(c.StandardError < math.Inf(1)) {
			c.StandardError = 0
		}
		r.record.Coefficients = append(r.record.Coefficients, coefficient(c))
	}
	for _, c := range m.Choices {
		r.choose(c.What, c.Value, c.Why)
	}
	r.warn(m.Warnings...)
	r.warnOfTrimming(m.MethodName(false))
	r.presentLeague(m.League)
	scale := m.Transform
	if scale == "boxcox" {
		scale += fmt.Sprintf(", power %v", m.Lambda)
	}
	r.say("Transform", "%s", scale)
	if m.Variogram != "" {
		r.say("Variogram", "%s", m.Variogram)
		for _, c := range m.Choices {
			if c.What == variogramChoice {
				r.say("", "(%s)", c.Why)
			}
		}
	}
	return m, nil
}
