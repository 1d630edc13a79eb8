package drift

import "github.com/geokrige/geokrige-gis/engine"

const (
	// farBeyond is how far outside the samples' range a value must lie to be far
	// beyond it, as a part of that range.
	farBeyond = 0.5
	// farNearer is the same for ground that is nearer to a source than any sample. It is
	// less, since values are known to rise there, and the default model follows no further.
	farNearer = 0.1
	// leastPart is the share of a block that must be so far out. A smaller part
	// counts if it lies further out in proportion.
	leastPart = 0.05
)

// Excursion is a covariate whose Value on a target, or InPart of it, lies far
// beyond the samples' Low to High, or else a zone that is Unsampled, with its share as the Value.
type Excursion struct {
	Name              string
	Value, Low, High  float64
	InPart, Unsampled bool
}

// span is the range at the samples of a term that is a measured quantity. Class
// shares cannot leave theirs, and the polynomial only restates the distance.
type span struct {
	term      int
	low, high float64
	// nearness is set for the term of a distance.
	nearness bool
}

// excess is above 1 for a value that is far beyond the span.
func (s *span) excess(value float64) float64 {
	if s.low <= value && value <= s.high {
		return 0
	}
	above := farBeyond
	if s.nearness {
		above = farNearer
	}
	return max((s.low-value)/farBeyond, (value-s.high)/above) / (s.high - s.low)
}

// HasQuantities reports whether any target could have an [Excursion].
func (t *Trend) HasQuantities() bool { return len(t.spans)+len(t.unsampled) > 0 }

// Excursions appends to dst those of a target that has all its covariates.
func (t *Trend) Excursions(dst []Excursion, target *engine.Target) []Excursion {
	for k := range t.spans {
		s := &t.spans[k]
		value, part := target.Covariates[s.term], 0.0
		whole := s.excess(value) > 1
		for i := 0; !whole && i < len(target.Pieces); i++ {
			piece := &target.Pieces[i]
			if v := piece.Covariates[s.term]; s.excess(v) > 1 {
				if part += piece.Share * s.excess(v); s.excess(v) > s.excess(value) {
					value = v
				}
			}
		}
		if whole || part > leastPart {
			dst = append(dst, Excursion{t.Covariates[s.term].Name, value, s.low, s.high, !whole, false})
		}
	}
	for _, term := range t.unsampled {
		if share := target.Covariates[term]; share > leastPart {
			dst = append(dst, Excursion{Name: t.Covariates[term].Name, Value: share, Unsampled: true})
		}
	}
	return dst
}
