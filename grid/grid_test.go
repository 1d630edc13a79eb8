package grid

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/engine"
)

func box(left, bottom, right, top float64) orb.Bound {
	return orb.Bound{Min: orb.Point{left, bottom}, Max: orb.Point{right, top}}
}

func TestNewHasJustEnoughCells(t *testing.T) {
	for _, c := range []struct {
		extent     orb.Bound
		w, h       float64
		cols, rows int
	}{
		{box(0, 0, 100, 50), 10, 25, 10, 2},
		{box(0, 0, 101, 1), 10, 10, 11, 1},
		{box(1e7+0.1, 1e7, 1e7+0.4, 1e7+0.7), 0.1, 0.1, 3, 7},
		{box(0, 0, 40000, 40000), 1, 1, 40000, 40000},
	} {
		g, err := New(c.extent, c.w, c.h)
		if err != nil || g.Cols != c.cols || g.Rows != c.rows || g.Bound().LeftTop() != c.extent.LeftTop() {
			t.Errorf("%v: got %+v, %v", c, g, err)
		}
	}
}

func TestBadGridsAreRefused(t *testing.T) {
	for _, c := range []struct {
		extent orb.Bound
		cell   float64
		want   string
	}{
		{box(0, 0, 1000, 1000), 0.001, "1e+12 cells, up to 4 TB"},
		{box(0, 0, 1000, 1000), 1e-300, "the limit"},
		{box(0, 0, 1, 1), 0, "above 0"},
		{box(0, 0, 1, 1), math.NaN(), "above 0"},
		{box(5, 0, 1, 1), 1, "no area"},
		{box(0, 0, math.Inf(1), 1), 1, "no area"},
	} {
		if _, err := New(c.extent, c.cell, c.cell); !errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v", c, err)
		}
	}
}

func TestAroundHoldsTheBoundInAbout500RoundCells(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 1000 {
		size, x, y := math.Pow(10, 6*random.Float64()), math.Round(1e7*random.Float64()), math.Round(-1e6*random.Float64())
		bound := box(x, y, x+size, y+size*random.Float64())
		g, err := Around(bound, RoundCell(bound))
		if err != nil || g.Cols < 350 || g.Cols > 710 || !g.Bound().Contains(bound.Min) || !g.Bound().Contains(bound.Max) {
			t.Fatalf("%v: got %+v, %v", bound, g, err)
		}
	}
}

func TestTilesCoverEachCellOnce(t *testing.T) {
	g := Grid{Cols: 23, Rows: 17}
	for _, size := range []int{0, 1, 5, 17, math.MaxInt} {
		visits := make([]int, g.Len())
		for tile := range g.Tiles(size) {
			for i := range tile.Len() {
				visits[(tile.Row+i/tile.Cols)*g.Cols+tile.Col+i%tile.Cols]++
			}
		}
		for i, n := range visits {
			if n != 1 {
				t.Fatalf("size %d: cell %d is in %d tiles", size, i, n)
			}
		}
	}
}
