package job

import (
	"cmp"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// nearLevels is how many folders above the result's an input may branch off, and still be near it.
const nearLevels = 2

// relative returns the path to an input from a subfolder of the result, if it lies so
// near that the two would be sent on together. It has slashes, which every system reads.
func (j Job) relative(input, subfolder string) (path string, near bool) {
	result := cmp.Or(j.Destination, j.Out())
	home, _ := os.UserHomeDir()
	for level, dir := 0, result; level <= nearLevels && dir != filepath.Dir(dir); level, dir = level+1, filepath.Dir(dir) {
		if holds(dir, input) {
			path, err := filepath.Rel(filepath.Join(result, subfolder), input)
			// A path that comes down through the home folder would give its name away.
			if path = filepath.ToSlash(path); err != nil || holds(dir, home) && holds(home, input) {
				return "", false
			} else if !strings.HasPrefix(path, "../") {
				return "./" + path, true
			}
			return path, true
		}
		// Above a link, ".." depends on the way that one came.
		if info, err := os.Lstat(dir); err == nil && info.Mode()&(fs.ModeSymlink|fs.ModeIrregular) != 0 {
			break
		}
	}
	return "", false
}

func holds(dir, path string) bool {
	rest, err := filepath.Rel(dir, path)
	return err == nil && rest != "." && filepath.IsLocal(rest)
}

// text returns the job as a file for a subfolder of the result, with out as its output folder.
func (j Job) text(subfolder, out string) []byte {
	values := maps.Clone(j.Values)
	values[command.OptOut] = []string{out}
	for _, file := range j.Values.Inputs(j.Command.Options) {
		short, near := j.relative(file.Path, subfolder)
		values[file.Option] = slices.Clone(values[file.Option])
		for i, value := range values[file.Option] {
			if path, layer := file.Option.SplitLayer(value); near && path == file.Path {
				values[file.Option][i] = short + layer
			}
		}
	}
	return option.FormatJob(j.Command.Name, j.Command.Options, values)
}

// shortener gives, in a report's text, the near files their path from its
// subfolder, and the others only their name. It also says whether there are others.
func (j Job) shortener(subfolder string) (shorten *strings.Replacer, anyFar bool) {
	shown := map[string]string{}
	for _, file := range j.Values.Inputs(j.Command.Options) {
		short, near := j.relative(file.Path, subfolder)
		shown[file.Path], anyFar = cmp.Or(short, filepath.Base(file.Path)), anyFar || !near
	}
	// A command that is suggested may write beside the result.
	if beside := filepath.Dir(j.Out()); beside != filepath.Dir(beside) {
		shown[beside+string(filepath.Separator)] = strings.Repeat("../", 1+strings.Count(subfolder, "/"))
	}
	var pairs []string
	for _, path := range slices.SortedFunc(maps.Keys(shown), func(a, b string) int { return cmp.Or(len(b)-len(a), cmp.Compare(a, b)) }) {
		if escaped := option.Escape(path); escaped != path {
			pairs = append(pairs, escaped, option.Escape(shown[path]))
		}
		pairs = append(pairs, path, shown[path])
	}
	return strings.NewReplacer(pairs...), anyFar
}
