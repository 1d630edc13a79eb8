package number

import (
	"math"
	"testing"
)

var angles = map[string]float64{
	`74°59'24"W`: -74.99, "40° 39′ 36,0″ N": 40.66, "N 40 39.6": 40.66, "40.651 s": -40.651, "-0:07:30": -0.125,
	"5º30'e": 5.5, "12°": 12, "-74.5 W": -74.5, "12°30'0''Z": -12.5,
}

func TestParseAngle(t *testing.T) {
	for text, want := range angles {
		if got, ok := ParseAngle(text); !ok || !(math.Abs(got.Degrees-want) <= 1e-12) {
			t.Errorf("ParseAngle(%q) = %+v, %v; want %v", text, got, ok, want)
		}
	}
	for _, text := range []string{"", "N", "5°60'", "5.5°30'", "91 N", "5°12'O", "-5 E", "N 5 S", "500034 E", "1 2 3 4"} {
		if got, ok := ParseAngle(text); ok {
			t.Errorf("ParseAngle(%q) = %+v, want a refusal", text, got)
		}
	}
}

func FuzzParseAngle(f *testing.F) {
	for text := range angles {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		angle, _ := ParseAngle(text)
		negative := angle.Hemisphere == 'S' || angle.Hemisphere == 'W'
		if !(math.Abs(angle.Degrees) <= 360) || angle.Hemisphere != 0 && angle.Degrees != 0 && negative != (angle.Degrees < 0) {
			t.Fatalf("ParseAngle(%q) = %+v", text, angle)
		}
	})
}
