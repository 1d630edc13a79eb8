package report

import (
	"math"
	"slices"
)

func widened(low, high float64) (float64, float64) {
	switch {
	case low > high:
		return 0, 1
	case high-low <= 1e-12*math.Abs(low):
		return low - max(0.5, math.Abs(low)/10), high + max(0.5, math.Abs(low)/10)
	}
	return low, high
}

// spaced returns values on the scale that is even along the axis.
func (a Axis) spaced(values []float64) []float64 {
	if !a.Log {
		return values
	}
	logs := make([]float64, len(values))
	for i, v := range values {
		logs[i] = math.Log10(v)
	}
	return logs
}

func (a Axis) value(spaced float64) float64 {
	if a.Log {
		return math.Pow(10, spaced)
	}
	return spaced
}

// ruler lays an axis from low to high, as spaced, on the pixels from start to end.
type ruler struct {
	Axis
	low, high, start, end float64
}

func newRuler(a Axis, data []float64, start, end float64) ruler {
	low, high := widened(finiteRange(a.spaced(data), a.spaced(a.Include)))
	pad := (high - low) / 30
	if low != 0 || a.Log {
		low -= pad
	}
	return ruler{a, low, high + pad, start, end}
}

func (r ruler) pixels(values []float64) []float64 {
	pixels := slices.Clone(r.spaced(values))
	for i, v := range pixels {
		pixels[i] = r.start + (v-r.low)/(r.high-r.low)*(r.end-r.start)
	}
	return pixels
}

func (r ruler) ticks() (ticks []float64) {
	low, high := r.value(r.low), r.value(r.high)
	if decades := r.high - r.low; r.Log && decades > 0.8 {
		factors := []float64{1, 2, 5}
		if decades > 2.2 {
			factors = factors[:1]
		}
		for power := math.Floor(r.low); power <= r.high; power += math.Ceil(decades / 6) {
			for _, factor := range factors {
				if v := factor * math.Pow(10, power); v >= low && v <= high {
					ticks = append(ticks, v)
				}
			}
		}
		return ticks
	}
	step := roundStep((high - low) / 3)
	for k := range 9 {
		if v := (math.Ceil(low/step) + float64(k)) * step; v <= high {
			ticks = append(ticks, v)
		}
	}
	return ticks
}

// labelWidth is the room that an upright axis takes, with its ticks and label.
func (r ruler) labelWidth() float64 {
	width := 30.0
	for _, label := range distinct(r.ticks()) {
		width = max(width, 22+textWidth(label))
	}
	return width
}
