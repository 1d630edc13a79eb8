package number

import (
	"regexp"
	"strconv"
	"strings"
)

// Angle is a longitude or a latitude.
type Angle struct {
	Degrees    float64 // negative in the west and the south
	Hemisphere byte    // 'N', 'S', 'E', 'W', or 0 if none is given
	HasSymbol  bool    // a degree sign shows that it is no length
}

const anglePart = `(\d{1,3}(?:[.,]\d+)?)`

var (
	angleSigns = strings.NewReplacer("º", "°", "˚", "°", "′′", `"`, "’’", `"`, "''", `"`, "″", `"`, "”", `"`, "′", "'", "’", "'", "´", "'", "−", "-", "\u00a0", " ")
	// O is left out: it is east in German and Dutch, and west in French and Spanish.
	angleText = regexp.MustCompile(`^([NSEWZ]?) *([-+]?)` + anglePart +
		`(?: *°|(?: *[°:] *| +)` + anglePart + `(?: *'|(?: *[':] *| +)` + anglePart + `(?: *")?)?)? *([NSEWZ]?)$`)
)

// ParseAngle reads degrees with minutes, seconds or a hemisphere, such as
// 74°59'58.5"W, N 40 39.08 and -0:07:39.
func ParseAngle(text string) (angle Angle, ok bool) {
	const longest = 64
	if len(text) > longest {
		return Angle{}, false
	}
	text = strings.ToUpper(strings.TrimSpace(angleSigns.Replace(text)))
	match := angleText.FindStringSubmatch(text)
	if match == nil {
		return Angle{}, false
	}
	parts, divisor := match[3:6], 1.0
	for i, part := range parts {
		if part == "" {
			break
		}
		value, err := strconv.ParseFloat(strings.Replace(part, ",", ".", 1), 64)
		if err != nil || i > 0 && (value >= 60 || !allDigits(parts[i-1])) {
			return Angle{}, false
		}
		angle.Degrees += value / divisor
		divisor *= 60
	}
	hemisphere := strings.Replace(match[1]+match[6], "Z", "S", 1) // zuid
	negative, largest := hemisphere == "S" || hemisphere == "W", 360.0
	if hemisphere != "" {
		if len(hemisphere) > 1 || match[2] == "-" && !negative || match[2] == "+" && negative {
			return Angle{}, false
		}
		if angle.Hemisphere = hemisphere[0]; hemisphere == "N" || hemisphere == "S" {
			largest = 90
		}
	}
	if angle.Degrees > largest {
		return Angle{}, false
	}
	if negative || match[2] == "-" {
		angle.Degrees = -angle.Degrees
	}
	angle.HasSymbol = strings.Contains(text, "°")
	return angle, true
}

// IsAngle reports whether text is an angle with a degree sign.
func IsAngle(text string) bool {
	if !strings.ContainsAny(text, "°º˚") {
		return false
	}
	_, ok := ParseAngle(text)
	return ok
}
