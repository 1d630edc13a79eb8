package variogram

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/geokrige/geokrige-gis/engine"
)

// Parse reads terms joined by "+", such as
//
//	nugget(0.05)+sph(0.55,1200,azimuth=40,ratio=0.5)
//	nugget+matern(nu=1.5)
//	nugget(0.1)+exp(0.6,80,vertical=0.7)
//
// A term's first two numbers are its sill and range. One that is left out, and
// any number written "?", is to be fitted. Case and spaces do not matter.
// Errors match [engine.ErrInput] and give the position of the fault.
func Parse(text string) (Spec, error) {
	p := parser{text: text}
	for {
		if err := p.term(); err != nil {
			return Spec{}, err
		}
		if p.accept("+") {
			continue
		}
		if p.at < len(text) {
			return Spec{}, p.errorAt(p.at, `expected "+" or the end: join terms as in nugget(0.1)+exp(1,600)`)
		}
		break
	}
	spec := Spec{p.form}
	if sill := p.form.Sill(); sill == 0 || math.IsInf(sill, 0) {
		return Spec{}, p.errorAt(0, "the sills add up to %v: give sills whose sum is finite and above 0", sill)
	}
	return spec, nil
}

type parser struct {
	text      string
	at        int
	form      Model
	hasNugget bool
}

var (
	namePattern   = regexp.MustCompile(`^[A-Za-z]+`)
	keyPattern    = regexp.MustCompile(`^[A-Za-z]+\s*=`)
	numberPattern = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?`)
)

// keysOf lists each term's arguments. The first two may go without their names.
var keysOf = map[string][]string{
	"nugget":    {"sill"},
	Exponential: {"sill", "range", "azimuth", "ratio", "vertical"},
	Spherical:   {"sill", "range", "azimuth", "ratio", "vertical"},
	Gaussian:    {"sill", "range", "azimuth", "ratio", "vertical"},
	Matern:      {"sill", "range", "nu", "azimuth", "ratio", "vertical"},
}

func (p *parser) term() error {
	start := p.skipSpace()
	name := strings.ToLower(p.take(namePattern))
	switch {
	case name == "":
		return p.errorAt(start, "expected a term: write nugget, exp, sph, gau or matern, as in nugget(0.1)+exp(1,600)")
	case keysOf[name] == nil:
		return p.errorAt(start, "%.20q is not a term: write nugget, exp, sph, gau or matern", name)
	case name == "nugget" && p.hasNugget:
		return p.errorAt(start, "a second nugget: give one, with their sum")
	case name != "nugget" && len(p.form.Terms) == maxTerms:
		return p.errorAt(start, "too many terms: give at most %d besides the nugget", maxTerms)
	}
	given, err := p.arguments(name)
	if err != nil {
		return err
	}
	value := func(key string) float64 {
		if v, ok := given[key]; ok {
			return v
		}
		return unknown
	}
	if name == "nugget" {
		p.form.Nugget, p.hasNugget = value("sill"), true
		return nil
	}
	t := Term{Shape: name, Sill: value("sill"), Range: value("range"), Vertical: given["vertical"]}
	if name == Matern {
		t.Nu = value("nu")
	}
	has := func(key string) bool { _, ok := given[key]; return ok }
	switch {
	case name == Matern && !has("nu") && !isUnknown(t.Sill+t.Range):
		return p.errorAt(start, "matern has no smoothness: add one, as in matern(0.6,250,nu=1.5)")
	case has("azimuth") != has("ratio"):
		return p.errorAt(start, "azimuth and ratio go together: give both, with ? for one to be fitted, as in azimuth=40,ratio=?")
	case given["ratio"] != 1:
		t.Azimuth, t.Ratio = given["azimuth"], given["ratio"]
	}
	p.form.Terms = append(p.form.Terms, t)
	return nil
}

// arguments reads the list in brackets, if there is one.
func (p *parser) arguments(term string) (map[string]float64, error) {
	given := map[string]float64{}
	if !p.accept("(") || p.accept(")") {
		return given, nil
	}
	keys := keysOf[term]
	for {
		start := p.skipSpace()
		key := strings.ToLower(strings.TrimSpace(strings.TrimSuffix(p.take(keyPattern), "=")))
		if key == "" {
			if len(given) >= min(2, len(keys)) {
				return nil, p.errorAt(start, "too many numbers without a name: %s takes %s, and decimals need a point, not a comma", term, usage(keys))
			}
			key = keys[len(given)]
		}
		if !slices.Contains(keys, key) {
			return nil, p.errorAt(start, "%s has no %.20q: it takes %s", term, key, usage(keys))
		}
		if _, twice := given[key]; twice {
			return nil, p.errorAt(start, "the %s is given twice: give it once, and put numbers without a name first", key)
		}
		v, err := p.number(key)
		if err != nil {
			return nil, err
		}
		given[key] = v
		if p.accept(")") {
			return given, nil
		}
		if !p.accept(",") {
			return nil, p.errorAt(p.at, `expected "," or ")": write plain numbers, without units, and close the bracket`)
		}
	}
}

func usage(keys []string) string {
	words := slices.Clone(keys)
	for i := 2; i < len(words); i++ {
		words[i] += "="
	}
	return "(" + strings.Join(words, ", ") + ")"
}

func (p *parser) number(key string) (float64, error) {
	if p.accept("?") {
		return unknown, nil
	}
	start := p.at
	v, err := strconv.ParseFloat(p.take(numberPattern), 64)
	if err != nil {
		return 0, p.errorAt(start, "expected the %s: write a finite number, or ? to have it fitted", key)
	}
	if fault := faultOf(key, v); fault != "" {
		return 0, p.errorAt(start, "%s", fault)
	}
	return v, nil
}

func (p *parser) skipSpace() int {
	p.at = len(p.text) - len(strings.TrimLeftFunc(p.text[p.at:], unicode.IsSpace))
	return p.at
}

func (p *parser) accept(mark string) bool {
	found := strings.HasPrefix(p.text[p.skipSpace():], mark)
	if found {
		p.at += len(mark)
	}
	return found
}

func (p *parser) take(pattern *regexp.Regexp) string {
	match := pattern.FindString(p.text[p.at:])
	p.at += len(match)
	return match
}

func (p *parser) errorAt(at int, format string, args ...any) error {
	return engine.InputErrorf("variogram %.200q, at character %d: %s",
		p.text, utf8.RuneCountInString(p.text[:at])+1, fmt.Sprintf(format, args...))
}
