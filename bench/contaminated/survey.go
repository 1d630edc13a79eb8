package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A design is a way to choose where a site is sampled.
type design struct {
	name string
	take func(*survey, ground)
}

var designs = []design{{"grid", (*survey).grid}, {"judged", (*survey).judged}, {"step-out", (*survey).stepOut}}

// A survey is the samples that one design took from one site.
type survey struct {
	*site
	design string
	taken  []sample
}

// A sample is a pixel as a laboratory reports it. A non-detect has the detection limit as its value.
type sample struct {
	at        point
	value     float64
	nondetect bool
}

func (s *survey) String() string { return fmt.Sprintf("%s, %s, seed %d", s.name, s.design, s.seed) }

// surveys samples the kinds whose name holds only, by every design. It leaves out
// a survey with no sample over the limit, which gives no model a sign of contamination.
func surveys(only string, firstSeed, seeds uint64) []*survey {
	var all []*survey
	for _, k := range kinds {
		if !strings.Contains(k.name, only) {
			continue
		}
		for i := range seeds {
			drawn := newSite(k, firstSeed+i)
			for _, d := range designs {
				s := &survey{site: drawn, design: d.name}
				d.take(s, ground{k.layout, stream(k.name+" "+d.name, s.seed)})
				if slices.ContainsFunc(s.taken, s.exceeds) {
					all = append(all, s)
				}
			}
		}
	}
	return all
}

func (s *survey) exceeds(c sample) bool { return c.value > s.limit }

// take samples the pixel under a point, unless it is off the site or already sampled.
func (s *survey) take(p point) {
	if !s.holds(p) {
		return
	}
	i := s.index(p)
	if slices.ContainsFunc(s.taken, func(c sample) bool { return s.index(c.at) == i }) {
		return
	}
	reported, _ := strconv.ParseFloat(strconv.FormatFloat(s.values[i], 'g', 3, 64), 64)
	s.taken = append(s.taken, sample{s.centre(i), max(reported, s.detection), reported < s.detection})
}

// spacing is the side of the ground that each of so many samples stands for.
func (s *survey) spacing(count int) float64 {
	return math.Sqrt(float64(len(s.parcels)) * s.parcel.x * s.parcel.y / float64(count))
}

// cover takes about count samples on a staggered grid of two rows or more, from a
// random start. Each is a little off its node, as obstacles in the field make it.
func (s *survey) cover(g ground, count int) {
	spacing := s.spacing(count)
	rows := max(2, math.Round(s.size.y/spacing))
	columns := math.Round(s.size.x * s.size.y / (spacing * spacing * rows))
	start := point{g.Float64(), g.between(0.15, 0.85)}
	for j := 0.0; j < rows; j++ {
		for i := 0.0; i < columns; i++ {
			x, y := i+start.x+j/2+g.between(-0.15, 0.15), j+start.y+g.between(-0.15, 0.15)
			s.take(point{math.Mod(x+columns, columns) * s.size.x / columns, y * s.size.y / rows})
		}
	}
}

func (s *survey) grid(g ground) { s.cover(g, s.samples) }

// judged spends half its samples on a grid and the rest around the suspects, in turn.
func (s *survey) judged(g ground) {
	s.cover(g, s.samples/2)
	for i := 0; len(s.taken) < s.samples; i++ {
		s.take(g.near(s.suspects[i%len(s.suspects)], 0.6*s.spacing(s.samples)))
	}
}

// stepOut spends two thirds of its samples on a grid. In each of three rounds it then puts
// three samples around the highest exceedances that have none yet, while the round's share lasts.
func (s *survey) stepOut(g ground) {
	const rounds = 3
	s.cover(g, 2*s.samples/3)
	step, surrounded := 0.4*s.spacing(s.samples), map[point]bool{}
	for round := range rounds {
		budget := len(s.taken) + (s.samples-len(s.taken))/(rounds-round)
		known := slices.SortedStableFunc(slices.Values(s.taken), func(a, b sample) int { return cmp.Compare(b.value, a.value) })
		for _, c := range known {
			if surrounded[c.at] || !s.exceeds(c) || len(s.taken) >= budget {
				continue
			}
			surrounded[c.at] = true
			turn := g.Float64()
			for i := range 3 {
				sin, cos := math.Sincos(2 * math.Pi * (turn + float64(i)/3))
				s.take(point{c.at.x + step*cos, c.at.y + step*sin})
			}
		}
	}
}
