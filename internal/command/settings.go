package command

import (
	"runtime"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// Run holds the options that every command takes.
type Run struct {
	Threads int
	Seed    uint64
	// Report is false if work that only the report needs can be saved.
	Report bool
}

// RunSettings reads them.
func RunSettings(v option.Values) Run {
	r := Run{Threads: runtime.GOMAXPROCS(0), Seed: uint64(v.Int(OptSeed)), Report: !v.Bool(OptNoReport)}
	if v.Has(OptThreads) {
		r.Threads = v.Int(OptThreads)
	}
	return r
}

// ModelText returns the statistical options, which a command may amend before it parses them.
func ModelText(v option.Values) model.Options {
	run := RunSettings(v)
	o := model.Options{
		Method: v.Text(OptMethod), Transform: v.Text(OptTransform),
		Variogram: v.Text(OptVariogram), Fit: v.Text(OptFit), Neighbours: v.Text(OptNeighbours),
		Kernel: v.Text(OptKernel), Bandwidth: v.Text(OptBandwidth),
		WindowOptions: model.WindowOptions{Window: v.Text(OptWindow), Power: v.Text(OptGWVPower), Robust: v.Text(OptRobust), Exact: v.Bool(OptExact)},
		DistancePower: v.Text(OptPower), HKED: v.Text(OptHKED), Nonnegative: v.Bool(OptNonnegative),
		Seed: run.Seed, Threads: run.Threads,
	}
	if v.Has(OptMean) {
		o.Mean = new(v.Number(OptMean))
	}
	return o
}

// hasVariance reports whether the run's one method states its uncertainty.
func hasVariance(v option.Values) bool {
	method, err := model.LookUp(v.Text(OptMethod))
	return err != nil || !method.NoVariance
}

// Question returns what the options ask of every target.
func Question(v option.Values) result.Question {
	return result.Question{Thresholds: v.Levels(OptThreshold), Quantiles: v.Levels(OptQuantile), Confidence: v.Number(OptConfidence), NoVariance: !hasVariance(v)}
}

// NoQuantile is the refusal of --quantile for a method without a variance.
func NoQuantile(method string) error {
	return engine.InputErrorf("method %s has no variance, so it cannot give a %v: use --method ked, which has one", method, OptQuantile)
}

// GridSettings refuses options that contradict each other.
func GridSettings(v option.Values) (target.GridSettings, error) {
	s := target.GridSettings{Like: v.Has(OptLike), Cell: v.Number(OptCell), Points: v.Text(OptSupport) == "point", Tile: v.Int(OptTile)}
	if e := v.Extent(OptExtent); v.Has(OptExtent) {
		s.Extent = &orb.Bound{Min: orb.Point{e[0], e[1]}, Max: orb.Point{e[2], e[3]}}
	}
	if s.Like && s.Cell > 0 {
		return s, engine.InputErrorf("%v and %v both set the grid: leave one out", OptLike, OptCell)
	}
	return s, nil
}

// TargetSettings reads the options of the targets and the decisions.
func TargetSettings(v option.Values) (s target.Settings, err error) {
	run := RunSettings(v)
	s = target.Settings{Question: Question(v), COG: v.Text(OptFormat) == "cog", Digest: run.Report, Threads: run.Threads}
	if s.Layers, err = Layers(v); err != nil {
		return s, err
	}
	if s.Grid, err = GridSettings(v); err == nil && v.Has(OptContours) {
		s.Contours, err = contourLevels(v[OptContours])
	}
	return s, err
}
