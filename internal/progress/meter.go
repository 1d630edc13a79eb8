package progress

import (
	"math"
	"time"
)

// Meter reports the stages of one part of a run, such as one analyte, and times them.
type Meter struct {
	// Seconds holds the wall-clock time of each stage.
	Seconds map[string]float64

	reporter *Reporter
	// later counts the parts of the same size that follow.
	later int
	// spent is the share of this part that its stages so far have taken.
	spent float64
}

// NewMeter starts a part, which so many like it will follow.
func (r *Reporter) NewMeter(later int) *Meter {
	return &Meter{Seconds: map[string]float64{}, reporter: r, later: later}
}

// Begin starts a stage that takes the given share of what is left of the part,
// and returns the function that records its time.
func (m *Meter) Begin(name string, steps int, share float64) func() {
	left := 1 - m.spent
	m.spent += share * left
	if m.later > 0 {
		share *= left / (left + float64(m.later))
	}
	m.reporter.Begin(name, steps, share)
	start := time.Now()
	return func() { m.Seconds[name] += Seconds(start) }
}

// Add records that n more steps are done.
func (m *Meter) Add(n int) { m.reporter.Add(n) }

// Seconds returns the time since a moment, to the millisecond.
func Seconds(since time.Time) float64 { return math.Round(time.Since(since).Seconds()*1000) / 1000 }
