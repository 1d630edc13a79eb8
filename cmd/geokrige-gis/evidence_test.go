package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// lead has hot spots some 100 m across, which 25 samples mostly miss.
func lead(x, y float64) float64 { return 100 * math.Exp(1.2*math.Sin(x/45)*math.Sin(y/35)) }

// enterScreening moves to a site where every spot has a biased reading, and
// one in six has a laboratory result too.
func enterScreening(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	random := rand.New(rand.NewPCG(1, 2))
	wide, long := "x,y,Pb,xrf\n", "x,y,analyte,result\n"
	for i := range 140 {
		x, y := float64(i%14)*22+10*random.Float64(), float64(i/14)*22+10*random.Float64()
		place, result, reading := fmt.Sprintf("%.2f,%.2f", west+x, south+y), "", fmt.Sprintf("%.1f", 0.6*lead(x, y)*math.Exp(0.1*random.NormFloat64()))
		if i%6 == 0 {
			result = fmt.Sprintf("%.1f", lead(x, y))
			long += place + ",Pb," + result + "\n"
		}
		wide, long = wide+place+","+result+","+reading+"\n", long+place+",xrf,"+reading+"\n"
	}
	write(t, "wide.csv", wide)
	write(t, "long.csv", long)
	points := "x,y,truth\n"
	for range 60 {
		x, y := 290*random.Float64(), 200*random.Float64()
		points += fmt.Sprintf("%.2f,%.2f,%.1f\n", west+x, south+y, lead(x, y))
	}
	write(t, "points.csv", points)
}

func TestSecondaryReadingsImproveAMap(t *testing.T) {
	enterScreening(t)
	miss := func(dir string) (sum float64) {
		for _, r := range readTable(t, dir+"/points.csv") {
			sum += math.Abs(r.number("pred") - r.number("truth"))
		}
		return sum
	}
	succeed(t, "predict wide.csv --value Pb --at points.csv --no-report --out plain")
	o := succeed(t, "predict wide.csv --value Pb --secondary xrf --at points.csv --out wide")
	if !(miss("wide") < 0.6*miss("plain")) || len(readRecord(t, "wide").Skipped) > 0 {
		t.Errorf("the errors add up to %v, and without readings to %v\n%s", miss("wide"), miss("plain"), o.stderr)
	}
	mention(t, o.stdout, "140 readings of xrf, 24 of them at a sample", "cuts the error by")
	mention(t, read(t, "wide/report.html"), "Pb against xrf", "They count as sampled ground")
	succeed(t, "predict long.csv --value Pb --secondary xrf --at points.csv --no-report --out long")
	near(t, "the errors from a long table", miss("long"), miss("wide"), 1e-9)
}

// gardens returns composites on a lattice of 40 m squares, with lead of about 50.
func gardens(scale float64) string {
	text := "WKT,Pb,spots\n"
	for i := range 16 {
		text += fmt.Sprintf("%s,%v,%d\n", square(float64(i%4)*40, float64(i/4)*40, 40), scale*float64(45+i*7%11), 5+i%2*25)
	}
	return text
}

func TestCompositesAloneAndBesidePoints(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "gardens.csv", gardens(1))
	write(t, "parcels.csv", gardens(1))
	// With many aliquots a composite is its parcel's mean, and with few it leaves doubt.
	const model = " --value Pb --parcels parcels.csv --method ked --transform none --variogram nugget(10)+exp(20,30) --no-report"
	succeed(t, "predict gardens.csv --aliquots 10000 --out many"+model)
	succeed(t, "predict gardens.csv --aliquots spots --out few"+model)
	few := readTable(t, "few/parcels.csv")
	for i, r := range readTable(t, "many/parcels.csv") {
		near(t, "a garden", r.number("pred"), r.number("Pb"), 0.02)
		near(t, "its samples", r.number("samples"), 1, 0)
		if !(few[i].number("var") > 50*r.number("var")) {
			t.Errorf("garden %d has the variance %s, and with many aliquots %s", i, few[i]["var"], r["var"])
		}
	}
	// Points at the centres, in another unit, stay samples of their own.
	points := "x,y,Pb (mg/kg)\n"
	for i := range 4 {
		points += fmt.Sprintf("%v,%v,50\n", west+20+40*float64(i), south+20)
	}
	write(t, "points.csv", points)
	write(t, "micrograms.csv", strings.Replace(gardens(1000), "Pb", "Pb (ug/kg)", 1))
	succeed(t, "validate points.csv --value Pb --composites micrograms.csv --aliquots spots --transform none --variogram nugget(10)+exp(20,30) --folds 4 --no-report --out both")
	if r := readRecord(t, "both"); r.SamplesUsed != 20 || r.SamplesMerged != 0 {
		t.Errorf("%d samples are used, and %d merged", r.SamplesUsed, r.SamplesMerged)
	}
	near(t, "the first composite", readTable(t, "both/points.csv")[4].number("observed"), 45, 1e-9)
}

func TestACompositeOverTheLimitWithholdsClean(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "gardens.csv", strings.Replace(gardens(1), ",45,5", ",130,5", 1))
	write(t, "parcels.csv", "WKT\n"+square(0, 0, 120)+"\n"+square(80, 80, 80)+"\n")
	succeed(t, "predict gardens.csv --value Pb --aliquots spots --parcels parcels.csv --threshold 100 --transform none --variogram nugget(10)+exp(20,30) --no-report --out out")
	rows := readTable(t, "out/parcels.csv")
	if !(rows[0].number("p_gt_100") < 0.01) || rows[0]["class_100"] != "uncertain" || rows[1]["class_100"] != "clean" {
		t.Errorf("got %v", rows)
	}
	mention(t, rows[0]["class_note"], "a composite sample here is 130")
}

func TestZonesAndSourcesExplainASite(t *testing.T) {
	t.Chdir(t.TempDir())
	truth := func(x, y float64) float64 {
		z := 20 * math.Exp(3*math.Exp2(-math.Hypot(x-300, y-300)/60))
		if x < 150 && y < 150 {
			z *= 8
		}
		return z
	}
	random, samples := rand.New(rand.NewPCG(3, 4)), "x,y,Pb\n"
	for range 70 {
		x, y := 400*random.Float64(), 400*random.Float64()
		samples += fmt.Sprintf("%.2f,%.2f,%.1f\n", west+x, south+y, truth(x, y)*math.Exp(0.1*random.NormFloat64()))
	}
	// The model follows the rise only as far as the samples do.
	samples += fmt.Sprintf("%v,%v,%.1f\n", west+302, south+300, truth(302, 300))
	write(t, "samples.csv", samples)
	write(t, "stack.csv", fmt.Sprintf("x,y\n%v,%v\n", west+300, south+300))
	write(t, "zones.csv", "WKT,use\n"+square(0, 0, 150)+",fill\n"+square(390, 0, 10)+",tank\n")
	write(t, "parcels.csv", "WKT\n"+square(140, 140, 40)+"\n"+square(280, 280, 40)+"\n"+square(390, 0, 10)+"\n"+square(370, 0, 10)+"\n")
	const job = "predict samples.csv --value Pb --factor zones.csv|field=use --distance-to stack.csv --parcels parcels.csv --method ked --threshold 5000 --no-report"
	mention(t, succeed(t, job+" --out out").stdout, "decay from stack")
	rows := readTable(t, "out/parcels.csv")
	for k, corner := range []float64{140, 280} {
		var mean float64
		for i := range 1600 {
			mean += truth(corner+0.5+float64(i%40), corner+0.5+float64(i/40)) / 1600
		}
		near(t, "a parcel's mean", rows[k].number("pred"), mean, 0.15*mean)
	}
	if width := func(r row) float64 { return r.number("q95") / r.number("q05") }; !(width(rows[2]) > 2*width(rows[3])) || rows[3]["class_5000"] != "clean" {
		t.Errorf("the zone without samples has %v, and the ground beside it %v", rows[2], rows[3])
	}
	mention(t, rows[2]["class_note"], "use=tank, which has no sample")
	succeed(t, "run out/job.toml --out again")
	if read(t, "again/parcels.csv") != read(t, "out/parcels.csv") || !slices.ContainsFunc(readRecord(t, "out").Inputs, func(in struct{ Path, SHA256 string }) bool { return strings.HasSuffix(in.Path, "zones.csv") }) {
		t.Error("the job file gives other parcels, or the zones are not on record")
	}
}

func TestOtherEvidenceIsRefusedWithTheReason(t *testing.T) {
	enterScreening(t)
	write(t, "gardens.csv", gardens(1))
	write(t, "gap.csv", strings.Replace(gardens(1), ",45,5", ",45,", 1))
	write(t, "far.csv", "x,y\n10,10\n")
	for line, want := range map[string]string{
		"wide.csv --secondary Pb":                                "is the --value itself",
		"wide.csv --secondary zinc":                              "--secondary",
		"wide.csv --secondary xrf --transform log":               "needs the default model",
		"wide.csv --secondary xrf --method idw":                  "cannot use --secondary",
		"wide.csv --composites gardens.csv":                      "needs --aliquots",
		"gardens.csv":                                            "add --aliquots",
		"gardens.csv --aliquots 2.5":                             "whole number",
		"gap.csv --aliquots spots":                               "line 2: the number of aliquots",
		"gardens.csv --aliquots 5 --transform log":               "mean of values",
		"wide.csv --factor gardens.csv":                          "gardens.csv|field=NAME",
		"wide.csv --factor gardens.csv|field=use":                `"use"`,
		"wide.csv --covariate gardens.csv|field=Pb":              "not polygons",
		"wide.csv --factor gardens.csv|field=spots --method gwr": "borrow from the others",
		"wide.csv --distance-to far.csv":                         "do not overlap",
	} {
		o := try(t, "predict "+line+" --value Pb --at points.csv --no-report --out out")
		if mention(t, o.stderr, want); o.status != 2 {
			t.Errorf("%s: exit %d", line, o.status)
		}
	}
}
