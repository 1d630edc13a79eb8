package job

import "github.com/geokrige/geokrige-gis/internal/option"

// Commands are the analyses. Each has its own file and one entry here.
var Commands = []*Command{predictCommand, validateCommand, simulateCommand, nextCommand, exploreCommand, variogramCommand, comapCommand}

// Command is the declaration of one analysis.
type Command struct {
	Name string `json:"name"`
	// Label is a title for a toolbox, and Summary a line for a list of commands.
	Label    string           `json:"label"`
	Summary  string           `json:"summary"`
	Help     string           `json:"help"`
	Examples []Example        `json:"examples"`
	Options  []*option.Option `json:"options"`
	Outputs  []Output         `json:"outputs"`

	// run reads the inputs and stages every output but those of recordOutputs. It
	// sees one analyte, which it gets from readSamples, however many were given.
	run func(*run) error
}

// Example is a command line, without the program's name, and its purpose.
type Example struct {
	Purpose   string `json:"purpose"`
	Arguments string `json:"arguments"`
}

// Output declares a file that a command may write. Which ones a run did write
// is in its run.json.
type Output struct {
	Name string `json:"name"`
	// Kind is raster, polygon_layer, point_layer, table, html or file.
	Kind string `json:"kind"`
	// File is relative to the output folder. If Each names an option, there is
	// a file for each of its values, which takes the place of "{}".
	File string `json:"file"`
	Each string `json:"each,omitempty"`
	// Styled outputs have a QGIS style beside them, with the suffix .qml.
	Styled bool   `json:"styled"`
	Label  string `json:"label"`
	Help   string `json:"help"`
}

// recordOutputs are written by every command.
var recordOutputs = []Output{
	{Name: "report", Kind: "html", File: reportName, Label: "Report", Help: "One offline page with the answer, the maps and how they were made."},
	{Name: "job", Kind: "file", File: jobName, Label: "Job", Help: "The options of the run, for repeating it."},
	{Name: "run", Kind: "file", File: "run.json", Label: "Run record", Help: "Inputs, automatic choices, model, warnings and timings."},
}

// Usage returns the command's name and required options.
func (c *Command) Usage() string {
	usage := c.Name
	for _, o := range c.Options {
		if o.Required {
			usage += " " + o.Usage()
		}
	}
	return usage + " [options]"
}
