package mapper

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/geokrige/geokrige-gis/internal/watch"
)

func TestJoinedDropsKeepTheirDepths(t *testing.T) {
	const (
		clean = "x,y,top_m,bottom_m,Pb\n1000,2000,0,0.3,10\n1000,2000,0.3,0.915,50\n1100,2100,0,0.3048,20\n1100,2100,0.3048,0.9144,90\n"
		first = "x,y,Von,Bis,Pb\n1000,2000,0,30,10\n1000,2000,30,91.5,50\n"
	)
	predictions := func(accumulate bool, drops ...string) string {
		site := t.TempDir()
		write(t, filepath.Join(site, "at.csv"), "x,y,depth\n1000,2000,0-20\n1090,2110,50-80\n")
		var order watch.Order
		for i, drop := range drops {
			order = orderOf(site, i, "value = 'Pb'\ndepths = [0, 1]\ndepth-unit = 'cm'\nvariogram = 'exp(100,80,vertical=0.5)'\n", accumulate)
			write(t, filepath.Join(order.Input, "drop.csv"), drop)
			_, err := Map(order)
			must(t, err)
		}
		rows, err := readTable(filepath.Join(order.Out, "points.csv"))
		must(t, err)
		return fmt.Sprint(rows)
	}
	want := predictions(false, clean)
	for _, second := range []string{"x,y,Depth (ft),Pb\n1100,2100,0-1,20\n1100,2100,1-3,90\n", "x,y,top_in,bottom_in,analyte,result\n1100,2100,0,12,Lead,20\n1100,2100,12,36,Lead,90\n"} {
		if got := predictions(true, first, second); got != want {
			t.Errorf("with %s got %s, want %s", second, got, want)
		}
	}
}

func TestChangesOfTheDig(t *testing.T) {
	header := []string{"name", "dig_least_50", "dig_most_50", "bottom_found_50", "class_50", "dig_note"}
	then := [][]string{header, {"a", "0", "1", "0", "uncertain", ""}, {"b", "0", "0", "1", "clean", ""}}
	now := [][]string{header, {"b", "0", "0", "1", "clean", ""}, {"a", "0.3", "0.3", "1", "exceeds", ""}}
	if got := fmt.Sprint(changedClasses(then, now, "Pb")); got != "[[2 a Pb dig_most 50 1 0.3] [2 a Pb 50 uncertain exceeds]]" {
		t.Error(got)
	}
}
