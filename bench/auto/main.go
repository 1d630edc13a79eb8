// Command auto scores --method auto on the SIC97 and SIC2004 surveys, beside the
// default method and R's automap, and prints a Markdown table. With -samples it
// fits one simulated site instead, for timing.
package main

import (
	"context"
	"encoding/csv"
	"errors"
	"flag"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/bench/internal/fit"
	"github.com/geokrige/geokrige-gis/bench/internal/synthetic"
	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/validate"
	"github.com/geokrige/geokrige-gis/internal/model"
)

// splits carry the relative RMSE of automap 1.1-20's autoKrige, with its defaults.
var splits = []struct {
	survey, train, test string
	automap             float64
}{
	{"sic97", "small", "large", 0.560}, {"sic97", "large", "small", 0.468},
	{"sic2004", "small", "large", 0.623}, {"sic2004", "large", "small", 0.568},
}

func main() {
	samples := flag.Int("samples", 0, "fit so many simulated samples, and print the league")
	methods := flag.String("beside", "ked", "the method to score beside auto")
	flag.Parse()
	var err error
	if *samples > 0 {
		err = simulated(*samples)
	} else {
		err = compare(os.Getenv("GEOKRIGE_REFERENCE_DATA"), *methods)
	}
	if err != nil {
		log.Fatal(err)
	}
}

func simulated(n int) error {
	rng := rand.New(rand.NewPCG(1, 1))
	site := synthetic.NewGenerator(synthetic.Exponential(0.1, 0.6, 100), math.Exp).Draw(rng)
	m, err := fit.With(context.Background(), site.Survey(rng, n), model.Options{Method: "auto"})
	if err != nil {
		return err
	}
	for _, s := range m.League {
		fmt.Printf("%-40s %.4f %+.4f ± %.4f %v %s\n", s.Name, s.Scores.CRPS, s.Behind, s.StandardError, s.Chosen, s.PassedOver)
	}
	return nil
}

func compare(folder, beside string) error {
	if folder == "" {
		return errors.New("set GEOKRIGE_REFERENCE_DATA to the folder of reference data")
	}
	fmt.Printf("| Survey | Fitted to | `auto` chose | relRMSE | `%[1]s` | automap | G | `%[1]s`'s G |\n|---|--:|---|--:|--:|--:|--:|--:|\n", beside)
	var ours, theirs, automap, ourG, theirG []float64
	for _, s := range splits {
		train, err := read(filepath.Join(folder, s.survey, s.train+".csv"))
		if err != nil {
			return err
		}
		test, err := read(filepath.Join(folder, s.survey, s.test+".csv"))
		if err != nil {
			return err
		}
		m, a, err := score("auto", train, test)
		if err != nil {
			return err
		}
		_, b, err := score(beside, train, test)
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %d | %s | %.3f | %.3f | %.3f | %.3f | %.3f |\n", s.survey, train.Len(), m.Choices[0].Value, a.RelativeRMSE, b.RelativeRMSE, s.automap, a.G, b.G)
		ours, theirs, automap = append(ours, a.RelativeRMSE), append(theirs, b.RelativeRMSE), append(automap, s.automap)
		ourG, theirG = append(ourG, a.G), append(theirG, b.G)
	}
	fmt.Printf("| Mean | | | %.4f | %.4f | %.4f | %.3f | %.3f |\n",
		stat.GeometricMean(ours, nil), stat.GeometricMean(theirs, nil), stat.GeometricMean(automap, nil), stat.Mean(ourG, nil), stat.Mean(theirG, nil))
	return nil
}

func score(method string, train, test engine.Samples) (*model.Model, validate.Scores, error) {
	m, err := fit.With(context.Background(), train, model.Options{Method: method, Seed: 1})
	if err != nil {
		return nil, validate.Scores{}, err
	}
	targets, predictions := make([]engine.Target, test.Len()), make([]engine.Prediction, test.Len())
	for i := range targets {
		targets[i].Support = engine.Point(test.X[i], test.Y[i])
	}
	m.For(false).Predictor.NewWorker().Predict(targets, predictions)
	cases, mean := validate.Cases(test, predictions), stat.Mean(train.Z, nil)
	for i := range cases {
		cases[i].Baseline = mean
	}
	return m, validate.Score(cases), nil
}

// read takes x, y and the value from the columns after the first.
func read(path string) (s engine.Samples, err error) {
	file, err := os.Open(path)
	if err != nil {
		return s, err
	}
	rows, err := csv.NewReader(file).ReadAll()
	if err := errors.Join(err, file.Close()); err != nil {
		return s, err
	}
	for _, row := range rows[1:] {
		for k, column := range []*[]float64{&s.X, &s.Y, &s.Z} {
			v, err := strconv.ParseFloat(row[k+1], 64)
			if err != nil {
				return s, fmt.Errorf("%s: %w", path, err)
			}
			*column = append(*column, v)
		}
	}
	return s, nil
}
