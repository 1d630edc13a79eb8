package transform

import "github.com/geokrige/geokrige-gis/engine"

// BackByMoments is like [BoxCox.Back], but never simulates. It gives the same
// means and variances sooner, and rougher tails for large uneven parcels.
func (b BoxCox) BackByMoments(p engine.Predictor) engine.Predictor {
	return &back{inner: p, scale: b, shift: b.Shift, powers: newPowers(b.Lambda)}
}
