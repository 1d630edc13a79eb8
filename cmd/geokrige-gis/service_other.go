//go:build !windows

package main

import "context"

// supervised just runs the program: systemd and launchd stop it with SIGTERM.
func supervised(ctx context.Context, run func(context.Context) int) int { return run(ctx) }
