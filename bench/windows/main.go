// Command windows measures moving-window kriging. It prints the tables that
// docs/accuracy.md sums up.
//
//	GEOKRIGE_REFERENCE_DATA=DIR go run ./bench/windows accuracy
//	go run ./bench/windows simulated
//	go run ./bench/windows speed
//	go run ./bench/windows lattice
package main

import (
	"context"
	"fmt"
	"os"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/model"
)

func main() {
	studies := map[string]func(context.Context) error{"accuracy": accuracy, "simulated": simulated, "speed": speed, "lattice": lattice}
	if len(os.Args) != 2 || studies[os.Args[1]] == nil {
		fmt.Fprintln(os.Stderr, "usage: windows accuracy|simulated|speed|lattice")
		os.Exit(2)
	}
	if err := studies[os.Args[1]](context.Background()); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func predict(m *model.Model, targets []engine.Target) []engine.Prediction {
	out := make([]engine.Prediction, len(targets))
	m.For(false).Predictor.NewWorker().Predict(targets, out)
	return out
}

// chosen returns the window or the power that a model chose, or its Box-Cox power.
func chosen(m *model.Model) string {
	for _, c := range m.Choices {
		if c.What == "window" || c.What == "gwv-power" {
			return c.Value
		}
	}
	if m.Transform == "boxcox" {
		return fmt.Sprint(m.Lambda)
	}
	return ""
}
