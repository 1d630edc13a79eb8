package command

import (
	"path/filepath"
	"slices"
	"strings"
	"unicode"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// mostLevels bounds the work, and is far more than a map can show.
const mostLevels = 200

// SpellOutContours turns a --contours that no value follows into --contours=auto.
func SpellOutContours(args []string) []string {
	args = slices.Clone(args)
	for i, arg := range args {
		if arg == "--" {
			break
		}
		if arg == OptContours.String() && (i+1 == len(args) || strings.HasPrefix(args[i+1], "--") || isSamplesFile(args[i+1])) {
			args[i] += "=auto"
		}
	}
	return args
}

// isSamplesFile tells a file from levels, which never end in an extension of letters.
func isSamplesFile(arg string) bool {
	extension := strings.TrimPrefix(filepath.Ext(arg), ".")
	return extension != "" && !strings.ContainsFunc(extension, func(r rune) bool { return !unicode.IsLetter(r) })
}

func contourLevels(lists []string) (*target.ContourLevels, error) {
	levels := new(target.ContourLevels)
	for _, typed := range lists {
		for text := range strings.SplitSeq(typed, ",") {
			text = strings.TrimSpace(text)
			switch value, ok := option.ParseNumber(text); {
			case ok:
				levels.Given = append(levels.Given, value)
			case strings.EqualFold(text, "auto"):
				levels.Auto = true
			default:
				return nil, engine.InputErrorf("%v is %q: give auto, or levels such as 100,200,500, with a dot for decimals", OptContours, typed)
			}
		}
	}
	if len(levels.Given) > mostLevels {
		return nil, engine.InputErrorf("%v has %d levels: give at most %d", OptContours, len(levels.Given), mostLevels)
	}
	return levels, nil
}
