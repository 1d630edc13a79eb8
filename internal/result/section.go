package result

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"
	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// Section is an upright cut through the layers, along the site's longer axis and through its highest sample.
type Section struct {
	From, To orb.Point
	// Edges are the distances from From that bound the steps along it.
	Edges []float64
	// Values has, by layer and step, the rank of the class against the first limit,
	// or without one the prediction. They are the cells', or else the parcels'.
	Values [][]float64
	// Boreholes are those within Reach of it, and Along says how far along.
	Boreholes []depth.Borehole
	Along     []float64
	Reach     float64
}

// SectionOf needs the layers' digests. It returns nil if all samples are at one spot.
func SectionOf(r *Result) *Section {
	const steps, mostBoreholes = 300, 30
	a, holes := r.Analyte, depth.Boreholes(r.Analyte.Samples)
	if len(holes) < 2 {
		return nil
	}
	x, y := depth.Places(holes)
	north, east := math.Sincos(math.Atan2(2*stat.Covariance(x, y, nil), stat.Variance(x, nil)-stat.Variance(y, nil)) / 2)
	highest := slices.Index(a.Z, slices.Max(a.Z))
	at := func(along float64) orb.Point { return orb.Point{a.X[highest] + along*east, a.Y[highest] + along*north} }
	along := func(h depth.Borehole) float64 { return (h.X-a.X[highest])*east + (h.Y-a.Y[highest])*north }
	aside := func(h depth.Borehole) float64 { return math.Abs((h.Y-a.Y[highest])*east - (h.X-a.X[highest])*north) }
	start, end := slices.Min(list.Map(holes, along)), slices.Max(list.Map(holes, along))
	start, end = start-0.02*(end-start), end+0.02*(end-start)

	slices.SortStableFunc(holes, func(g, h depth.Borehole) int { return cmp.Compare(aside(g), aside(h)) })
	near := holes[:min(mostBoreholes, len(holes), int(1.5*math.Sqrt(float64(len(holes)))+1))]
	s := &Section{From: at(start), To: at(end), Boreholes: near, Reach: aside(near[len(near)-1])}
	s.Along = list.Map(near, func(h depth.Borehole) float64 { return along(h) - start })
	s.Edges = list.Map(list.Indices(steps+1), func(i int) float64 { return (end - start) * float64(i) / steps })
	places := list.Map(list.Indices(steps), func(i int) orb.Point { return at(start + (s.Edges[i]+s.Edges[i+1])/2) })
	if r.Layers[0].Cells == nil {
		s.Values = parcelValues(r, places)
		return s
	}
	for _, layer := range r.Layers {
		picture := layer.Cells.Digest.Prediction
		if len(r.Digs) > 0 {
			picture = layer.Layer.Classes
		}
		s.Values = append(s.Values, list.Map(places, picture.At))
	}
	return s
}

func parcelValues(r *Result, places []orb.Point) (values [][]float64) {
	x, y := geo.Coordinates(list.Map(places, func(p orb.Point) orb.Geometry { return p }))
	index, rows := geo.NewIndex(x, y), slices.Repeat([]int{-1}, len(places))
	for row, g := range r.Parcels().Geometries {
		if planar.Area(g) > 0 {
			for _, step := range index.Inside(g, 0) {
				rows[step] = row
			}
		}
	}
	for _, layer := range r.Layers {
		values = append(values, list.Map(rows, func(row int) float64 {
			switch parcels := layer.Parcels(); {
			case row < 0:
				return math.NaN()
			case len(r.Digs) > 0:
				return verdict.Rank(parcels.Classes[0][row])
			default:
				return parcels.Pred[row]
			}
		}))
	}
	return values
}
