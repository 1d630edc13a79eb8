package option

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/geokrige/geokrige-gis/engine"
)

// jobVersion is the newest format of job file that this program knows.
const jobVersion = 1

// JobFile is a parsed job file whose keys are not yet matched to options.
type JobFile struct {
	// Command is empty if the file names none.
	Command string
	// Recoded is set if the text was not UTF-8, and was read as Windows-1252.
	Recoded bool
	entries []entry
}

type entry struct {
	key   string
	line  int
	texts []string
}

// ParseJob reads the text of a job file. Numbers keep their spelling, so that
// a threshold of 0.50 names the same outputs as on the command line.
func ParseJob(data []byte) (*JobFile, error) {
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil {
		return nil, engine.InputErrorf("the text cannot be decoded (%w): save it as UTF-8", err)
	}
	recoded := !utf8.Valid(data)
	if recoded {
		data, _ = charmap.Windows1252.NewDecoder().Bytes(data) // every byte decodes
	}
	var document map[string]any
	if err := toml.Unmarshal(data, &document); err != nil {
		return nil, syntaxError(data, err)
	}
	// The version comes first, since a newer format may have any shape.
	if err := checkVersion(document["version"]); err != nil {
		return nil, err
	}
	job := &JobFile{Recoded: recoded}
	var parser unstable.Parser
	parser.Reset(data)
	for parser.NextExpression() {
		e, err := readEntry(&parser)
		switch {
		case err != nil:
			return nil, err
		case e.key == "command":
			job.Command = strings.Join(e.texts, " ")
		case e.key != "version":
			job.entries = append(job.entries, e)
		}
	}
	return job, parser.Error()
}

func syntaxError(data []byte, err error) error {
	where, remedy := "", `write each option as key = "value"`
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := decode.Position()
		where = fmt.Sprintf("line %d: ", line)
		if lines := bytes.Split(data, []byte("\n")); line >= 1 && line <= len(lines) && bytes.Contains(lines[line-1], []byte(`\`)) {
			remedy = `put a path with backslashes in single quotes, as in 'C:\data\samples.csv'`
		}
	}
	return engine.InputErrorf("%s%s: %s", where, strings.TrimPrefix(err.Error(), "toml: "), remedy)
}

func checkVersion(value any) error {
	if value == nil {
		return nil
	}
	version, err := strconv.Atoi(fmt.Sprint(value))
	switch {
	case err != nil || version < 1:
		return engine.InputErrorf("version is %v: write version = %d", value, jobVersion)
	case version > jobVersion:
		return engine.InputErrorf("the job has version %d and this program reads up to version %d: install a newer geokrige-gis", version, jobVersion)
	}
	return nil
}

func readEntry(parser *unstable.Parser) (entry, error) {
	node := parser.Expression()
	var e entry
	var parts []string
	for key := node.Key(); key.Next(); {
		parts = append(parts, string(key.Node().Data))
		e.line = parser.Shape(key.Node().Raw).Start.Line
	}
	e.key = strings.ReplaceAll(strings.ToLower(strings.Join(parts, ".")), "_", "-")
	if node.Kind != unstable.KeyValue {
		return e, engine.InputErrorf("line %d: a job has no [sections]: remove [%s] and keep its keys", e.line, e.key)
	}
	items := []*unstable.Node{node.Value()}
	if list := items[0]; list.Kind == unstable.Array {
		items = nil
		for item := list.Children(); item.Next(); {
			items = append(items, item.Node())
		}
	}
	for _, item := range items {
		switch item.Kind {
		case unstable.String, unstable.Bool:
			e.texts = append(e.texts, string(item.Data))
		case unstable.Integer, unstable.Float:
			e.texts = append(e.texts, strings.ReplaceAll(string(item.Data), "_", ""))
		default:
			return e, engine.InputErrorf("line %d: %s must be a text in quotes, a number, true or false, or a list of those", e.line, e.key)
		}
	}
	return e, nil
}

// Values matches the file's keys to a command's options. Relative paths start
// from base, the folder that holds the file.
func (j *JobFile) Values(options []*Option, base string) (Values, error) {
	values := Values{}
	for _, e := range j.entries {
		o := Find(options, e.key)
		if o == nil {
			return nil, engine.InputErrorf("line %d: unknown key %q%s: keys are the command's long options", e.line, e.key, Suggest(options, e.key, ""))
		}
		if values.Has(o) {
			return nil, engine.InputErrorf("line %d: %s is set twice: leave one out", e.line, o.Name)
		}
		texts := e.texts
		if (o.Kind == Extent || o.Commas) && len(texts) > 1 {
			texts = []string{strings.Join(texts, ",")}
		}
		if err := values.Set(o, base, texts...); err != nil {
			return nil, fmt.Errorf("line %d: %w", e.line, err)
		}
	}
	return values, nil
}

// FormatJob returns the job file that repeats a command with these values.
func FormatJob(command string, options []*Option, values Values) []byte {
	text := fmt.Appendf(nil, "# Repeat with: geokrige-gis run job.toml --overwrite\nversion = %d\ncommand = %s\n", jobVersion, quote(command))
	for _, o := range options {
		if o.Transient || !values.Has(o) {
			continue
		}
		var items []string
		for _, value := range values[o] {
			items = append(items, o.literal(value))
		}
		list := strings.Join(items, ", ")
		if o.Repeats {
			list = "[" + list + "]"
		}
		text = fmt.Appendf(text, "%s = %s\n", o.Name, list)
	}
	return text
}

// literal leaves a number bare only where any TOML reader keeps its spelling.
func (o *Option) literal(text string) string {
	if o.Kind == Switch {
		return text
	}
	if v, ok := ParseNumber(text); ok && (o.Kind == Number || o.Kind == Integer) && len(text) < 16 && strconv.FormatFloat(v, 'f', -1, 64) == text {
		return text
	}
	return quote(text)
}

func quote(text string) string {
	var b strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			b.WriteString(`\` + string(r))
		case r < ' ' || r == 0x7f:
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return `"` + b.String() + `"`
}
