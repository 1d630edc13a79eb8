package drift

import (
	"fmt"
	"slices"
	"strings"
	"sync"
)

// mostNamed bounds the classes that one warning names.
const mostNamed = 10

// unknownValues collects the classes that readers met in a raster, and that no
// sample has. It keeps the lowest, so that the order of reading does not matter.
type unknownValues struct {
	mutex  sync.Mutex
	lowest []float64
}

func (u *unknownValues) add(v float64) {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if i, found := slices.BinarySearch(u.lowest, v); !found && i <= mostNamed {
		u.lowest = slices.Insert(u.lowest, i, v)[:min(len(u.lowest), mostNamed)+1]
	}
}

// UnknownClasses returns a warning for each raster factor in which readers have
// met classes that no sample has, on or near their targets.
func (t *Trend) UnknownClasses() (warnings []string) {
	for _, source := range t.sources {
		var names []string
		source.unknown.mutex.Lock()
		for _, v := range source.unknown.lowest {
			names = append(names, class{number: v}.String())
		}
		source.unknown.mutex.Unlock()
		warnings = append(warnings, source.warnOfClasses(names)...)
	}
	return warnings
}

// unknownClasses returns a warning that names a field's classes that no sample has, if there are any.
func unknownClasses(source *termSource, labels []string, levels []float64) []string {
	var names []string
	for row, level := range levels {
		if level == unknownClass && len(names) <= mostNamed && !slices.Contains(names, labels[row]) {
			names = append(names, labels[row])
		}
	}
	return source.warnOfClasses(names)
}

func (s *termSource) warnOfClasses(names []string) []string {
	if len(names) == 0 {
		return nil
	}
	if len(names) > mostNamed {
		names = append(names[:mostNamed], "...")
	}
	return []string{fmt.Sprintf("no sample has these classes of %s: %s; merge each with a similar class, or sample it", s.Name, strings.Join(names, ", "))}
}
