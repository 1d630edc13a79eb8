// Package engine is the vocabulary that every prediction method shares.
//
// A method is fitted to [Samples] and returns an immutable [Predictor]. Each
// goroutine takes its own [Worker] from it and passes it batches of [Target]
// values: points, cells and parcels alike. Coordinates are planar, in any one
// unit of length. Nothing here or in the packages below knows about files.
package engine
