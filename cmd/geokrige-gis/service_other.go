//go:build !windows

package main

import (
	"context"

	"github.com/geokrige/geokrige-gis/engine"
)

func asService(context.Context, func(context.Context) error) error {
	return engine.InputErrorf("--service is for Windows: leave it out under systemd or launchd")
}
