package job

import (
	"fmt"
	"maps"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/simulate"
	"github.com/geokrige/geokrige-gis/internal/option"
)

const (
	gridRealisations, featureRealisations = 200, 1000
	storedRasters, maxStoredRasters       = 3, 100
	// maxStoredValues keeps a table of realisations under about 2 GB.
	maxStoredValues = 200_000_000
)

var (
	optRealisations = &option.Option{
		Name: "realisations", Aliases: []string{"realizations"}, Group: "Simulation", Kind: option.Integer, Placeholder: "N", Above: new(1.0), Below: new(10_001.0),
		Label: "Realisations", Help: "How many equally likely versions of the site to draw. Without it: 200 if there is a grid, and 1,000 otherwise.",
	}
	optStore = &option.Option{
		Name: "store", Group: "Simulation", Kind: option.Integer, Placeholder: "N", Advanced: true, Above: new(-1.0),
		Label: "Realisations to store", Help: "How many of the realisations to write. Without it: all for parcels and points, and 3 maps. The statistics always use all.",
	}
	optDepth = &option.Option{
		Name: "depth", Group: "Simulation", Kind: option.Number, Placeholder: "METRES", Above: new(0.0),
		Label: "Depth to dig (m)", Help: "The depth of soil to remove where a limit is exceeded, in metres whatever the coordinates' unit. Gives the volume.",
	}
	optUnitCost = &option.Option{
		Name: "unit-cost", Group: "Simulation", Kind: option.Number, Placeholder: "COST", Above: new(0.0),
		Label: "Cost per cubic metre", Help: "The cost of removing one cubic metre, in any currency. With --depth it gives the total cost.",
	}
)

var (
	outRealisation = Output{
		Name: "realisation", Kind: "raster", File: "realisation_1.tif", Styled: true,
		Label: "Realisation", Help: "One possible map of the site. Others follow as realisation_2.tif and so on.",
	}
	outParcelRealisations = Output{Name: "parcel_realisations", Kind: "table", File: "parcel_realisations.csv", Label: "Parcel realisations", Help: "A row for each parcel, a column for each realisation."}
	outPointRealisations  = Output{Name: "point_realisations", Kind: "table", File: "point_realisations.csv", Label: "Point realisations", Help: "The same for points."}
	outTotals             = Output{Name: "totals", Kind: "table", File: "totals.csv", Label: "Totals", Help: "The area, volume and cost over each limit: mean, median and 90% interval."}
	outTotalRealisations  = Output{Name: "total_realisations", Kind: "table", File: "total_realisations.csv", Label: "Totals by realisation", Help: "The area over each limit in each realisation."}
)

var simulateCommand = &Command{
	Name:    "simulate",
	Label:   "Simulate area, volume and cost",
	Summary: "Estimate the total area, volume and cost over a limit, with an interval",
	Help: "Draws many equally likely versions of the site that all agree with the samples, and measures the\n" +
		"area over each limit in every one. Their spread says how far the total, and its cost, may be off.",
	Examples: []Example{
		{"Budget for digging out half a metre of every parcel above 500", "simulate samples.csv --value zinc --parcels parcels.shp --threshold 500 --depth 0.5 --unit-cost 80 --out budget"},
		{"Find the area of 10 m cells above 500, and keep ten possible maps", "simulate samples.csv --value zinc --cell 10 --mask site.shp --threshold 500 --store 10 --out area"},
	},
	Options: slices.Concat(surveyOptions, targetOptions, []*option.Option{optRealisations, optStore, optDepth, optUnitCost},
		[]*option.Option{optTransform, optVariogram, optFit, optNeighbours}, decisionOptions, []*option.Option{optContours}, RunOptions),
	Outputs: append([]Output{
		outTotals, outTotalRealisations, outPrediction, outVariance, outExceedance, outQuantile, outRealisation, outStatus, outContours, outZone,
		outParcels, outParcelsTable, outParcelRealisations, outPoints, outPointsTable, outPointRealisations,
	}, recordOutputs...),
	run: (*run).simulate,
}

// simulation is a run of the simulate command.
type simulation struct {
	*run
	// newSimulator returns what evaluates the realisations for one goroutine.
	newSimulator func() simulator
	realisations int
	thresholds   []level
	// squareMetres is the area of one square unit of the working CRS.
	squareMetres float64
	areas        []*areas
}

// simulator sets a row of values, and a status, for each target.
type simulator interface {
	Simulate(targets []engine.Target, values []float64, status []engine.Status)
}

// simulationRecord is the command's part of run.json.
type simulationRecord struct {
	Realisations int     `json:"realisations"`
	Seed         int     `json:"seed"`
	Totals       []total `json:"totals"`
}

func (r *run) simulate() error {
	r.Values = maps.Clone(r.Values)
	r.Values[optMethod] = []string{"ked"}
	if err := r.checkSimulationOptions(); err != nil {
		return err
	}
	endReading := r.begin("read", 0, 0.05)
	_, targets, err := r.readSamplesAndTargets()
	if err != nil {
		return err
	}
	s := &simulation{run: r, thresholds: r.levels(optThreshold)}
	if err := s.plan(targets); err != nil {
		return err
	}
	endReading()

	if err := s.condition(); err != nil {
		return err
	}
	for i, target := range targets {
		switch share := 1 / float64(len(targets)-i); target := target.(type) {
		case *features:
			err = s.onFeatures(target, share)
		case *rasters:
			err = s.onCells(target, share)
		}
		if err != nil {
			return err
		}
	}
	r.explainClasses()
	s.presentTotals()
	return s.writeTotals()
}

func (r *run) checkSimulationOptions() error {
	switch {
	case r.Has(optUnitCost) && !r.Has(optDepth):
		return engine.InputErrorf("%v is the cost of a cubic metre, so it needs a volume: give %v too", optUnitCost, optDepth)
	case r.Has(optDepth) && !r.Has(optThreshold):
		return engine.InputErrorf("%v gives the volume over a limit: give %v too", optDepth, optThreshold)
	case r.Number(optDepth) > 1e4 || r.Number(optUnitCost) > 1e15:
		return engine.InputErrorf("%v or %v is too large: give metres, up to 10,000, and the cost of one cubic metre, up to 1e15", optDepth, optUnitCost)
	}
	if err := r.modelSettings().Check(); err != nil {
		return err
	}
	return r.checkGridOptions()
}

// plan settles the number of realisations and their files before the fit.
func (s *simulation) plan(targets []targetSet) error {
	_, hasGrid := targets[len(targets)-1].(*rasters)
	switch {
	case s.Has(optRealisations):
		s.realisations = s.Int(optRealisations)
	case hasGrid:
		s.realisations = gridRealisations
	default:
		s.realisations = featureRealisations
	}
	if err := (simulate.Options{Realisations: s.realisations}).Check(s.survey.Len()); err != nil {
		return fmt.Errorf("%v: %w", optRealisations, err)
	}
	if s.Int(optStore) > s.realisations {
		return engine.InputErrorf("%v is %d, but there are only %d realisations: lower it, or raise %v", optStore, s.Int(optStore), s.realisations, optRealisations)
	}
	if s.realisations < 100 {
		s.warnf("%d realisations give only rough probabilities and intervals: use 200 or more for a decision", s.realisations)
	}
	if s.Has(optDepth) && !hasGrid && s.site.parcels == nil {
		return engine.InputErrorf("points have no area, so %v gives no volume: give %v or %v too", optDepth, optParcels, optCell)
	}
	s.findUnit()
	files := []string{outTotals.File, outTotalRealisations.File}
	for _, target := range targets {
		switch target := target.(type) {
		case *features:
			if most := maxStoredValues / max(1, len(target.geometries)); s.stored(s.realisations) > most {
				return engine.InputErrorf("the table of realisations of %s would be too large: give %v %d or less", count(len(target.geometries), target.noun), optStore, most)
			}
			files = append(files, realisationsFile(target))
		case *rasters:
			if s.stored(storedRasters) > maxStoredRasters {
				return engine.InputErrorf("%v is %d: at most %d maps can be stored", optStore, s.Int(optStore), maxStoredRasters)
			}
			s.addRealisationBands(target)
			files = append(files, target.files()...)
		}
	}
	return s.out.Reserve(files...)
}

// stored returns how many realisations to write, given the usual number.
func (s *simulation) stored(usual int) int {
	if s.Has(optStore) {
		return s.Int(optStore)
	}
	return min(usual, s.realisations)
}

func (s *simulation) findUnit() {
	var known bool
	if s.squareMetres, known = s.run.squareMetres(); !known && len(s.thresholds) > 0 {
		s.warnf("the coordinates have no known unit, so areas, volumes and costs take them for metres: give %v if they are not", optCRS)
	}
}

// condition fits the model and ties the realisations to the samples.
func (s *simulation) condition() error {
	fitted, err := s.fit(s.survey)
	if err != nil {
		return err
	}
	field := fitted.Field
	if field == nil {
		return engine.InputErrorf("these samples give no variogram to simulate from: check that the values vary, or give %v", optVariogram)
	}
	defer s.begin("condition", 0, 0.05)()
	opts := simulate.Options{
		Realisations: s.realisations, Seed: uint64(s.Int(optSeed)), Kriging: field.Options, Transform: field.Transform, Rivals: field.Rivals,
	}
	s.say("Simulation", "%d realisations, seed %d", opts.Realisations, opts.Seed)
	if field.Flexible != nil {
		drawn, err := field.Flexible.Simulate(s.ctx, opts.Realisations, opts.Seed)
		s.newSimulator = func() simulator { return drawn.NewWorker() }
		return err
	}
	drawn, err := simulate.New(s.ctx, field.Samples, field.Kriging.Variogram(), opts)
	s.newSimulator = func() simulator { return drawn.NewWorker() }
	return err
}
