package main

import (
	"math"
	"slices"
)

// A kind is a way in which land gets contaminated. Concentrations are in mg/kg.
type kind struct {
	name string
	layout
	samples          int // about how many a survey takes
	limit, detection float64
	// draw returns the concentration, and the places that the site's history points to.
	draw func(ground) (surface, []point)
}

var kinds = []kind{
	{"verge", layout{point{1200, 24}, point{40, 12}, 1, nil}, 90, 200, 0, verge},
	{"transformers", layout{point{200, 160}, point{20, 20}, 1, nil}, 150, 1, 0.02, transformers},
	{"lognormal", layout{point{600, 600}, point{75, 75}, 3, nil}, 100, 100, 0, lognormal},
	{"meander", layout{point{960, 400}, point{80, 50}, 2.5, nil}, 120, 3, 0.2, meander},
	{"orchard", layout{point{640, 480}, point{80, 60}, 2, nil}, 70, 20, 0, orchard},
	{"shooting", layout{point{420, 300}, point{30, 30}, 2, fanShaped}, 110, 400, 0, shooting},
	{"gardens", layout{point{300, 144}, point{15, 36}, 1, nil}, 200, 400, 0, gardens},
	{"remediated", layout{point{250, 200}, point{25, 25}, 1, elbowShaped}, 80, 40, 0.5, remediated},
	{"solvent", layout{point{180, 120}, point{15, 20}, 1, nil}, 100, 0.5, 0.05, solvent},
	{"urban", layout{point{2000, 2000}, point{200, 200}, 10, roundShaped}, 50, 60, 0, urban},
}

func fanShaped(p point) bool   { return math.Abs(p.x-210) < 50+0.9*p.y }
func elbowShaped(p point) bool { return p.x < 150 || p.y < 125 }
func roundShaped(p point) bool { return p.distance(point{1000, 1000}) < 950 }

// verge is lead beside a road that runs along y = 0. It falls off within metres of
// the kerb, and is highest where traffic queues for three junctions.
func verge(g ground) (surface, []point) {
	junctions := []point{{g.between(50, 350), 3}, {g.between(450, 750), 3}, {g.between(850, 1150), 3}}
	soil, dust, reach := g.mottle(0.2, 150), g.mottle(0.4, 70), g.between(4, 7)
	return func(p point) float64 {
		traffic := 1.0
		for _, j := range junctions {
			traffic += 3 * bell(p.x-j.x, 40)
		}
		return (35*soil(p) + 300*traffic*dust(p)*math.Exp(-p.y/reach)) * g.scatter(0.35)
	}, junctions
}

// transformers is PCB in a switchyard: nine oil stains, 5 to 12 m across, on a faint
// film from traffic. The records know of five.
func transformers(g ground) (surface, []point) {
	var stains []point
	var radii, peaks []float64
	for range 9 {
		stains, radii, peaks = append(stains, g.spot()), append(radii, g.between(2.5, 6)), append(peaks, 35*g.scatter(0.8))
	}
	film := g.mottle(0.6, 30)
	return func(p point) float64 {
		sum := 0.07 * film(p)
		for i, s := range stains {
			h := p.distance(s) / radii[i]
			sum += peaks[i] / (1 + h*h*h*h*h*h)
		}
		return sum * g.scatter(0.45)
	}, stains[:5]
}

// lognormal is stationary, as kriging of logarithms assumes. Its history is a hunch
// that is better than chance: each suspect is the worst of eight places.
func lognormal(g ground) (surface, []point) {
	level := g.mottle(0.9, 90)
	suspects := make([]point, 4)
	for i := range suspects {
		suspects[i] = g.spot()
		for range 7 {
			if p := g.spot(); level(p) > level(suspects[i]) {
				suspects[i] = p
			}
		}
	}
	return func(p point) float64 { return 45 * level(p) * g.scatter(0.4) }, suspects
}

// meander is cadmium that floods leave along a winding river, most of it on the
// inside of bends. Little reaches the terrace above the flood plain.
func meander(g ground) (surface, []point) {
	frequency, phase, swing := 2*math.Pi/g.between(380, 560), g.between(0, 2*math.Pi), g.between(70, 110)
	course := func(x float64) float64 { return swing * math.Sin(frequency*x+phase) }
	var banks []point
	for x := 80.0; x < g.size.x; x += 160 {
		banks = append(banks, point{x, 200 + course(x)})
	}
	soil, silt, relief := g.mottle(0.3, 120), g.mottle(0.4, 60), g.mottle(0.25, 150)
	return func(p point) float64 {
		aside := p.y - 200 - course(p.x)
		away := math.Abs(aside) / math.Hypot(1, swing*frequency*math.Cos(frequency*p.x+phase))
		bend := math.Exp(-0.6 * math.Tanh(aside/10) * course(p.x) / swing)
		flooded := 1 / (1 + math.Exp((away*relief(p)-90)/6))
		return (0.3*soil(p) + 9*bend*silt(p)*flooded*math.Exp(-away/45)) * g.scatter(0.25)
	}, banks
}

// orchard is arsenic from spraying. Six of sixteen old fields had trees, in rows 8 m
// apart, and their hedges do not follow today's parcels. An old map shows four.
func orchard(g ground) (surface, []point) {
	hedges := func(length float64) []float64 {
		return []float64{0, length * g.between(0.17, 0.33), length * g.between(0.42, 0.58), length * g.between(0.67, 0.83), length}
	}
	xs, ys := hedges(g.size.x), hedges(g.size.y)
	var dose [16]float64
	var planted []point
	for _, field := range g.Perm(len(dose))[:6] {
		i, j := field%4, field/4
		dose[field] = 40 * g.scatter(0.5)
		planted = append(planted, point{(xs[i] + xs[i+1]) / 2, (ys[j] + ys[j+1]) / 2})
	}
	soil, spray := g.mottle(0.2, 200), g.mottle(0.2, 40)
	return func(p point) float64 {
		i, _ := slices.BinarySearch(xs, p.x)
		j, _ := slices.BinarySearch(ys, p.y)
		row := 1 + 0.5*math.Cos(2*math.Pi*p.x/8)
		return (6*soil(p) + dose[4*(j-1)+i-1]*row*spray(p)) * g.scatter(0.2)
	}, planted[:4]
}

// shooting is lead on a clay-pigeon range. Shot from three stands falls in
// overlapping arcs, where the pellets that a sample catches make it erratic.
func shooting(g ground) (surface, []point) {
	stands := []point{{180, 10}, {210, 10}, {240, 10}}
	carry := g.between(140, 190)
	var aims, loads []float64
	var falls []point
	for i, s := range stands {
		aim := 0.3*float64(i-1) + g.between(-0.12, 0.12)
		aims, loads = append(aims, aim), append(loads, 1800*g.scatter(0.5))
		falls = append(falls, point{s.x + carry*math.Sin(aim), s.y + carry*math.Cos(aim)})
	}
	soil, drift := g.mottle(0.25, 80), g.mottle(0.3, 25)
	return func(p point) float64 {
		shot := 0.0
		for i, s := range stands {
			h := p.distance(s)
			shot += loads[i] * bell(math.Atan2(p.x-s.x, p.y-s.y)-aims[i], 0.22) * (bell(h-carry, 20) + 0.06*bell(h-carry/2, 50))
		}
		return 25*soil(p)*g.scatter(0.2) + shot*drift(p)*g.scatter(0.8)
	}, falls
}

// gardens is lead in four rows of house lots, each a parcel with a level of its own.
// Painted houses add a drip line along their walls, and some lots have new topsoil.
func gardens(g ground) (surface, []point) {
	type lot struct {
		house        point
		level, paint float64
	}
	var lots []lot
	var painted []point
	age := g.mottle(0.4, 90)
	for y := 0.0; y < g.size.y; y += g.parcel.y {
		for x := 0.0; x < g.size.x; x += g.parcel.x {
			l := lot{house: point{x + 7.5, y + g.between(10, 26)}}
			l.level = 170 * age(l.house) * g.scatter(0.5)
			switch chance := g.Float64(); {
			case chance < 0.12:
				l.level = 30
			case chance < 0.5:
				l.paint = 1500 * g.scatter(0.6)
				painted = append(painted, point{l.house.x, l.house.y + 5})
			}
			lots = append(lots, l)
		}
	}
	return func(p point) float64 {
		l := lots[int(p.y/g.parcel.y)*int(g.size.x/g.parcel.x)+int(p.x/g.parcel.x)]
		fromWall := math.Abs(max(math.Abs(p.x-l.house.x)-4, math.Abs(p.y-l.house.y)-5))
		return (l.level + l.paint*math.Exp(-fromWall)) * g.scatter(0.35)
	}, painted
}

// remediated is PAH at a gasworks whose two tar sources were dug out and backfilled.
// The digs were too small and off centre, so the worst ground borders the cleanest.
func remediated(g ground) (surface, []point) {
	sources := []point{{g.between(45, 105), g.between(105, 160)}, {g.between(120, 205), g.between(40, 85)}}
	var digs, halves []point
	for _, s := range sources {
		digs, halves = append(digs, g.near(s, 8)), append(halves, point{g.between(20, 35), g.between(20, 35)})
	}
	ash, tar := g.mottle(0.5, 40), g.mottle(0.55, 18)
	return func(p point) float64 {
		sum := 7 * ash(p)
		for i, s := range sources {
			if math.Abs(p.x-digs[i].x) < halves[i].x && math.Abs(p.y-digs[i].y) < halves[i].y {
				return 0.6 * g.scatter(0.5)
			}
			sum += 260 * tar(p) * bell(p.distance(s), 25)
		}
		return sum * g.scatter(0.45)
	}, sources
}

// solvent is tetrachloroethene from the joints of a dry cleaner's drain, which has
// one bend. Most of the site is far below the detection limit.
func solvent(g ground) (surface, []point) {
	drain := []point{{g.between(15, 40), g.between(25, 95)}, {g.between(75, 105), g.between(25, 95)}, {175, g.between(15, 105)}}
	var joints []point
	var leaks []float64
	for i := range 16 {
		from, to, t := drain[i/8], drain[i/8+1], float64(i%8)/8
		joints = append(joints, point{from.x + t*(to.x-from.x), from.y + t*(to.y-from.y)})
		leaks = append(leaks, 12*math.Exp(-float64(i)/6)*g.scatter(1.2))
	}
	seepage := g.mottle(0.7, 12)
	return func(p point) float64 {
		sum := 0.002
		for i, j := range joints {
			sum += leaks[i] * math.Exp(-p.distance(j)/3.5)
		}
		return sum * seepage(p) * g.scatter(0.6)
	}, []point{joints[0], joints[3], joints[8]}
}

// urban is copper in a town's soil: mildly skewed, noisy, rising toward the old
// centre, and nowhere far from the limit.
func urban(g ground) (surface, []point) {
	centre, use := g.near(point{1000, 1000}, 200), g.mottle(0.2, 250)
	return func(p point) float64 {
		return (36 + 32*bell(p.distance(centre), 420)) * use(p) * g.scatter(0.25)
	}, []point{centre, g.near(centre, 250), g.near(centre, 250)}
}
