package next

import (
	"cmp"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/sampling"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// The lattice of candidates starts at a step that gives wantedCandidates, and
// is refined while a mask or missing covariates leave under a quarter of them.
// Each parcel gets at least one, until there are mostCandidates.
const (
	wantedCandidates = 2500
	mostCandidates   = 6000
	refinements      = 4
)

// region is an area to search for candidates, within its bound.
type region struct {
	polygons orb.MultiPolygon
	bound    orb.Bound
	row      int
}

func (a region) holds(p orb.Point) bool {
	return a.bound.Contains(p) && planar.MultiPolygonContains(a.polygons, p)
}

// candidates are the places that can be sampled.
type candidates struct {
	targets []engine.Target
	// owners gives the parcel that holds each.
	owners []int
}

// doubt returns the chance that a block is now on the wrong side, summed over the limits.
func doubt(b *sampling.Block) (chance float64) {
	for _, p := range b.Exceedance {
		chance += min(p, 1-p)
	}
	return chance
}

// regions returns the grid's outline, or the parcels with the most at stake
// first, with their bounds cut to the mask's.
func (now assessment) regions() (regions []region) {
	all := []region{{polygons: now.outline}}
	if now.parcels != nil {
		all = make([]region, len(now.blocks))
		stakes := make([]float64, len(now.parcels.Geometries))
		for i, row := range now.rows {
			b := &now.blocks[i]
			all[i], stakes[row] = region{polygons: b.Target.Support.Polygons(), row: row}, b.Area*doubt(b)
		}
		slices.SortStableFunc(all, func(a, b region) int { return cmp.Compare(stakes[b.row], stakes[a.row]) })
	}
	for _, a := range all {
		if a.bound = a.polygons.Bound(); now.mask != nil {
			a.bound = now.maskedBound(a.bound)
		}
		if a.bound.Left() < a.bound.Right() && a.bound.Bottom() < a.bound.Top() {
			regions = append(regions, a)
		}
	}
	return regions
}

// maskedBound returns the part of b that the mask's polygons may reach.
func (g ground) maskedBound(b orb.Bound) orb.Bound {
	var corners orb.MultiPoint
	for _, m := range g.mask {
		if m.bound.Intersects(b) {
			corners = append(corners,
				orb.Point{max(b.Left(), m.bound.Left()), max(b.Bottom(), m.bound.Bottom())},
				orb.Point{min(b.Right(), m.bound.Right()), min(b.Top(), m.bound.Top())})
		}
	}
	return corners.Bound()
}

func (now assessment) findCandidates() (found candidates, err error) {
	reader, err := now.trend.NewReader()
	if err != nil {
		return found, err
	}
	defer reader.Close()
	regions := now.regions()
	var area float64
	for _, a := range regions {
		area += (a.bound.Right() - a.bound.Left()) * (a.bound.Top() - a.bound.Bottom())
	}
	step := math.Sqrt(area / wantedCandidates)
	for try := 0; try <= refinements && len(found.targets) < wantedCandidates/4; try, step = try+1, step/2 {
		found = candidates{}
		for _, a := range regions {
			if len(found.targets) >= mostCandidates {
				break
			}
			targets, err := now.candidatesIn(reader, a, step)
			if err != nil {
				return found, err
			}
			found.targets, found.owners = append(found.targets, targets...), append(found.owners, slices.Repeat([]int{a.row}, len(targets))...)
		}
	}
	return found, nil
}

// candidatesIn returns the region's points at which all covariates are known.
func (g ground) candidatesIn(reader *drift.Reader, a region, step float64) (targets []engine.Target, err error) {
	var fields *drift.Fields
	if g.parcels != nil {
		fields = g.parcels.Fields
	}
	for points := range slices.Chunk(g.lattice(a, step), target.PointBatch) {
		batch, err := reader.Features(points, fields, slices.Repeat([]int{a.row}, len(points)))
		if err != nil {
			return nil, err
		}
		for i, t := range batch.Targets {
			if batch.Status[i]&drift.Empty == 0 {
				targets = append(targets, detached(t))
			}
		}
	}
	return targets, nil
}

// lattice returns points about a step apart inside the region and the mask. A
// small or thin region that they miss gets one from a finer lattice.
func (g ground) lattice(a region, step float64) (points []engine.Support) {
	width, height := a.bound.Right()-a.bound.Left(), a.bound.Top()-a.bound.Bottom()
	mask := slices.DeleteFunc(slices.Clone(g.mask), func(m region) bool { return !m.bound.Intersects(a.bound) })
	scan := func(cols, rows int) {
		for k := range cols * rows {
			p := orb.Point{a.bound.Left() + width*(float64(k%cols)+0.5)/float64(cols), a.bound.Bottom() + height*(float64(k/cols)+0.5)/float64(rows)}
			if a.holds(p) && (g.mask == nil || slices.ContainsFunc(mask, func(m region) bool { return m.holds(p) })) {
				points = append(points, engine.Point(p[0], p[1]))
			}
		}
	}
	if scan(max(1, int(width/step+0.5)), max(1, int(height/step+0.5))); points != nil {
		return points
	}
	if scan(15, 15); points != nil {
		return points[len(points)/2:][:1]
	}
	return nil
}
