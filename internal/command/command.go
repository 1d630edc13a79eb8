// Package command declares what an analysis is, with the options that analyses
// share, and turns those options into typed settings. Each command is a package below it.
package command

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/progress"
	"github.com/geokrige/geokrige-gis/internal/stage"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// Command is the declaration of one analysis.
type Command struct {
	Name string `json:"name"`
	// Label is a title for a toolbox, and Summary a line for a list of commands.
	Label    string           `json:"label"`
	Summary  string           `json:"summary"`
	Help     string           `json:"help"`
	Examples []Example        `json:"examples"`
	Options  []*option.Option `json:"options"`
	Outputs  []output.File    `json:"outputs"`

	// Plan checks all that needs no input file. It gets the options as they were
	// given, and then again those of each analyte.
	Plan func(option.Values) (Analysis, error) `json:"-"`
	// Combine, unless it is nil, starts the conclusion from several analytes. It gets
	// the top folder's options and task, and returns nil if there is none to draw.
	Combine func(option.Values, *survey.Site, Task) (Combiner, error) `json:"-"`
	// Divisible is set if the analysis heeds [Task.Division].
	Divisible bool `json:"-"`
}

// Analysis stages the outputs of one analyte, but for [RecordOutputs], and tells
// of its result. A process that leaves the result to another returns no story.
type Analysis func(ctx context.Context, t Task) (*present.Story, error)

// Task is an analysis' input, and where its output goes.
type Task struct {
	// Analyte is nil for a command without --value.
	Analyte  *survey.Analyte
	Out      output.Folder
	Meter    *progress.Meter
	Log      *note.Log
	Division Division
}

// Division shares the work on one analyte among processes.
type Division interface {
	target.Division
	model.Memory
	// Open is called once the inputs have passed every check. It says how far this process goes.
	Open(ctx context.Context) (Reach, error)
}

// Reach is the last step that a process takes.
type Reach int

// The steps of a divided job.
const (
	Checks Reach = iota
	Fit
	Targets
)

// Destination returns where the task's predictions go, undivided.
func (t Task) Destination() target.Destination {
	return target.Destination{Out: t.Out, Meter: t.Meter, Log: t.Log}
}

// Example is a command line, without the program's name, and its purpose.
type Example struct {
	Purpose   string `json:"purpose"`
	Arguments string `json:"arguments"`
}

// Usage returns the command's name and required options.
func (c *Command) Usage() string {
	usage := c.Name
	for _, o := range c.Options {
		if c.Needs(o, nil) {
			usage += " " + o.Usage()
		}
	}
	return usage + " [options]"
}

// RecordOutputs are written by every command.
var RecordOutputs = []output.File{output.Report, output.Job, output.Record}

// ReadsAnalytes reports whether the command works on a survey.
func (c *Command) ReadsAnalytes() bool { return slices.Contains(c.Options, OptValue) }

// FormatExamples lays examples out as commented shell lines.
func FormatExamples(examples []Example, indent string) string {
	var parts []string
	for _, e := range examples {
		parts = append(parts, fmt.Sprintf("%s# %s\n%s%s %s\n", indent, e.Purpose, indent, stage.Program, e.Arguments))
	}
	return strings.Join(parts, "\n")
}

// Require returns an error that names the first option that the command cannot do without.
func (c *Command) Require(v option.Values) error {
	for _, o := range c.Options {
		if c.Needs(o, v) && !v.Has(o) {
			return engine.InputErrorf("%s is missing. %s", o.Usage(), o.Help)
		}
	}
	return nil
}

// Needs reports whether an option must be given, beside the others that are.
func (c *Command) Needs(o *option.Option, v option.Values) bool {
	return o.Required || o == OptValue && !v.Has(OptLimits)
}
