package explore

import (
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/engine/gwr"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/target"
)

type analysis struct {
	run     command.Run
	model   model.Settings
	grid    target.GridSettings
	classes classes
	layers  []depth.Layer
	kernel  gwr.Kernel
	// bandwidth is zero if it is left open.
	bandwidth gwr.Bandwidth
	// inputs are the words that give predict the same samples and grid, and out is the folder of the whole result.
	inputs []string
	out    string
}

// classes say how the samples are coloured: by limits that were given, or else by a scheme.
type classes struct {
	text   string
	limits []float64
	scheme explore.Scheme
	count  int
}

func plan(v option.Values) (_ command.Analysis, err error) {
	a := analysis{run: command.RunSettings(v), inputs: inputWords(v), out: v.Text(command.OptOut)}
	if a.bandwidth, err = gwr.ParseBandwidth(v.Text(optBandwidth)); err != nil {
		return nil, fmt.Errorf("%v: %w", optBandwidth, err)
	}
	if a.classes, err = parseClasses(v.Text(optClasses), v.Int(optClassCount)); err != nil {
		return nil, err
	}
	if a.kernel, err = gwr.ParseKernel(v.Text(optKernel)); err != nil {
		return nil, err
	}
	if a.grid, err = command.GridSettings(v); err != nil {
		return nil, err
	}
	if a.layers, err = command.Layers(v); err != nil {
		return nil, err
	}
	a.model, err = command.ModelText(v).Parse()
	return a.analyse, err
}

// inputWords leaves out the modelling of non-detects, which predict does unasked where its method can.
func inputWords(v option.Values) []string {
	if survey.Treatment(v.Text(command.OptNonDetect)) == survey.Modelled {
		v = maps.Clone(v)
		delete(v, command.OptNonDetect)
	}
	return v.Words(inputs)
}

func parseClasses(text string, count int) (classes, error) {
	switch scheme := explore.Scheme(strings.ToLower(strings.TrimSpace(text))); scheme {
	case explore.EqualClasses, explore.TrimmedClasses, explore.QuantileClasses, explore.DeviationClasses:
		return classes{text: text, scheme: scheme, count: count}, nil
	}
	var limits []float64
	for word := range strings.SplitSeq(text, ",") {
		limit, ok := option.ParseNumber(strings.TrimSpace(word))
		if !ok || limits != nil && limit <= limits[len(limits)-1] || len(limits) == 11 {
			return classes{}, engine.InputErrorf("%v is %q: use quantile, equal, trimmed or sd, or give up to 11 rising limits, such as 140,200,720", optClasses, text)
		}
		limits = append(limits, limit)
	}
	return classes{text: text, limits: limits}, nil
}

func (c classes) breaks(values []float64) []float64 {
	if c.limits != nil {
		return c.limits
	}
	return c.scheme.Breaks(values, c.count)
}

func (a analysis) analyse(ctx context.Context, t command.Task) (*present.Story, error) {
	v := t.Analyte
	if v.Len() < 2 {
		return nil, engine.InputErrorf("%s has samples at only one spot, so there is nothing to explore: check the coordinates, and any %v", v.Source.Path, command.OptWhere)
	}
	cells, err := target.ChooseGrid(v.Site, a.grid, t.Log)
	if err != nil {
		return nil, err
	}
	if a.layers != nil {
		return a.inDepth(ctx, t, cells)
	}
	return a.flat(ctx, t, cells, func(f *finding) string {
		return advisor{f}.predictLine(a.inputs, filepath.Join(a.out, t.Out.Prefix(), "predicted"))
	})
}

// flat explores samples without depth. suggest gives the command to try, or "".
func (a analysis) flat(ctx context.Context, t command.Task, cells *target.Grid, suggest func(*finding) string) (*present.Story, error) {
	f, err := a.examine(ctx, t)
	if err != nil {
		return nil, err
	}
	if err := writeLayers(t, f); err != nil {
		return nil, err
	}
	surfaces, err := writeSurfaces(ctx, t, f, cells, a.run.Threads)
	if err != nil {
		return nil, err
	}
	return a.tell(f, surfaces, suggest(f)), nil
}
