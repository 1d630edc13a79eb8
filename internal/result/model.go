package result

import (
	"math"

	"github.com/geokrige/geokrige-gis/internal/model"
)

// Model is the account of a fit.
type Model struct {
	Variogram    string          `json:"variogram"`
	Transform    model.Transform `json:"transform"`
	Lambda       float64         `json:"lambda"`
	Shift        float64         `json:"shift"`
	Coefficients []Coefficient   `json:"coefficients"`
	// League is set by --method auto.
	League       []model.Standing `json:"-"`
	WhyVariogram string           `json:"-"`
}

// Coefficient is a term of the trend.
type Coefficient struct {
	Name          string  `json:"name"`
	Value         float64 `json:"value"`
	StandardError float64 `json:"standard_error,omitempty"`
}

// ModelOf returns the account of a fitted model.
func ModelOf(m *model.Model) Model {
	account := Model{Variogram: m.Variogram, Transform: m.Transform, Lambda: m.Lambda, Shift: m.Shift, League: m.League, WhyVariogram: m.WhyVariogram}
	for _, c := range m.Coefficients {
		if math.IsNaN(c.Value) {
			continue // a term that was dropped
		}
		if !(c.StandardError < math.Inf(1)) {
			c.StandardError = 0
		}
		account.Coefficients = append(account.Coefficients, Coefficient(c))
	}
	return account
}

// standing is a row of run.json's league. A score that does not exist is null.
type standing struct {
	Candidate     string   `json:"candidate"`
	Chosen        bool     `json:"chosen"`
	PassedOver    string   `json:"passed_over,omitempty"`
	CRPS          *float64 `json:"crps"`
	Behind        *float64 `json:"behind"`
	StandardError *float64 `json:"behind_standard_error"`
	RMSPE         *float64 `json:"rmspe"`
	G             *float64 `json:"g_stat"`
}

func newStanding(s model.Standing) standing {
	score := func(v float64) *float64 {
		if s.PassedOver != "" || !(math.Abs(v) < math.Inf(1)) {
			return nil
		}
		return &v
	}
	return standing{s.Name, s.Chosen, s.PassedOver, score(s.Scores.CRPS), score(s.Behind), score(s.StandardError), score(s.Scores.RMSPE), score(s.Scores.G)}
}
