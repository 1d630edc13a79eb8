package verdict

import "math"

// Dig is how deep a piece of ground must be dug. The zero value has heard of no layer.
type Dig struct {
	// Deeper is set if a sample shows contamination under the deepest layer.
	Deeper bool

	least, most float64
	classed     bool
}

// Add takes in a layer by its bottom. One without a class is not clean.
func (d *Dig) Add(bottom float64, class string) {
	if class == Exceeds {
		d.least = max(d.least, bottom)
	}
	if class != Clean {
		d.most = max(d.most, bottom)
	}
	d.classed = d.classed || class != ""
}

// Join takes in the same ground against another limit.
func (d *Dig) Join(other Dig) {
	*d = Dig{d.Deeper || other.Deeper, max(d.least, other.least), max(d.most, other.most), d.classed || other.classed}
}

// Least is the bottom of the deepest layer that exceeds, or NaN if none has a class.
func (d Dig) Least() float64 { return d.ifClassed(d.least) }

// Most is the bottom of the deepest layer that is not clean, or NaN if none has a class.
func (d Dig) Most() float64 { return d.ifClassed(d.most) }

func (d Dig) ifClassed(depth float64) float64 {
	if !d.classed {
		return math.NaN()
	}
	return depth
}

// FindsBottom reports whether clean ground was shown under all that is not, given
// the bottom of the deepest layer.
func (d Dig) FindsBottom(deepest float64) bool { return d.Most() < deepest && !d.Deeper }
