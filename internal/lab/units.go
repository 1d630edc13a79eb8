package lab

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// unit is a power of ten of a kind of quantity.
type unit struct {
	// kind is "" for none. Units of one kind convert. One that is not known is a kind of its own.
	kind  string
	power int
	// text is the usual spelling.
	text  string
	known bool
}

var (
	masses  = map[string]int{"kg": 3, "g": 0, "mg": -3, "ug": -6, "mcg": -6, "ng": -9, "pg": -12, "100g": 2, "t": 6}
	volumes = map[string]int{"l": 0, "dm3": 0, "ml": -3, "m3": 3}
	shares  = map[string]int{"%": -2, "wt%": -2, "m%": -2, "ma%": -2, "gew%": -2, "pct": -2, "percent": -2, "ppm": -6, "ppb": -9}

	dry       = regexp.MustCompile(`\b(dry ?(wt|weight|matter|basis)?|d ?w|d ?m|d ?s|t ?[smr]|m ?s|m m|w w?/w)\b`)
	wet       = regexp.MustCompile(`\b(wet ?(wt|weight|basis)?|ww|fw|f ?[sm]|os)\b`)
	quotient  = regexp.MustCompile(`^(kg|g|mg|ug|mcg|ng|pg) ?(?:/|per)? ?(kg|100 ?g|g|mg|t|l|ml|dm3|m3)(?: 1)?$`)
	unitSigns = strings.NewReplacer("μ", "u", ".", " ", "_", " ", "-", " ", "−", " ", "(", " ", ")", " ", "[", " ", "]", " ", ",", " ", "·", " ")
)

func parseUnit(text string) unit {
	text = strings.TrimSpace(text)
	plain := unitSigns.Replace(strings.ToLower(norm.NFKC.String(text)))
	basis := ""
	if wet.MatchString(plain) {
		basis, plain = " wet", wet.ReplaceAllString(plain, "")
	}
	plain = strings.Join(strings.Fields(dry.ReplaceAllString(plain, "")), " ")
	if power, isShare := shares[strings.ReplaceAll(plain, " ", "")]; isShare {
		spelt := "%"
		if power != -2 {
			spelt = strings.ReplaceAll(plain, " ", "")
		}
		return unit{"mass" + basis, power, spelt + basis, true}
	}
	parts := quotient.FindStringSubmatch(plain)
	if parts == nil {
		return unit{kind: strings.ToLower(text), text: text}
	}
	above, below := parts[1], strings.ReplaceAll(parts[2], " ", "")
	spelt := strings.NewReplacer("ug", "µg", "mcg", "µg").Replace(above) + "/" + below + basis
	if power, isVolume := volumes[below]; isVolume {
		return unit{"volume" + basis, masses[above] - power, spelt, true}
	}
	return unit{"mass" + basis, masses[above] - masses[below], spelt, true}
}

// convert moves the decimal point, so that 19500 µg/kg is the very number 19.5 mg/kg.
func (u unit) convert(value float64, to unit) float64 {
	if u.power == to.power || math.IsNaN(value) || math.IsInf(value, 0) {
		return value
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(value, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)
	value, _ = strconv.ParseFloat(mantissa+"e"+strconv.Itoa(power+u.power-to.power), 64)
	return value
}

// Convert returns a value in another unit, and whether the two are of one kind.
func Convert(value float64, from, to string) (float64, bool) {
	a, b := parseUnit(from), parseUnit(to)
	return a.convert(value, b), a.kind == b.kind
}

// splitHeading parts "Pb (mg/kg)" or "Pb_ppm" into the name and a known unit.
func splitHeading(heading string) (name string, u unit) {
	for i, r := range heading[:min(len(heading), 120)] {
		if i > 0 && strings.ContainsRune(" _([,.", r) {
			if u := parseUnit(heading[i:]); u.known {
				return strings.TrimRight(heading[:i], " _,"), u
			}
		}
	}
	return heading, unit{}
}
