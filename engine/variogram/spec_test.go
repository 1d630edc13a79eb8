package variogram

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
)

func spec(t testing.TB, text string) Spec {
	t.Helper()
	s, err := Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func model(t testing.TB, text string) Model {
	t.Helper()
	m, ok := spec(t, text).Model()
	if !ok {
		t.Fatalf("%s has unknown numbers", text)
	}
	return m
}

var spellings = map[string]string{
	"nugget(0.05)+sph(0.55,1200,azimuth=40,ratio=0.5)": "nugget(0.05)+sph(0.55,1200,azimuth=40,ratio=0.5)",
	"Exp ( range = 1e+3 , sill=.5 ) + NUGGET( 1 )":     "nugget(1)+exp(0.5,1000)",
	"matern(0.6,250,nu=1)+gau(1e-9,1e20)":              "matern(0.6,250,nu=1)+gau(1e-09,1e20)",
	"nugget(0)+exp(1,2,azimuth=9,ratio=1)":             "exp(1,2)",
	"nugget()+exp+sph(range=900)":                      "nugget+exp+sph(?,900)",
	"nugget(0.1)+matern(nu=1.5)":                       "nugget(0.1)+matern(nu=1.5)",
	"matern+exp(2,azimuth=-30,ratio=?)":                "matern(nu=?)+exp(2,?,azimuth=-30,ratio=?)",
	"nugget":                                           "nugget",
}

var faults = map[string]string{
	"":                                "character 1: expected a term",
	"nugget+":                         "character 8: expected a term",
	"nugget+spherical(1,2)":           `character 8: "spherical" is not a term`,
	"exp(1,2)sph":                     `character 9: expected "+"`,
	"exp(1,200m)":                     "without units",
	"exp(1,2":                         "close the bracket",
	"exp(0,5,300)":                    "decimals need a point",
	"exp(-1,2)":                       "character 5: the sill is -1",
	"exp(1,0)":                        "the range is 0",
	"exp(1,1e999)":                    "finite number",
	"exp(NaN,1)":                      "finite number",
	"exp(1,2,nu=1)":                   `exp has no "nu"`,
	"exp(1,sill=2)":                   "given twice",
	"matern(1,2)":                     "no smoothness",
	"matern(1,2,nu=0)":                "the nu is 0",
	"exp(1,2,azimuth=40)":             "go together",
	"exp(1,2,azimuth=4,ratio=2)":      "minor range over the major",
	"nugget+nugget":                   "second nugget",
	"nugget(0)+exp(0,1)":              "add up to 0",
	strings.Repeat("exp+", 8) + "exp": "too many terms",
}

func TestParse(t *testing.T) {
	want := Model{Nugget: 0.05, Terms: []Term{{Shape: Spherical, Sill: 0.55, Range: 1200, Azimuth: 40, Ratio: 0.5}}}
	if got := model(t, "nugget(0.05)+sph(0.55,1200,azimuth=40,ratio=0.5)"); !reflect.DeepEqual(got, want) {
		t.Errorf("got %#v", got)
	}
	for text, want := range spellings {
		if got := spec(t, text).String(); got != want {
			t.Errorf("%q reads as %q, want %q", text, got, want)
		}
	}
	for text, want := range faults {
		if _, err := Parse(text); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
	if s := spec(t, "nugget+exp(range=5)"); s.HasSills() || !spec(t, "nugget(1)+exp").HasSills() {
		t.Error("HasSills is wrong")
	} else if _, ok := s.Model(); ok {
		t.Error("a form passes for a model")
	}
}

func FuzzParse(f *testing.F) {
	for _, seeds := range []map[string]string{spellings, faults} {
		for text := range seeds {
			f.Add(text)
		}
	}
	f.Add(Model{Nugget: 1.0 / 3, Terms: []Term{{Matern, math.Pi * 1e-9, math.E * 1e7, math.Sqrt2, 179.99999999999997, 0.1, 0.3}}}.String())
	f.Fuzz(func(t *testing.T, text string) {
		s, err := Parse(text)
		if err != nil {
			if !errors.Is(err, engine.ErrInput) {
				t.Fatal(err)
			}
			return
		}
		if again := spec(t, s.String()); again.String() != s.String() {
			t.Fatalf("%s became %s", s, again)
		}
		if m, ok := s.Model(); ok && (m.Check() != nil || !reflect.DeepEqual(model(t, m.String()), m)) {
			t.Fatalf("%#v is invalid (%v) or does not survive printing", m, m.Check())
		}
	})
}

func TestCheckRefuses(t *testing.T) {
	for _, m := range []Model{
		{}, {Nugget: -1}, {Nugget: math.NaN()},
		{Nugget: 1, Terms: []Term{{Shape: "lin", Sill: 1, Range: 1}}},
		{Nugget: 1, Terms: []Term{{Shape: Matern, Sill: 1, Range: 1}}},
		{Nugget: 1, Terms: []Term{{Shape: Exponential, Sill: 1}}},
		{Nugget: 1, Terms: []Term{{Shape: Exponential, Sill: 1, Range: 1, Ratio: 2}}},
	} {
		if !errors.Is(m.Check(), engine.ErrInput) {
			t.Errorf("%#v passes", m)
		}
	}
}

func TestFormulas(t *testing.T) {
	m := model(t, "nugget(1)+exp(2,100,azimuth=30,ratio=0.5)")
	sin, cos := math.Sincos(math.Pi / 6)
	near(t, "at no distance", m.Covariance(0, 0), 3, 0)
	near(t, "along the major axis", m.Covariance(100*sin, 100*cos), 2/math.E, 1e-9)
	near(t, "along the minor axis", m.Semivariance(50*cos, -50*sin), 3-2/math.E, 1e-9)
	for text, want := range map[string]float64{
		"exp(1,10)": 10 * math.Log(20), "gau(1,10)": 10 * math.Sqrt(math.Log(20)), "sph(1,10)+exp(0,99)": 10,
		"matern(1,10,nu=1.5)": 47.438645, "nugget(1)": 0,
	} {
		near(t, text, model(t, text).PracticalRange(), want, 1e-7)
	}
}
