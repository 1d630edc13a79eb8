package watch

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/geokrige/geokrige-gis/engine"
)

// Setting is both a flag of the daemon and a key of a site's job.toml, which wins.
// The word in backquotes in its help stands for the value.
type Setting struct{ Name, Default, Help string }

// Settings lists the waits and limits.
var Settings = []Setting{
	{"settle", "2s", "the `time` for which a drop must lie unchanged before it is mapped"},
	{"part-wait", "10m", "the `time` for which a drop may lack a part, or its end, before it fails"},
	{"time-limit", "1h", "the `time` for which one job may run"},
	{"memory-limit", "4GB", "the `size` of the memory that one job may use"},
}

// rules say how a site treats its drops.
type rules struct {
	settle, partWait, timeLimit time.Duration
	memoryLimit                 int64
	accumulate                  bool
	// hasCRS is set if the job gives the samples' CRS, so that no .prj is awaited.
	hasCRS bool
	// ignored warns of keys that only a job of one run can use, and of a code page.
	ignored string
	// job is the text of job.toml, with blank lines for the daemon's own keys.
	job string
}

func newRules(given map[string]string) (rules, error) {
	var r rules
	for _, s := range Settings {
		text, ok := given[s.Name]
		if !ok {
			text = s.Default
		}
		if err := r.set(s.Name, text); err != nil {
			return r, fmt.Errorf("--%w", err)
		}
	}
	return r, nil
}

func (r *rules) set(key, text string) (err error) {
	switch key {
	case "settle":
		r.settle, err = parseDuration(text)
	case "part-wait":
		r.partWait, err = parseDuration(text)
	case "time-limit":
		r.timeLimit, err = parseDuration(text)
	case "memory-limit":
		r.memoryLimit, err = parseSize(text)
	case "accumulate":
		if r.accumulate, err = strconv.ParseBool(text); err != nil {
			err = errors.New("write true or false")
		}
	}
	if err != nil {
		return engine.InputErrorf("%s is %q: %w", key, text, err)
	}
	return nil
}

func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(strings.ReplaceAll(text, " ", ""))
	if err != nil || d <= 0 {
		return 0, errors.New(`give a time above zero with its unit, such as "30s", "10m" or "2h"`)
	}
	return d, nil
}

var sizePattern = regexp.MustCompile(`^([0-9.]+) *([MGT])I?B?$`)

func parseSize(text string) (int64, error) {
	if match := sizePattern.FindStringSubmatch(strings.ToUpper(text)); match != nil {
		n, err := strconv.ParseFloat(match[1], 64)
		if n = math.Ldexp(n, 20+10*strings.Index("MGT", match[2])); err == nil && n >= 1 && n < 1<<60 {
			return int64(n), nil
		}
	}
	return 0, errors.New(`give a size with its unit, such as "500MB" or "4GB"`)
}

var ownKeyLine = regexp.MustCompile(`(?im)^[ \t]*["']?(accumulate|settle|part[-_]wait|time[-_]limit|memory[-_]limit)["']?[ \t]*=.*$`)

// readRules lays a site's job.toml over the daemon's own rules.
func readRules(dir string, r rules) (rules, error) {
	const maxBytes = 1 << 20
	path := filepath.Join(dir, jobName)
	if info, err := os.Stat(path); errors.Is(err, fs.ErrNotExist) {
		return r, errors.New("there is no such file: write one with geokrige-gis watch --init")
	} else if err == nil && (!info.Mode().IsRegular() || info.Size() > maxBytes) {
		return r, errors.New("this is no job file: replace it")
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return r, err
	}
	if data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data); err != nil {
		return r, err
	}
	if !utf8.Valid(data) {
		data, _ = charmap.Windows1252.NewDecoder().Bytes(data) // every byte decodes
		r.ignored = "job.toml is not UTF-8 and was read as Windows-1252"
	}
	var document map[string]any
	if toml.Unmarshal(data, &document) != nil {
		r.job = string(data)
		return r, nil //nolint:nilerr // the check of the job meets the same error, and words it for users
	}
	var ignored []string
	for key, value := range document {
		key = strings.ReplaceAll(strings.ToLower(key), "_", "-")
		r.hasCRS = r.hasCRS || key == "crs"
		if key == "samples" || key == "out" {
			ignored = append(ignored, key)
		}
		if err := r.set(key, fmt.Sprint(value)); err != nil {
			return r, err
		}
	}
	if slices.Sort(ignored); ignored != nil {
		r.ignored = strings.TrimPrefix(fmt.Sprintf("%s; job.toml sets %s, which is ignored: each drop has its own", r.ignored, strings.Join(ignored, " and ")), "; ")
	}
	r.job = ownKeyLine.ReplaceAllString(string(data), "")
	return r, nil
}

const jobTemplate = `# What to do with each file that is dropped in inbox/. Edits apply to the next drop.
# Keys are the command's long options, less samples and out. Paths start from this folder.
version = 1
command = "predict"

# The field to map. Drops wait until this is set.
# value = "zinc"

# The coordinate system of tables, which state none.
# crs = "EPSG:28992"

# What to map, and the limit to compare with.
# parcels = "parcels.gpkg"
# covariate = ["distance.tif"]
# cell = 10
# threshold = [500]

# The site's name and plan, for the report.
# title = "Mill Lane"
# backdrop = "plan.tif"

# Join each drop to the earlier ones, and keep results/current/ up to date.
# accumulate = true
`

// Init makes dir a site, with a commented job.toml. It replaces nothing.
func Init(dir string) error {
	if err := makeFolders(dir); err != nil {
		return engine.InputErrorf("%w: choose another folder", err)
	}
	text := jobTemplate
	for _, s := range Settings {
		text += fmt.Sprintf("\n# %s%s.\n# %s = %q\n", strings.ToUpper(s.Help[:1]), strings.ReplaceAll(s.Help[1:], "`", ""), s.Name, s.Default)
	}
	file, err := os.OpenFile(filepath.Join(dir, jobName), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return engine.InputErrorf("%w: edit the job that is there, or choose another folder", err)
	}
	_, err = file.WriteString(text)
	return errors.Join(err, file.Close())
}
