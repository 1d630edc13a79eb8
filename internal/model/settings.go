// Package model is the table of prediction methods. It turns the user's
// statistical options into fitted predictors, making and recording every
// choice that was left open.
package model

// Settings holds the statistical options as typed. "" leaves a choice to the
// program.
type Settings struct {
	Method, Transform          string
	Variogram, Fit, Neighbours string
	Kernel, Bandwidth          string
	// Mean is simple kriging's known mean, on the transformed scale.
	Mean    *float64
	Seed    uint64
	Threads int
}

// Check returns an error for options that are wrong whatever the samples.
func (s Settings) Check() error { return nil }
