package model

import (
	"math"
	"strings"
	"testing"
)

// With the declaration taken away, exactly the methods that made it are refused.
func TestCruderBlocksAreDeclaredOrRefused(t *testing.T) {
	s := field(8, 50, math.Exp)
	for _, method := range Methods() {
		if method.Name == "auto" {
			continue // it fits the other entries
		}
		settings, err := Options{Method: method.Name, Transform: "log", Variogram: "nugget(0.2)+exp(0.8,100)", WindowOptions: WindowOptions{Window: "40", Power: "1"}}.Parse()
		if err != nil {
			t.Fatal(err)
		}
		m, err := Fit(t.Context(), s, settings)
		if err != nil {
			t.Fatal(err)
		}
		if said := m.Fallbacks()["shared_error"] == 1; said != method.sharedError {
			t.Errorf("%s has the fallbacks %v", method.Name, m.Fallbacks())
		}
		if method.sharedError {
			method.sharedError, settings.Method = false, &method
			if _, err := Fit(t.Context(), s, settings); err == nil || !strings.Contains(err.Error(), "lacks Inside") {
				t.Errorf("%s, undeclared, gave the error %v", method.Name, err)
			}
		}
	}
}
