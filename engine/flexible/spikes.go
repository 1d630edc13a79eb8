package flexible

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/geokrige/geokrige-gis/engine/internal/reuse"
)

// Spikes are a second population, such as shot or slag, that takes the field's
// place at scattered spots. Their sizes are lognormal. Their rate is constant
// within the squares of a randomly placed grid, and beta distributed among them.
const (
	// leastSpike is in multiples of the samples' median.
	leastSpike = 5.0
	// A spike's logarithm has about this standard deviation, which is uncertain by spreadSpread.
	usualSpikeSpread, spreadSpread = 0.8, 0.3
	// The median spike is about exp(usualSize) times the least, give or take sizeSpread.
	usualSize, sizeSpread = 2.0, 1.0
	// The log of the site's odds of a spike.
	usualRate, rateSpread = -4.6, 1.0
	// The log of the beta law's second parameter, which keeps spikes in the minority everywhere.
	usualEvenness, evennessSpread = 2.1, 0.15
	// A square's side is lognormal about this share of the survey's diagonal.
	usualSide, sideSpread = 0.2, 0.5
)

// spikeLaw holds the parameters of the spikes.
type spikeLaw struct {
	// MeanLog and Spread describe the logarithms of their sizes.
	MeanLog, Spread            float64
	rate, logEvenness, logSide float64
	// turn and shift place the grid, in shares of a right angle and of a side.
	turn  float64
	shift [2]float64
}

func (l *spikeLaw) beta() (a, b float64) {
	b = math.Exp(l.logEvenness)
	return b * math.Exp(l.rate), b
}

func (l *spikeLaw) place(random *rand.Rand) {
	l.turn, l.shift = random.Float64(), [2]float64{random.Float64(), random.Float64()}
}

func (l *spikeLaw) meanSize() float64 { return math.Exp(l.MeanLog + l.Spread*l.Spread/2) }

// taperedSize is meanSize with the sizes above the greatest sample tapered, as the field's are.
func (l *spikeLaw) taperedSize(k knots) float64 {
	var total, sum float64
	for t := -4.0; t <= 5; t += 0.25 {
		weight := math.Exp(-t * t / 2)
		total, sum = total+weight, sum+weight*math.Exp(k.tapered(l.MeanLog+l.Spread*t))
	}
	return sum / total
}

// zoning numbers the squares of a grid. It covers the survey, and repeats
// itself far beyond.
type zoning struct {
	Centre, Shift [2]float64
	Cos, Sin      float64
	Across        int
	// Bands are the depths at which a new grid of rates begins.
	Bands []float64
}

// place is a point, at the middle of its interval.
type place struct{ x, y, depth float64 }

func (z *zoning) zones() int { return z.Across * z.Across * (1 + len(z.Bands)) }

func (t *site) zoning(l *spikeLaw) zoning {
	side := math.Exp(l.logSide)
	sin, cos := math.Sincos(l.turn * math.Pi / 2)
	return zoning{t.centre, l.shift, cos / side, sin / side, int(t.span/side) + 4, t.bands}
}

func (z *zoning) at(p place) int {
	x, y, band := p.x-z.Centre[0], p.y-z.Centre[1], 0
	for band < len(z.Bands) && p.depth > z.Bands[band] {
		band++
	}
	wrap := func(u float64) int { return (int(math.Floor(u))%z.Across + z.Across) % z.Across }
	return (band*z.Across+wrap(z.Cos*x+z.Sin*y+z.Shift[0]))*z.Across + wrap(z.Cos*y-z.Sin*x+z.Shift[1])
}

// zoneCounts counts the samples and the spikes in each square.
type zoneCounts struct {
	zoning
	samples, spikes []float64
}

func (c *chain) count(z *zoneCounts, l *spikeLaw) {
	z.zoning = c.zoning(l)
	z.samples, z.spikes = reuse.Resize(z.samples, z.zones()), reuse.Resize(z.spikes, z.zones())
	clear(z.samples)
	clear(z.spikes)
	for i, spike := range c.spike[:c.Primary] {
		zone := z.at(placeOf(c.source, i))
		if z.samples[zone]++; spike {
			z.spikes[zone]++
		}
	}
}

// logDensityOfRates has the squares' own rates integrated out.
func (c *chain) logDensityOfRates(z *zoneCounts, l *spikeLaw) float64 {
	a, b := l.beta()
	density := logNormal(l.rate, usualRate, rateSpread) + logNormal(l.logEvenness, usualEvenness, evennessSpread) + logNormal(l.logSide, math.Log(usualSide*c.span), sideSpread)
	none := logGamma(a+b) - logGamma(b)
	for zone, n := range z.samples {
		if k := z.spikes[zone]; n > 0 {
			if density += none + logGamma(b+n-k) - logGamma(a+b+n); k > 0 {
				density += logGamma(a+k) - logGamma(a)
			}
		}
	}
	return density
}

func logGamma(x float64) float64 {
	y, _ := math.Lgamma(x)
	return y
}

// drawSpikeLaw draws the law's parameters, given which samples are spikes.
func (c *chain) drawSpikeLaw() {
	c.drawSizes()
	c.count(&c.zones, &c.spikes)
	current := c.logDensityOfRates(&c.zones, &c.spikes)
	next := c.spikes
	next.rate, next.logEvenness = next.rate+c.jump(1), next.logEvenness+c.jump(0.2)
	if density := c.logDensityOfRates(&c.zones, &next); c.accepts(density - current) {
		c.spikes, current = next, density
	}
	next = c.spikes
	next.place(c.random)
	if next.logSide += c.jump(0.5); next.logSide < math.Log(c.span/40) {
		return
	}
	var zones zoneCounts
	if c.count(&zones, &next); c.accepts(c.logDensityOfRates(&zones, &next) - current) {
		c.spikes, c.zones = next, zones
	}
}

func (c *chain) drawSizes() {
	l := &c.spikes
	var count, sum, squares float64
	for _, i := range c.hidden {
		if x := c.logs[i]; c.spike[i] {
			if c.side[i] > 0 {
				x += l.Spread * c.excess((x-l.MeanLog)/l.Spread)
			}
			count, sum, squares = count+1, sum+x, squares+x*x
		}
	}
	precision := count/square(l.Spread) + 1/square(sizeSpread)
	l.MeanLog = (sum/square(l.Spread)+(c.spikeFloor+usualSize)/square(sizeSpread))/precision + c.random.NormFloat64()/math.Sqrt(precision)
	squares += l.MeanLog * (count*l.MeanLog - 2*sum)
	density := func(s float64) float64 {
		return -count*math.Log(s) - squares/(2*s*s) + logNormal(math.Log(s), math.Log(usualSpikeSpread), spreadSpread)
	}
	if next := l.Spread * math.Exp(c.jump(0.3)); c.accepts(density(next) - density(l.Spread)) {
		l.Spread = next
	}
}

func (c *chain) maySpike(i int) bool {
	return c.kind == spiked && c.side[i] >= 0 && c.logs[i] > c.spikeFloor
}

// drawSpike draws whether sample i is a spike, given the law of its score.
func (c *chain) drawSpike(i int, law distuv.Normal) {
	zone, was := c.zones.at(placeOf(c.source, i)), c.spike[i]
	if was {
		c.zones.spikes[zone]--
	}
	a, b := c.spikes.beta()
	sizes, k, x := distuv.Normal{Mu: c.spikes.MeanLog, Sigma: c.spikes.Spread}, c.zones.spikes[zone], c.logs[i]
	logOdds := math.Log((a + k) / (b + c.zones.samples[zone] - 1 - k))
	if c.side[i] > 0 {
		logOdds += math.Log((sizes.Survival(x) + 1e-300) / (law.Survival(c.warp.score(x)) + 1e-300))
	} else {
		logOdds += sizes.LogProb(x) - c.logDensity(i, x, law)
	}
	if c.spike[i] = c.random.Float64() < logistic(logOdds); c.spike[i] {
		c.zones.spikes[zone]++
	} else if was {
		c.anchor[i], c.offset[i] = x, 0
	}
}

// scatter is one draw of the spikes' rate all over the site, and of their mean size.
type scatter struct {
	Zoning zoning
	Rates  []float32
	Size   float64
}

func (s *scatter) rateAt(p place) float64 { return float64(s.Rates[s.Zoning.at(p)]) }

// drawScatter places the grid afresh, so that no square's edge shows in the mean of many.
func (c *chain) drawScatter() scatter {
	c.drawSpikeLaw()
	l := c.spikes
	l.place(c.random)
	var z zoneCounts
	c.count(&z, &l)
	a, b := l.beta()
	s := scatter{z.zoning, make([]float32, len(z.samples)), l.meanSize()}
	for zone, n := range z.samples {
		s.Rates[zone] = float32(distuv.Beta{Alpha: a + z.spikes[zone], Beta: b + n - z.spikes[zone], Src: c.random}.Rand())
	}
	return s
}
