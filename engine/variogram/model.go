// Package variogram describes how values grow unlike with distance, and
// estimates that from samples.
package variogram

import "slices"

// The shapes of a [Term], as functions of u = distance / range. Ranges follow
// gstat's convention.
const (
	// Exponential is exp(−u).
	Exponential = "exp"
	// Spherical is 1 − 1.5u + 0.5u³ for u < 1, and 0 beyond.
	Spherical = "sph"
	// Gaussian is exp(−u²).
	Gaussian = "gau"
	// Matern is u^ν K_ν(u) / (2^(ν−1) Γ(ν)).
	Matern = "matern"
)

// Model is a stationary covariance: a nugget plus any number of terms.
type Model struct {
	// Nugget is the variance of micro-scale signal. It is part of a point's
	// variance and averages out of a block. It is not measurement error.
	Nugget float64
	Terms  []Term
	// Secondary has an entry for each of [engine.Samples.Secondary]. With them the
	// model is a linear model of coregionalisation.
	Secondary []Secondary
	// Swell is nil unless terms are stronger at some depths. A SPEC cannot hold it.
	Swell *Swell
}

// Swell multiplies terms' standard deviations by factors that change with depth: topsoil
// follows the land's use more than subsoil does, and ground varies most where fill ends.
// A sample or a layer takes the mean factor over its interval.
type Swell struct {
	// The factors follow straight lines between increasing depths, and are flat beyond them.
	Depths []float64
	// Factors has a row for each of the model's first terms, with one for each depth.
	Factors [][]float64
}

// Secondary says how a second variable varies, and how it goes with the first.
type Secondary struct {
	// Loadings has an entry for each term. The variable's own sill there is its
	// square, and the cross sill is it times the root of the term's sill.
	Loadings []float64
	// Nugget is the variable's own, and CrossNugget its covariance with the first
	// variable's nugget in the same sample.
	Nugget, CrossNugget float64
}

// Term is one spatially correlated part of a [Model].
type Term struct {
	Shape string
	// Sill is the term's own (partial) variance, and Range its scale of
	// distance along the major axis.
	Sill, Range float64
	// Nu is the smoothness of a Matern term.
	Nu float64
	// Azimuth is the major axis in degrees clockwise from north. Ratio is the
	// minor range over the major one; 0 and 1 both mean no anisotropy.
	Azimuth, Ratio float64
	// Vertical is the range in metres of depth, so that u = √((h/Range)² + (v/Vertical)²).
	// A term where it is 0 is the same all the way down.
	Vertical float64
}

// Sill returns the variance of a point: the nugget and all partial sills.
func (m Model) Sill() float64 {
	sill := m.Nugget
	for _, t := range m.Terms {
		sill += t.Sill
	}
	return sill
}

func (m Model) clone() Model { return Model{m.Nugget, slices.Clone(m.Terms), m.Secondary, m.Swell} }

func (t Term) isAnisotropic() bool { return t.Ratio != 0 && t.Ratio != 1 }
