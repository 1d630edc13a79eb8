package model

import (
	"context"
	"errors"

	"github.com/geokrige/geokrige-gis/engine"
)

// Model is a fitted method, with the account of how it was fitted.
type Model struct {
	// Variogram is a SPEC on the transformed scale, or "" for a method without one.
	Variogram string
	// Transform is "none", "log" or "boxcox".
	Transform string
	// Lambda and Shift complete the transform: ((z + Shift)^Lambda − 1) / Lambda.
	Lambda, Shift float64
	// Coefficients are those of the trend, the intercept first.
	Coefficients []Coefficient
	Choices      []Choice
	Warnings     []string

	// cells serves cells and points.
	cells, parcels fitted
}

type fitted struct {
	method    string
	predictor engine.Predictor
}

// Coefficient is one fitted term of the trend, on the transformed scale.
type Coefficient struct {
	Name  string
	Value float64
	// StandardError is 0 where the method gives none.
	StandardError float64
}

// Choice is a decision that the program made for the user.
type Choice struct{ What, Value, Why string }

// Method is an entry of the method table.
type Method struct{ Name, Help string }

// Methods lists what --method accepts.
func Methods() []Method {
	return []Method{{Name: "ked"}, {Name: "ck"}, {Name: "ok"}, {Name: "sk"}, {Name: "uk"}, {Name: "gls"}, {Name: "mlr"}, {Name: "gwr"}, {Name: "hgwr"}}
}

// Fit fits the method of the settings to samples at distinct places.
func Fit(ctx context.Context, samples engine.Samples, s Settings) (*Model, error) {
	return nil, errors.New("no method can be fitted yet")
}

// Predictor returns the predictor, in the user's units, for parcels or else
// for cells and points.
func (m *Model) Predictor(parcels bool) engine.Predictor { return m.on(parcels).predictor }

// MethodName names the method behind Predictor.
func (m *Model) MethodName(parcels bool) string { return m.on(parcels).method }

func (m *Model) on(parcels bool) fitted {
	if parcels {
		return m.parcels
	}
	return m.cells
}
