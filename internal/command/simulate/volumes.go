package simulate

import (
	"errors"
	"io"
	"math/bits"
	"os"

	"gonum.org/v1/gonum/floats"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/result"
)

// stack adds up the layers of the parcels or the cells, which come from the deepest
// up. Its area is that with any layer over a limit, in the layers so far.
type stack struct {
	areas
	// marks has a bit for each target, threshold and realisation, which is set once a
	// layer is over. It is a file, so that memory does not grow with the map.
	marks  *os.File
	offset int64
}

func newStack(like areas, out output.Folder) (s *stack, err error) {
	s = &stack{areas: like}
	s.over, s.contaminated, s.dug = s.zeros(), s.zeros(), s.zeros()
	return s, out.Stage(like.targets+".marks", func(path string) error {
		s.marks, err = os.Create(path)
		return err
	})
}

func (s *stack) close() error { return errors.Join(s.marks.Close(), os.Remove(s.marks.Name())) }

// rowBytes is the length of the marks of one target and threshold.
func (s *stack) rowBytes() int { return (s.realisations + 7) / 8 }

// mark returns those of one batch in one layer. It is safe for concurrent use.
func (s *stack) mark(predictions []engine.Prediction) []byte {
	marks := make([]byte, len(predictions)*len(s.thresholds)*s.rowBytes())
	for i := range predictions {
		d := drawsOf(&predictions[i])
		for k := 0; d != nil && k < len(s.thresholds); k++ {
			row := marks[(i*len(s.thresholds)+k)*s.rowBytes():]
			for r, v := range d.values {
				if v > s.thresholds[k].Value {
					row[r/8] |= 1 << (r % 8)
				}
			}
		}
	}
	return marks
}

// rewind starts the next layer, whose batches are those of the last.
func (s *stack) rewind() { s.offset = 0 }

// add takes the next batch. Ground that is over for the first time is dug from the surface to this layer's bottom.
func (s *stack) add(layer *depth.Layer, part areas, marks []byte, sizes []float64, squareMetres float64) error {
	below := make([]byte, len(marks))
	if _, err := s.marks.ReadAt(below, s.offset); err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	for at, mark := range marks {
		row := at / s.rowBytes()
		area, k := squareMetres*sizes[row/len(s.thresholds)], row%len(s.thresholds)
		for fresh := mark &^ below[at]; fresh != 0; fresh &= fresh - 1 {
			r := 8*(at%s.rowBytes()) + bits.TrailingZeros8(fresh)
			s.over[k][r] += area
			s.dug[k][r] += area * layer.Bottom
		}
		below[at] |= mark
	}
	for k, over := range part.over {
		floats.AddScaled(s.contaminated[k], layer.Thickness(), over)
	}
	_, err := s.marks.WriteAt(below, s.offset)
	s.offset += int64(len(below))
	return err
}

// conclude takes the span of all layers.
func (s *stack) conclude(span engine.Depth, unitCost level.Level) {
	for k := range s.thresholds {
		totals := []result.Total{
			s.total(k, quantityArea, s.over[k], s.whole), s.total(k, quantityVolume, s.contaminated[k], s.whole*span.Thickness()),
			s.total(k, quantityDug, s.dug[k], s.whole*span.Bottom),
		}
		if unitCost.Text != "" {
			totals = append(totals, times(totals[2], unitCost.Value, quantityCost))
		}
		s.totals = append(s.totals, totals)
	}
}
