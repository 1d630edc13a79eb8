package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

const (
	inLayers = " bores.csv --crs " + siteCRS + " --depths 0,0.5,1,2 --transform log --variogram nugget(0.01)+exp(0.4,60,vertical=0.3) "
	// intervalError is the share to which the engine integrates over depth.
	intervalError = 1e-4
	layerFolders  = "depth_0_0.5 depth_0.5_1 depth_1_2"
)

// enterBoreholes has them every 20 m on 400 m by 60 m, and a parcel in each stretch.
// From the west, lead is in the top layer, buried in the second, nowhere, and in the
// deepest. Then the boreholes stop at 0.5 m. One at the edge stops in lead. Zinc is in the third stretch.
func enterBoreholes(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	bores := "x,y,top_cm,bottom_cm,Pb,Zn,Hg\n"
	for x := 0; x <= 400; x += 20 {
		for y := 0; y <= 60; y += 20 {
			for k, interval := range []string{"0,50", "50,100", "100,200"} {
				lead, zinc, stops := 10+(x/20+2*y/20+k)%3, 50, x == 180 && y == 60
				if k > 0 && (x >= 280 || stops) {
					break
				}
				if x <= 60 && k == 0 || x >= 80 && x <= 120 && k == 1 || x >= 220 && k == 2 || stops {
					lead *= 100
				}
				if x >= 140 && x <= 200 && k == 0 {
					zinc = 5000
				}
				// Coordinates in one borehole differ by their rounding.
				bores += fmt.Sprintf("%.3f,%.0f,%s,%d,%d,<0.1\n", west+float64(x)+0.001*float64(k), south+float64(y), interval, lead, zinc)
			}
		}
	}
	write(t, "bores.csv", bores)
	parcels := "WKT,name\n"
	for i, x := range []float64{15, 85, 145, 225, 365} {
		parcels += square(x, 10, 30) + "," + strings.Fields("top buried clean deep shallow")[i] + "\n"
	}
	write(t, "parcels.csv", parcels+square(171, 35, 28)+",passed\n"+square(172, 52, 16)+",stopped\n,nowhere\n")
}

func column(rows []row, field string) string {
	var cells []string
	for _, r := range rows {
		cells = append(cells, r[field])
	}
	return strings.Join(cells, ",")
}

func wantColumns(t *testing.T, path string, wanted map[string]string) []row {
	t.Helper()
	rows := readTable(t, path)
	for field, want := range wanted {
		if got := column(rows, field); got != want {
			t.Errorf("%s has %s = %s, want %s", path, field, got, want)
		}
	}
	return rows
}

func TestHowDeepToDig(t *testing.T) {
	enterBoreholes(t)
	write(t, "at.csv", fmt.Sprintf("x,y,depth_m\n%[1]f,%[2]f,0.5-1\n%[1]f,%[2]f,1-2\n%[1]f,%[2]f,2-3\n", west+100, south+20))
	o := succeed(t, "predict"+inLayers+"--value Pb --parcels parcels.csv --at at.csv --cell 10 --threshold 200 --out out")
	mention(t, o.stdout, "in 84 boreholes", "The bottom was not found under 3 parcels")
	rows := wantColumns(t, "out/parcels.csv", map[string]string{
		"dig_least_200": "0.5,1,0,2,0,0,0,", "dig_most_200": "0.5,1,0,2,2,0.5,2,", "bottom_found_200": "1,1,1,0,0,1,0,",
		"class_200": "exceeds,exceeds,clean,exceeds,uncertain,uncertain,uncertain,",
	})
	mention(t, rows[4]["dig_note"], "bottom was not found", "far from every borehole that was sampled through 1 to 2 m")
	mention(t, rows[6]["dig_note"], "stops at 0.5 m in soil of 1000")
	wantColumns(t, "out/depth_0.5_1/parcels.csv", map[string]string{"samples": "4,2,2,2,0,1,0,0"})
	points := wantColumns(t, "out/points.csv", map[string]string{"class_200": "exceeds,clean,uncertain", "samples": "1,1,0"})
	near(t, "the prediction at a sample", points[0].number("pred"), 1200, 1200*intervalError)

	dig := readRaster(t, "out/dig_most_200.tif")
	for x, want := range map[float64]float64{25: 0.5, 105: 1, 155: 0, 245: 2, 385: 2} {
		near(t, fmt.Sprint("the dig at ", x), dig.at(west+x, south+25), want, 0)
	}
	near(t, "the dig at the stopped borehole", dig.at(west+181, south+59), 2, 0)
	for folder := range strings.FieldsSeq(layerFolders) {
		if got := strings.Join(readRecord(t, "out/"+folder).Outputs, " "); !strings.Contains(got, "prediction.tif") || strings.Contains(got, "points") {
			t.Errorf("%s has %s", folder, got)
		}
	}
	mention(t, read(t, "out/report.html"), "Section from A to B", "Most to dig, against the limit of 200", "./depth_1_2/report.html")

	before := snapshot(t, "out")
	succeed(t, "run out/depth_1_2/job.toml --overwrite")
	if after := snapshot(t, "out"); after["parcels.csv"] != before["parcels.csv"] || len(after) != len(before) {
		t.Error("a layer's job file does not repeat the whole run")
	}
}

func TestLayersAndSamplesOfOtherDepths(t *testing.T) {
	enterBoreholes(t)
	line := "predict" + inLayers + "--value Pb --parcels parcels.csv --threshold 200 --no-report --overwrite --out out"
	mention(t, succeed(t, strings.Replace(line, "0,0.5,1,2", "0,0.5,1", 1)).stderr, "deeper samples are over 200")
	rows := wantColumns(t, "out/parcels.csv", map[string]string{"bottom_found_200": "1,0,1,0,0,1,0,"})
	mention(t, rows[3]["dig_note"], "Samples under the deepest layer are over 200")

	mention(t, succeed(t, strings.Replace(line, "0,0.5,1,2", "1,2,2.1", 1)).stderr, "no borehole was sampled through 2 to 2.1 m", "above 1 m is not judged")
	if got := column(readTable(t, "out/depth_2_2.1/parcels.csv"), "class_200"); strings.Contains(got, "clean") {
		t.Errorf("under the deepest samples, the classes are %s", got)
	}
}

func TestDeepestDigOverAnalytes(t *testing.T) {
	enterBoreholes(t)
	write(t, "limits.csv", "analyte,limit\nPb,200\nZn,500\nHg,1\n")
	line := "predict" + inLayers + "--parcels parcels.csv --cell 40 --overwrite --out out "
	succeed(t, line+"--limits limits.csv")
	wantColumns(t, "out/parcels.csv", map[string]string{"dig_least": "0.5,1,0.5,2,0,0.5,0.5,", "dig_most": "0.5,1,0.5,2,2,0.5,2,", "verdict": "exceeds,exceeds,exceeds,exceeds,uncertain,exceeds,exceeds,"})
	all, lead, zinc := readRaster(t, "out/dig_most.tif"), readRaster(t, "out/Pb/dig_most_200.tif"), readRaster(t, "out/Zn/dig_most_500.tif")
	for i, got := range all.values {
		near(t, "the deepest dig", got, max(lead.values[i], zinc.values[i]), 0)
	}
	write(t, "limits.csv", "analyte,limit\nPb,200\nHg,0.05\n")
	succeed(t, line+"--no-report --limits limits.csv")
	wantColumns(t, "out/parcels.csv", map[string]string{"dig_most": "2,2,2,2,2,2,2,"})
	near(t, "the least dig under a detection limit that is too high", slices.Min(readRaster(t, "out/dig_most.tif").values), 2, 0)

	succeed(t, line+"--no-report --value Pb --value Zn --threshold 300")
	rows := readTable(t, "out/parcels.csv")
	wantColumns(t, "out/parcels.csv", map[string]string{"dig_most_300": column(rows, "dig_most")})
}

func TestVolumesFollowFromTheLayersRealisations(t *testing.T) {
	enterBoreholes(t)
	const draws = 27
	succeed(t, "simulate"+inLayers+fmt.Sprint("--value Pb --parcels parcels.csv --cell 20 --tile 4 --threshold 15 --threshold 900 --unit-cost 80 --out out --store ", draws, " --realisations ", draws))
	totals, bottoms := readTable(t, "out/total_realisations.csv"), []float64{0, 0.5, 1, 2}
	for _, r := range []int{0, 8, draws - 1} {
		values, areas := map[string][][]float64{}, map[string][]float64{"parcels": {900, 900, 900, 900, 900, 784, 256}}
		for folder := range strings.FieldsSeq(layerFolders) {
			var parcels []float64
			for _, p := range readTable(t, "out/"+folder+"/parcel_realisations.csv")[:7] {
				parcels = append(parcels, p.number(fmt.Sprint("sim_", r+1)))
			}
			cells := readRaster(t, fmt.Sprintf("out/%s/realisation_%d.tif", folder, r+1)).values
			values["parcels"], values["cells"], areas["cells"] = append(values["parcels"], parcels), append(values["cells"], cells), slices.Repeat([]float64{400}, len(cells))
		}
		for targets, layers := range values {
			for _, limit := range []float64{15, 900} {
				var contaminated, dug float64
				for i, area := range areas[targets] {
					deepest := 0.0
					for k, layer := range layers {
						if layer[i] > limit {
							contaminated, deepest = contaminated+area*(bottoms[k+1]-bottoms[k]), bottoms[k+1]
						}
					}
					dug += area * deepest
				}
				if !(dug > contaminated) {
					t.Fatal("no clean soil lies on top")
				}
				near(t, "the contaminated volume", totals[r].number(fmt.Sprint(targets, "_m3_gt_", limit)), contaminated, 1e-6)
				near(t, "the volume to dig", totals[r].number(fmt.Sprint(targets, "_dig_m3_gt_", limit)), dug, 1e-6)
			}
		}
	}
	rows := readTable(t, "out/totals.csv")
	mention(t, column(rows, "quantity"), "area_m2,volume_m3,dig_volume_m3,cost")
	near(t, "the cost", rows[3].number("q95"), 80*rows[2].number("q95"), 1e-6)
	if got := strings.Join(readRecord(t, "out").Outputs, " "); strings.Contains(got, "marks") {
		t.Errorf("scratch is left among %s", got)
	}
}

func TestValidateHoldsOutWholeBoreholes(t *testing.T) {
	enterBoreholes(t)
	line := "validate" + inLayers + "--value Pb --no-report --out "
	// At single depths nothing is integrated, so the two ways agree to rounding.
	succeed(t, line+"each --column bottom=")
	succeed(t, line+"folds --column bottom= --folds 84")
	each, folds := readTable(t, "each/points.csv"), readTable(t, "folds/points.csv")
	foldAt := map[string]string{}
	for i, r := range folds {
		near(t, "a prediction from the other boreholes", each[i].number("pred"), r.number("pred"), 1e-6*r.number("pred"))
		spot := fmt.Sprint(math.Round(r.number("x")), r["y"])
		if foldAt[spot] != "" && foldAt[spot] != r["fold"] {
			t.Fatalf("the borehole at %s is in two folds", spot)
		}
		foldAt[spot] = r["fold"]
	}
	succeed(t, line+"test --test bores.csv")
	wantColumns(t, "test/layer_metrics.csv", map[string]string{"bottom": "0.5,1,2", "n": "84,55,55"})
	for _, r := range readTable(t, "test/points.csv") {
		// The deeper ones lie a millimetre beside their borehole, and so have a nugget of their own.
		if r["top_cm"] == "0" {
			near(t, "the prediction at a fitted sample", r.number("pred"), r.number("observed"), intervalError*r.number("observed"))
		}
	}
}

func TestVariogramAndExploreInDepth(t *testing.T) {
	enterBoreholes(t)
	succeed(t, "variogram"+inLayers+"--value Zn --lag 21 --cutoff 21 --out vario")
	// Neighbours in the top layer, and in each of the others, whose grid lacks one borehole.
	wantColumns(t, "vario/variogram.csv", map[string]string{"pairs": fmt.Sprint(20*4 + 21*3 + 2*(13*4+14*3-3))})
	wantColumns(t, "vario/variogram_vertical.csv", map[string]string{"distance": "0.5,0.75,1.25", "pairs": "55,55,55"})
	o := succeed(t, "explore bores.csv --crs "+siteCRS+" --depths 0,1,2,3 --value Zn --cell 20 --out look")
	mention(t, o.stdout+o.stderr, "--depths 0,1,2,3", "the layer from 2 to 3 m is not explored")
	wantColumns(t, "look/profile.csv", map[string]string{"n": "84,55,55", "median": "50,50,50"})
	mention(t, column(readTable(t, "look/depth_0_1/symbols.csv"), "explored"), "50,2525,2525")
	mention(t, succeed(t, "inspect bores.csv").stdout, "--depths 0,0.5,1,2 --out")
}

func TestShardsOfLayers(t *testing.T) {
	enterBoreholes(t)
	succeed(t, "predict"+inLayers+"--value Pb --parcels parcels.csv --cell 20 --tile 4 --threshold 200 --out single")
	for _, shard := range []string{"1/2", "2/2"} {
		succeed(t, "run single/job.toml --out sharded --shard "+shard)
	}
	succeed(t, "merge sharded")
	sameResult(t, "sharded", "single")
}

func TestDepthIsRefusedWithAReason(t *testing.T) {
	enterBoreholes(t)
	const flat = " bores.csv --value Pb --out out "
	mention(t, succeed(t, "predict"+flat+"--method idw --cell 50").stderr, "several depths are mixed", "--depths")
	for line, want := range map[string]string{
		"predict" + flat + "--depths 0,1 --method idw":                                  "one layer at a time",
		"validate" + flat + "--depths 0,1 --method ked,gwr":                             "one layer at a time",
		"next-samples" + flat + "--depths 0,1 --threshold 5 --count 1":                  "one layer at a time",
		"predict" + flat + "--depths 0,0,3,1":                                           "greater than the one before",
		"predict" + flat + "--depths 1":                                                 "the top and the bottom",
		"predict" + flat + "--depth-unit cm":                                            "no use without --depths",
		"predict" + flat + "--variogram exp(1,9,vertical=1)":                            "add --depths",
		"simulate" + flat + "--depths 0,1 --depth 1 --threshold 5":                      "leave one out",
		"predict" + flat + "--depths 0,1 --column top=bottom_cm --column bottom=top_cm": "reversed",
	} {
		refused(t, line+" --overwrite", want)
	}
}

func TestDepthsOfAGSAndOfZ(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "at.csv", "x,y,depth_m\n523145,178456,1.5\n")
	write(t, "a.ags", `"GROUP","LOCA"
"HEADING","LOCA_ID","LOCA_NATE","LOCA_NATN","LOCA_GREF"
"DATA","A","523145","178456","OSGB"
"DATA","B","523200","178500","OSGB"

"GROUP","SAMP"
"HEADING","LOCA_ID","SAMP_TOP","SAMP_BASE"
"UNIT","","m","m"
"DATA","A","0.10","0.30"
"DATA","A","1.50",""
"DATA","B","0.50","0.80"

"GROUP","ERES"
"HEADING","LOCA_ID","SAMP_TOP","ERES_NAME","ERES_RTXT"
"UNIT","","m","",""
"DATA","A","0.10","Lead","10"
"DATA","A","1.50","Lead","70"
"DATA","B","0.50","Lead","20"
`)
	write(t, "z.csv", "WKT,Lead\nPOINT Z (523145 178456 -0.2),10\nPOINT Z (523145 178456 -1.5),70\nPOINT Z (523200 178500 -0.6),20\n")
	gdalTool(t, "ogr2ogr -a_srs EPSG:27700 -nlt POINTZ -oo KEEP_GEOM_COLUMNS=NO z.gpkg z.csv")
	for _, file := range []string{"a.ags", "z.gpkg"} {
		succeed(t, "predict "+file+" --value Lead --depths 0,2 --at at.csv --variogram exp(400,50,vertical=1) --no-report --overwrite --out out")
		near(t, "the sample at 1.5 m in "+file, readTable(t, "out/points.csv")[0].number("pred"), 70, 1e-6)
	}
}
