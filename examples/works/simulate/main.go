// Command simulate writes the files of examples/works, an imaginary former gasworks, into a folder.
package main

import (
	"fmt"
	"log"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: simulate FOLDER")
	}
	for name, text := range files() {
		if err := os.WriteFile(filepath.Join(os.Args[1], name), []byte(text), 0o666); err != nil {
			log.Fatal(err)
		}
	}
}

// files returns the content of each, by name.
func files() map[string]string {
	random := rand.New(rand.NewPCG(1, 2))
	all := analytes(random)
	holes := boreholes(random)
	locations, limits := "Location,Easting,Northing\n", "analyte,limit,unit\n"
	for i, at := range holes {
		locations += fmt.Sprintf("BH%02d,%.1f,%.1f\n", i+1, west+at[0], south+at[1])
	}
	for _, a := range all {
		limits += fmt.Sprintf("%s,%g,mg/kg\n", a.name, a.limit)
	}
	shapes, truth := parcels(all)
	return map[string]string{"results.csv": results(random, all, holes), "boreholes.csv": locations, "limits.csv": limits, "parcels.geojson": shapes, "truth.csv": truth}
}

// boreholes puts one in each parcel, and five more where the works' plan shows a source.
func boreholes(random *rand.Rand) (holes [][2]float64) {
	for k := range columns * rows {
		x, y := corner(k)
		holes = append(holes, [2]float64{x + side*(0.25+0.5*random.Float64()), y + side*(0.25+0.5*random.Float64())})
	}
	return append(holes, [][2]float64{{82, 24}, {78, 38}, {98, 20}, {116, 96}, {22, 62}}...)
}

// corner returns the south-west one of the k-th parcel. They are counted from the north-west.
func corner(k int) (x, y float64) {
	return side * float64(k%columns), side * float64(rows-1-k/columns)
}

// results returns the laboratory's table, with a row for each sample and analyte.
func results(random *rand.Rand, all []analyte, holes [][2]float64) string {
	var table strings.Builder
	table.WriteString("Sample ID,Location,Top (m),Bottom (m),Sample Type,Analyte,Result,Unit\n")
	for i, at := range holes {
		for k, depth := range [][2]float64{{0, 0.5}, {0.5, 1}, {1, 1.5}, {1.5, 2}, {2.5, 3}} {
			for _, a := range all {
				value := a.core(at[0], at[1], depth[0], depth[1]) * scatter(random.NormFloat64(), 0.25)
				fmt.Fprintf(&table, "SIM-%02[1]d-%[2]d,BH%02[1]d,%[3]g,%[4]g,Normal,%[5]s,%[6]s,%[7]s\n", i+1, k+1, depth[0], depth[1], a.name, a.reported(value), a.unit)
			}
		}
	}
	for _, a := range all {
		fmt.Fprintf(&table, "SIM-BLANK,,,,Method Blank,%s,%s,%s\n", a.name, a.reported(0), a.unit)
	}
	return table.String()
}

func (a *analyte) reported(value float64) string {
	if value < a.detection {
		return fmt.Sprintf("<%.0f", a.detection*a.perMilligram)
	}
	if value *= a.perMilligram; value < 100 {
		return fmt.Sprintf("%.1f", value)
	}
	return fmt.Sprintf("%.0f", value)
}

// parcels returns them as GeoJSON, and a table of how deep each truly needs digging.
func parcels(all []analyte) (shapes, truth string) {
	var features []string
	truth = "parcel,true_dig\n"
	for k := range columns * rows {
		name := fmt.Sprintf("%c%d", 'A'+k/columns, 1+k%columns)
		x, y := corner(k)
		truth += fmt.Sprintf("%s,%g\n", name, trueDig(all, x, y))
		ring := fmt.Sprintf("[%.0[1]f,%.0[2]f],[%.0[3]f,%.0[2]f],[%.0[3]f,%.0[4]f],[%.0[1]f,%.0[4]f],[%.0[1]f,%.0[2]f]", west+x, south+y, west+x+side, south+y+side)
		features = append(features, fmt.Sprintf(`{"type":"Feature","properties":{"parcel":%q},"geometry":{"type":"Polygon","coordinates":[[%s]]}}`, name, ring))
	}
	const collection = `{"type":"FeatureCollection","name":"parcels","description":"Simulated","crs":{"type":"name","properties":{"name":%q}},"features":[`
	return fmt.Sprintf(collection, crs) + "\n" + strings.Join(features, ",\n") + "\n]}\n", truth
}
