package drift

import (
	"slices"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

func TestExcursions(t *testing.T) {
	trend := &Trend{Covariates: []engine.Covariate{{Name: "x"}, {Name: "river"}}, spans: []span{{1, 10, 20, false}}}
	split := func(share, value float64) engine.Target {
		return engine.Target{Covariates: []float64{1e9, share*value + (1-share)*15}, Pieces: []engine.Piece{
			{Share: 1 - share, Covariates: []float64{1e9, 15}}, {Share: share, Covariates: []float64{1e9, value}},
		}}
	}
	for name, c := range map[string]struct {
		target engine.Target
		want   []Excursion
	}{
		"a little beyond":  {engine.Target{Covariates: []float64{1e9, 25}}, nil},
		"below":            {engine.Target{Covariates: []float64{0, 4}}, []Excursion{{"river", 4, 10, 20, false, false}}},
		"a tenth":          {split(0.1, 26), []Excursion{{"river", 26, 10, 20, true, false}}},
		"a speck":          {split(0.01, 26), nil},
		"an extreme speck": {split(0.01, 200), []Excursion{{"river", 200, 10, 20, true, false}}},
	} {
		if got := trend.Excursions(nil, &c.target); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}
