package model

import "github.com/geokrige/geokrige-gis/engine"

// Diagnoser returns the local quantities behind Predictor.
func (m *Model) Diagnoser(parcels bool) engine.Diagnoser { return diagnoserOf(m.Predictor(parcels)) }

// diagnoserOf looks through the wrappers that change no local quantity.
func diagnoserOf(p engine.Predictor) engine.Diagnoser {
	switch p := p.(type) {
	case doubted:
		return diagnoserOf(p.best)
	case floored:
		return diagnoserOf(p.inner)
	}
	return engine.DiagnoserOf(p)
}
