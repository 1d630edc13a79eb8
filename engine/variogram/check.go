package variogram

import (
	"cmp"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
)

const (
	maxTerms = 8
	// maxNu is far past the smoothness at which a Matérn looks Gaussian.
	maxNu = 100
)

// Check returns an error, matching [engine.ErrInput], unless m is a valid
// covariance with a variance above 0.
func (m Model) Check() error {
	fault := faultOf("nugget", m.Nugget)
	for i := 0; i < len(m.Terms) && fault == ""; i++ {
		fault = m.Terms[i].fault()
	}
	if sill := m.Sill(); fault == "" && (sill == 0 || math.IsInf(sill, 0)) {
		fault = fmt.Sprintf("the sills add up to %v: give sills whose sum is finite and above 0", sill)
	}
	for i := 0; i < len(m.Secondary) && fault == ""; i++ {
		fault = m.Secondary[i].fault(m)
	}
	if s := m.Swell; s != nil && !s.suits(m) {
		fault = "the swell needs increasing depths, and a finite factor at each for no more terms than there are"
	}
	if fault == "" && len(m.Terms) > maxTerms*(1+len(m.Secondary)) {
		fault = fmt.Sprintf("too many terms: give at most %d besides the nugget", maxTerms)
	}
	if fault != "" {
		return engine.InputErrorf("variogram %.200q: %s", m, fault)
	}
	return nil
}

func (t Term) fault() string {
	if keysOf[t.Shape] == nil || t.Shape == "nugget" {
		return fmt.Sprintf("%q is not a shape: use exp, sph, gau or matern", t.Shape)
	}
	values := map[string]float64{"sill": t.Sill, "range": t.Range, "nu": t.Nu, "azimuth": t.Azimuth, "ratio": t.Ratio, "vertical": cmp.Or(t.Vertical, 1)}
	if t.Ratio == 0 {
		values["ratio"] = 1
	}
	for _, key := range keysOf[t.Shape] {
		if fault := faultOf(key, values[key]); fault != "" {
			return fault
		}
	}
	return ""
}

func (s Secondary) fault(m Model) string {
	switch sill := s.Nugget + floats.Dot(s.Loadings, s.Loadings); {
	case len(s.Loadings) != len(m.Terms):
		return fmt.Sprintf("a secondary variable has %d loadings for %d terms", len(s.Loadings), len(m.Terms))
	case !(sill > 0 && sill < math.Inf(1) && s.Nugget >= 0):
		return "the sills of a secondary variable must be finite, and add up to more than 0"
	case !(s.CrossNugget*s.CrossNugget <= (1+1e-12)*s.Nugget*m.Nugget):
		return "a cross nugget exceeds the geometric mean of the two nuggets"
	}
	return ""
}

func (s *Swell) suits(m Model) bool {
	ok := len(s.Depths) > 0 && len(s.Factors) <= len(m.Terms)
	for k := 1; k < len(s.Depths); k++ {
		ok = ok && s.Depths[k] > s.Depths[k-1]
	}
	for _, factors := range s.Factors {
		ok = ok && len(factors) == len(s.Depths) && floats.Norm(factors, 1) < math.Inf(1)
	}
	return ok
}

// faultOf says what is wrong with a number of a model, or returns "".
func faultOf(key string, v float64) string {
	var rule string
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		rule = "a finite number"
	case (key == "sill" || key == "nugget") && v < 0:
		rule = "0 or more, being a variance"
	case key == "range" && v <= 0:
		rule = "above 0, in the unit of the coordinates"
	case key == "range" && (v < 1e-100 || v > 1e100):
		rule = "between 1e-100 and 1e100"
	case key == "vertical" && (v < 1e-6 || v > 1e100):
		rule = "above 0, in metres of depth: leave it out for a term that is the same all the way down"
	case key == "nu" && (v <= 0 || v > maxNu):
		rule = fmt.Sprintf("above 0 and at most %d (for a smoother field use gau)", maxNu)
	case key == "ratio" && (v < 1e-6 || v > 1):
		rule = "the minor range over the major one, from 0.000001 to 1, with azimuth along the major axis"
	default:
		return ""
	}
	return fmt.Sprintf("the %s is %v: it must be %s", key, v, rule)
}
