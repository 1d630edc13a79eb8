package variogram

import "math"

// lagSums are sums over the pairs of one bin, with values a and b and d = a − b.
type lagSums struct {
	pairs     int
	distances float64
	// squares sums d², roots √|d|, products ab, and values a + b.
	squares, roots, products, values float64
}

func (s *lagSums) add(more lagSums) {
	s.pairs += more.pairs
	s.distances += more.distances
	s.squares += more.squares
	s.roots += more.roots
	s.products += more.products
	s.values += more.values
}

// pairSums gathers pairs into the bins and the map of a view.
type pairSums struct {
	view View
	// bins has those of all directions, and then those of each azimuth.
	bins [][]lagSums
	// axes are the azimuths' unit vectors, east and north.
	axes        [][2]float64
	leastCosine float64
	// cells is the map, with each pair in one of its two opposite cells.
	cells []lagSums
}

func newPairSums(view View) *pairSums {
	s := &pairSums{view: view, bins: make([][]lagSums, 1+len(view.Azimuths))}
	for k := range s.bins {
		s.bins[k] = make([]lagSums, int(view.Cutoff*edgeMargin/view.Lag)+1)
	}
	for _, azimuth := range view.Azimuths {
		east, north := math.Sincos(azimuth * math.Pi / 180)
		s.axes = append(s.axes, [2]float64{east, north})
	}
	if view.Tolerance < 90 {
		s.leastCosine = edgeMargin * math.Cos(view.Tolerance*math.Pi/180)
	}
	if side := 2*view.MapCells + 1; side > 1 {
		s.cells = make([]lagSums, side*side)
	}
	return s
}

// addRun pairs a with every stride-th of partners.
func (s *pairSums) addRun(a banded, partners []banded, stride int, reach float64) {
	perLag, last := edgeMargin/s.view.Lag, len(s.bins[0])-1
	half := s.view.MapCells
	perCell := float64(half) / s.view.Cutoff
	for j := 0; j < len(partners); j += stride {
		b := &partners[j]
		dx, dy, dz := b.x-a.x, b.y-a.y, b.z-a.z
		h := math.Sqrt(dx*dx + dy*dy)
		if h == 0 || h > reach {
			continue
		}
		bin, pair := min(int(h*perLag), last), lagSums{1, h, dz * dz, math.Sqrt(math.Abs(dz)), a.z * b.z, a.z + b.z}
		s.bins[0][bin].add(pair)
		for k, axis := range s.axes {
			if math.Abs(dx*axis[0]+dy*axis[1]) >= s.leastCosine*h {
				s.bins[1+k][bin].add(pair)
			}
		}
		if half > 0 {
			cell := &s.cells[(half-int(math.RoundToEven(dy*perCell)))*(2*half+1)+half+int(math.RoundToEven(dx*perCell))]
			cell.pairs++
			cell.squares += pair.squares
		}
	}
}

func (s *pairSums) merge(other *pairSums) {
	for k, bins := range other.bins {
		for i, bin := range bins {
			s.bins[k][i].add(bin)
		}
	}
	for i, cell := range other.cells {
		s.cells[i].add(cell)
	}
}

func (s *pairSums) variogramMap() (cells []MapCell) {
	half := s.view.MapCells
	side, width := 2*half+1, s.view.Cutoff/float64(half)
	for i, sum := range s.cells {
		if opposite := len(s.cells) - 1 - i; opposite != i {
			sum.add(s.cells[opposite])
		}
		cells = append(cells, MapCell{float64(i%side-half) * width, float64(half-i/side) * width, sum.pairs, sum.squares / float64(2*sum.pairs)})
	}
	return cells
}
