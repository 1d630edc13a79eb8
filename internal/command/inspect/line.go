package inspect

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

// enoughToFit is the fewest samples that predict fits a variogram to.
const enoughToFit = 10

// bestToMap is the analyte with most measured values, a known one if any can be mapped, or nil.
func bestToMap(analytes []*Analyte) (best *Analyte) {
	for _, a := range analytes {
		if a.measured > 0 && (best == nil || a.Known && !best.Known || a.Known == best.Known && a.measured > best.measured) {
			best = a
		}
	}
	return best
}

func predictLine(best *Analyte) string {
	v := maps.Clone(best.options)
	for _, o := range []*option.Option{command.OptSamples, command.OptLocations} {
		if v.Has(o) {
			v[o] = []string{shorten(v.Text(o))}
		}
	}
	if !v.Has(command.OptDepths) {
		delete(v, command.OptDepthUnit)
	}
	if best.measured < enoughToFit && !v.Has(command.OptDepths) {
		v[command.OptMethod] = []string{"idw"}
	}
	words := v.Words(slices.Concat([]*option.Option{command.OptSamples, command.OptValue}, readingOptions, []*option.Option{command.OptDepths, command.OptMethod}))
	return fmt.Sprintf("%s predict %s --out %s", stage.Program, strings.Join(words, " "), option.Quote(freeFolder(best.Name)))
}

// shorten makes a path relative if it lies in the working folder.
func shorten(path string) string {
	here, _ := os.Getwd() // without it, the path stays whole
	if short, err := filepath.Rel(here, path); err == nil && filepath.IsLocal(short) && !strings.HasPrefix(short, "-") {
		return short
	}
	return path
}

// freeFolder returns a name that nothing in the working folder has.
func freeFolder(analyte string) string {
	name := output.SafeNames([]string{analyte})[0]
	for n, free := 2, name; ; n++ {
		if _, err := os.Lstat(free); err != nil {
			return free
		}
		free = fmt.Sprintf("%s-%d", name, n)
	}
}
