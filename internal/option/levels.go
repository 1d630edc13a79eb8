package option

import "github.com/geokrige/geokrige-gis/internal/level"

// Levels returns the numbers of an option that repeats.
func (v Values) Levels(o *Option) (levels []level.Level) {
	for _, text := range v[o] {
		value, _ := ParseNumber(text)
		levels = append(levels, level.Level{Text: text, Value: value})
	}
	return levels
}
