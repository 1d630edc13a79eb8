// Package contract declares what workers offer to other packages of the engine,
// beyond predictions. Each worker that meets an interface asserts so.
package contract

import "github.com/geokrige/geokrige-gis/engine"

// Field is a worker that knows the joint distribution of the points in a block,
// which the mean of a transformed block depends on. Under any other worker,
// package transform gives all parts of a block one shared error.
type Field interface {
	engine.Worker
	// Inside sets the means of k nodes inside a block, and their k x k covariance,
	// under the model that predicts the block. It returns the variance of the
	// detail that they leave out: the nugget, and the trend between the nodes.
	Inside(t engine.Target, nodes []engine.Piece, mean, covariance []float64) (detail float64)
	// Nugget returns the part of a block's [engine.Prediction.Within] that it
	// keeps however narrow it is.
	Nugget(block engine.Support) float64
}

// Kriger is a Field that can apply its weights to other sets of values at the
// samples. A matrix has a column for each set.
type Kriger interface {
	Field
	// Levels returns how many slices of depth the nodes inside a block should have.
	Levels(block engine.Support) int
	// Deepen sets within to each kriged target's Within, with the variation down its
	// layer as the samples show it.
	Deepen(targets []engine.Target, kriged []engine.Prediction, within []float64)
	// PrepareSets takes a matrix with a row for each sample, and returns the one
	// that PredictSets and InsideSets need.
	PrepareSets(values []float64, sets int) []float64
	// PredictSets is Predict, and also sets kriged, which has a row for each target,
	// to each set's kriged value.
	PredictSets(targets []engine.Target, out []engine.Prediction, prepared []float64, sets int, kriged []float64)
	// InsideSets is Inside, and also sets kriged, which has a row for each node, likewise.
	InsideSets(t engine.Target, nodes []engine.Piece, prepared []float64, sets int, mean, covariance, kriged []float64) (detail float64)
	// OfNodes predicts a block as the mean of the nodes that InsideSets has just
	// seen, whose variance exceeds the block's by so much.
	OfNodes(t engine.Target, nodes []engine.Piece, excess float64) engine.Prediction
}
