package variogram

import "math"

// lagSums are sums over the pairs of one bin, with values a and b and d = a − b.
type lagSums struct {
	pairs     int
	distances float64
	// squares sums d², roots √|d|, products ab, and values a + b.
	squares, roots, products, values float64
}

func (s *lagSums) add(pairs int, distances, squares, roots, products, values float64) {
	s.pairs += pairs
	s.distances += distances
	s.squares += squares
	s.roots += roots
	s.products += products
	s.values += values
}

func (s *lagSums) merge(o lagSums) {
	s.add(o.pairs, o.distances, o.squares, o.roots, o.products, o.values)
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
	// Which pairs are in reach cannot be predicted, so a loop without branches picks them first.
	for j := 0; j < len(partners); {
		var near [128]int
		n := 0
		for ; j < len(partners) && n < len(near); j += stride {
			dx, dy := partners[j].x-a.x, partners[j].y-a.y
			near[n] = j
			n += oneIf(dx*dx+dy*dy <= reach*reach)
		}
		s.addPairs(a, partners, near[:n])
	}
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func (s *pairSums) addPairs(a banded, partners []banded, near []int) {
	perLag, last := edgeMargin/s.view.Lag, len(s.bins[0])-1
	half := s.view.MapCells
	perCell := float64(half) / s.view.Cutoff
	var takers [2 + maxAzimuths]int // the first is always 0, for all directions
	for _, j := range near {
		b := &partners[j]
		dx, dy, dz := b.x-a.x, b.y-a.y, b.z-a.z
		h, root := math.Sqrt(dx*dx+dy*dy), math.Sqrt(math.Abs(dz))
		if h == 0 {
			continue
		}
		n, bin := 1, min(int(h*perLag), last)
		for k := range s.axes {
			takers[n] = 1 + k
			n += oneIf(math.Abs(dx*s.axes[k][0]+dy*s.axes[k][1]) >= s.leastCosine*h)
		}
		for _, k := range takers[:n] {
			s.bins[k][bin].add(1, h, dz*dz, root, a.z*b.z, a.z+b.z)
		}
		if half > 0 {
			cell := &s.cells[int(float64(half)+0.5-dy*perCell)*(2*half+1)+int(float64(half)+0.5+dx*perCell)]
			cell.pairs++
			cell.squares += dz * dz
		}
	}
}

func (s *pairSums) merge(other *pairSums) {
	for k, bins := range other.bins {
		for i, bin := range bins {
			s.bins[k][i].merge(bin)
		}
	}
	for i, cell := range other.cells {
		s.cells[i].merge(cell)
	}
}

func (s *pairSums) variogramMap() (cells []MapCell) {
	half := s.view.MapCells
	side, width := 2*half+1, s.view.Cutoff/float64(half)
	for i, sum := range s.cells {
		if opposite := len(s.cells) - 1 - i; opposite != i {
			sum.merge(s.cells[opposite])
		}
		cells = append(cells, MapCell{float64(i%side-half) * width, float64(half-i/side) * width, sum.pairs, sum.squares / float64(2*sum.pairs)})
	}
	return cells
}
