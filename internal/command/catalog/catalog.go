// Package catalog lists the commands, and describes them to people and programs.
package catalog

import (
	"cmp"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/command/comap"
	"github.com/geokrige/geokrige-gis/internal/command/explore"
	"github.com/geokrige/geokrige-gis/internal/command/next"
	"github.com/geokrige/geokrige-gis/internal/command/predict"
	"github.com/geokrige/geokrige-gis/internal/command/simulate"
	"github.com/geokrige/geokrige-gis/internal/command/validate"
	"github.com/geokrige/geokrige-gis/internal/command/variogram"
)

// Commands are the analyses.
var Commands = []*command.Command{
	predict.Command, validate.Command, simulate.Command, next.Command, explore.Command, variogram.Command, comap.Command,
}

// Find returns the command that a job file names. Without a name it is predict.
func Find(name string) (*command.Command, error) {
	var names []string
	for _, c := range Commands {
		if strings.EqualFold(c.Name, cmp.Or(name, predict.Command.Name)) {
			return c, nil
		}
		names = append(names, c.Name)
	}
	return nil, engine.InputErrorf("command is %q: it must be one of %s", name, strings.Join(names, ", "))
}
