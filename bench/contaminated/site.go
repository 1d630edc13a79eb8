package main

import (
	"hash/fnv"
	"math"
	"math/rand/v2"
)

// A point is in metres along the site's own axes, unless it comes from onMap.
type point struct{ x, y float64 }

func (p point) distance(q point) float64 { return math.Hypot(p.x-q.x, p.y-q.y) }

// A layout is a rectangle of square pixels, divided into parcels that hold whole pixels.
type layout struct {
	size, parcel point
	pixel        float64
	// outline says whether the parcel with this centre is part of the site. Nil keeps all.
	outline func(point) bool
}

func (l layout) columns() int { return int(l.size.x / l.pixel) }
func (l layout) rows() int    { return int(l.size.y / l.pixel) }

func (l layout) index(p point) int { return int(p.y/l.pixel)*l.columns() + int(p.x/l.pixel) }

func (l layout) centre(index int) point {
	return point{(float64(index%l.columns()) + 0.5) * l.pixel, (float64(index/l.columns()) + 0.5) * l.pixel}
}

// holds says whether a point lies in one of the site's parcels.
func (l layout) holds(p point) bool {
	if p.x < 0 || p.y < 0 || p.x >= l.size.x || p.y >= l.size.y {
		return false
	}
	middle := point{(math.Floor(p.x/l.parcel.x) + 0.5) * l.parcel.x, (math.Floor(p.y/l.parcel.y) + 0.5) * l.parcel.y}
	return l.outline == nil || l.outline(middle)
}

// A site is one draw of a kind, known at every pixel.
type site struct {
	kind
	seed     uint64
	bearing  float64 // radians from the map's x axis to the site's
	values   []float64
	suspects []point // where the site's history would send an investigator
	parcels  []parcel
}

// A parcel has a closed ring on the map, and its true mean.
type parcel struct {
	ring  []point
	truth float64
}

// stream returns random numbers that depend on a name and a seed alone, so that
// a site is the same whichever others are drawn.
func stream(name string, seed uint64) *rand.Rand {
	hash := fnv.New64a()
	hash.Write([]byte(name))
	return rand.New(rand.NewPCG(hash.Sum64(), seed))
}

func newSite(k kind, seed uint64) *site {
	g := ground{k.layout, stream(k.name, seed)}
	s := &site{kind: k, seed: seed, bearing: g.between(0, math.Pi), values: make([]float64, k.columns()*k.rows())}
	var concentration surface
	concentration, s.suspects = k.draw(g)
	for i := range s.values {
		s.values[i] = concentration(k.centre(i))
	}
	for y := 0.0; y < k.size.y; y += k.parcel.y {
		for x := 0.0; x < k.size.x; x += k.parcel.x {
			if k.holds(point{x, y}) {
				s.parcels = append(s.parcels, s.parcelBetween(point{x, y}, point{x + k.parcel.x, y + k.parcel.y}))
			}
		}
	}
	return s
}

func (s *site) parcelBetween(low, high point) parcel {
	var sum, count float64
	for y := low.y; y < high.y; y += s.pixel {
		for x := low.x; x < high.x; x += s.pixel {
			sum, count = sum+s.values[s.index(point{x, y})], count+1
		}
	}
	ring := []point{low, {high.x, low.y}, high, {low.x, high.y}, low}
	for i, p := range ring {
		ring[i] = s.onMap(p)
	}
	return parcel{ring, sum / count}
}

// onMap turns a point by the site's bearing, and gives it to the centimetre.
func (s *site) onMap(p point) point {
	const east, north = 20_000, 30_000
	sin, cos := math.Sincos(s.bearing)
	return point{math.Round(100*(east+p.x*cos-p.y*sin)) / 100, math.Round(100*(north+p.x*sin+p.y*cos)) / 100}
}
