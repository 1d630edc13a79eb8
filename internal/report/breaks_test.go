package report

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/internal/list"
)

func TestBreaksAreRoundAndOneIsTheLimit(t *testing.T) {
	shares := list.Map(list.Indices(101), func(i int) float64 { return float64(i) / 100 })
	for want, c := range map[string]struct {
		value  func(share float64) float64
		limits []float64
	}{
		"100 120 140 160 180 200":       {func(u float64) float64 { return 95 + 110*u }, nil},
		"3 10 30 100 437.5 1000":        {func(u float64) float64 { return 2 * math.Pow(1000, u) }, []float64{437.5}},
		"0.000001 0.00001 0.0001 0.001": {func(u float64) float64 { return 5e-7 * math.Pow(1e4, u) }, nil},
		"-4 -2 0 2 4 5000000":           {func(u float64) float64 { return 10*u - 5 }, []float64{5e6}},
	} {
		colouring := Graduated("", ValueRamp, list.Map(shares, c.value), c.limits...)
		if got := strings.Join(list.Map(colouring.ticks, func(t tick) string { return t.text }), " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
		for _, limit := range c.limits {
			if at, over := colouring.index(limit), colouring.index(math.Nextafter(limit, math.Inf(1))); over != at+1 || !colouring.ticks[at].limit {
				t.Errorf("the classes do not part at %v", limit)
			}
		}
	}
}

func TestIntricateOutlinesStaySmall(t *testing.T) {
	const parcels, vertices = 100_000, 30
	random := rand.New(rand.NewPCG(1, 2))
	places := Places{Name: func(int) string { return "" }}
	for i := range parcels {
		var ring orb.Ring
		for k := range vertices {
			sin, cos := math.Sincos(2 * math.Pi * float64(k) / vertices)
			r := 20 + random.Float64()
			ring = append(ring, orb.Point{50*float64(i%300) + r*cos, 50*float64(i/300) + r*sin})
		}
		places.Geometries = append(places.Geometries, orb.MultiPolygon{{append(ring, ring[0])}})
	}
	if size := len(pack(places.plain())); size > 6e6 {
		t.Errorf("the outlines take %d bytes", size)
	}
}
