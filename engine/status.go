package engine

import "strings"

// Status is a set of reasons why a target has no value, or was not predicted
// as asked. Its bits are stored in result files, so none is ever renumbered.
type Status uint32

// The first five reasons, and Extrapolated, leave a target empty; the others come with a value.
const (
	// Masked marks a target outside the mask.
	Masked Status = 1 << iota
	// NoCovariate marks a target where a covariate has no value.
	NoCovariate
	// UnknownClass marks a target in a class that no sample has.
	UnknownClass
	// NoGeometry marks a feature without a usable location or outline.
	NoGeometry
	// NoNeighbours marks a target with no sample in reach.
	NoNeighbours
	// TermDropped marks a target whose neighbourhood could not tell a term of
	// the trend from the others, so that the term was left out there.
	TermDropped
	// Unconstrained marks a target where constrained kriging does not exist,
	// and the value is the unconstrained one.
	Unconstrained
	// PartCovered marks a block whose covariates are known on only part of it.
	PartCovered
	// Repaired marks a parcel whose outline was invalid and was repaired.
	Repaired
	// PointVariance marks a block that was given the larger variance of a point.
	PointVariance
	// Stabilised marks a target whose equations needed a small extra nugget.
	Stabilised
	// Unmatched marks a block whose covariances with its neighbours could not
	// be matched, so that only its own variance was constrained, if that.
	Unmatched
	// RaisedToZero marks a target whose negative value was replaced by zero.
	RaisedToZero
	// Extrapolated marks a target that is left empty, because its variance on
	// the transformed scale is so large that its mean would be meaningless.
	Extrapolated
	// Moved marks a target whose value lay outside its own 90% interval, and was
	// moved to the nearer end.
	Moved
	// Unproven marks a target that the samples do not show to be clean, whatever
	// its probability says, or whose covariate lies far beyond the samples'.
	Unproven
)

var statusNames = [...]string{
	"masked", "no_covariate", "unknown_class", "no_geometry", "no_neighbours",
	"term_dropped", "unconstrained", "part_covered", "repaired", "point_variance", "stabilised",
	"unmatched", "raised_to_zero", "extrapolated", "moved", "unproven",
}

// String returns "ok", or the names of the reasons joined by "+".
func (s Status) String() string {
	if s == 0 {
		return "ok"
	}
	var names []string
	for bit, name := range statusNames {
		if s&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, "+")
}
