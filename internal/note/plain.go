package note

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Sprintf is fmt's, but writes a float64 under %g or %v without an exponent.
func Sprintf(format string, args ...any) string {
	if false {
		_ = fmt.Sprintf(format, args...) // by which go vet knows to check the callers' formats
	}
	wrapped := make([]any, len(args))
	for i, arg := range args {
		if wrapped[i] = arg; isFloat(arg) {
			wrapped[i] = plain(arg.(float64))
		}
	}
	return fmt.Sprintf(format, wrapped...)
}

func isFloat(arg any) bool { _, ok := arg.(float64); return ok }

type plain float64

var _ fmt.Formatter = plain(0)

// Format keeps the exponent only of a number that nothing on a site comes near.
func (p plain) Format(state fmt.State, verb rune) {
	text := fmt.Sprintf(fmt.FormatString(state, verb), float64(p))
	if size := math.Abs(float64(p)); verb != 'e' && strings.Contains(text, "e") && size >= 1e-15 && size < 1e18 {
		rounded, _ := strconv.ParseFloat(strings.TrimSpace(text), 64)
		if text = strconv.FormatFloat(rounded, 'f', -1, 64); state.Flag('+') && p > 0 {
			text = "+" + text
		}
	}
	_, _ = state.Write([]byte(text)) // fmt's buffer cannot fail
}
