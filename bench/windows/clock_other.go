//go:build !unix

package main

import "time"

var started = time.Now()

// cpuTime stands in for processor time with the time since the start.
func cpuTime() time.Duration { return time.Since(started) }
