package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// enterWorks moves to a 600 m site of 36 parcels, with a sample in each 50 m square.
// value gives what the laboratory reports, from the place and a standard normal number.
func enterWorks(t *testing.T, value func(x, y, noise float64) any) {
	t.Chdir(t.TempDir())
	random := rand.New(rand.NewPCG(3, 4))
	samples, parcels := "x,y,v\n", "WKT,name\n"
	for i := range 144 {
		x, y := 50*(float64(i%12)+random.Float64()), 50*(float64(i/12)+random.Float64())
		samples += fmt.Sprintf("%.1f,%.1f,%v\n", west+x, south+y, value(x, y, random.NormFloat64()))
	}
	for i := range 36 {
		parcels += fmt.Sprintf("%s,p%d\n", square(float64(100*(i%6)), float64(100*(i/6)), 100), i)
	}
	write(t, "samples.csv", samples)
	write(t, "parcels.csv", parcels)
}

const works = " samples.csv --value v --parcels parcels.csv --crs " + siteCRS + " --overwrite --out out "

// worksResult also checks that no value contradicts its interval.
func worksResult(t *testing.T, limit string) (rows []row, mean float64, clean int) {
	t.Helper()
	rows = readTable(t, "out/parcels.csv")
	for _, r := range rows {
		if mean += r.number("pred") / float64(len(rows)); r["class_"+limit] == "clean" {
			clean++
		}
		if !(0 <= r.number("q05") && r.number("q05") <= r.number("pred") && r.number("pred") <= r.number("q95")) {
			t.Errorf("the value is outside its interval: %v", r)
		}
	}
	return rows, mean, clean
}

// One spot in ten holds shot, so every parcel's true mean is about 330.
func TestDebrisLeavesNoParcelClean(t *testing.T) {
	enterWorks(t, func(x, y, noise float64) any {
		if int(x*31+y*17)%10 == 0 {
			return 2700 * math.Exp(0.5*noise)
		}
		return 30 * math.Exp(0.4*noise)
	})
	succeed(t, "predict"+works+"--threshold 200")
	_, mean, clean := worksResult(t, "200")
	near(t, "the site's mean", mean, 330, 130)
	near(t, "the number of clean parcels", float64(clean), 0, 0)
	mention(t, read(t, "out/report.html"), "Spikes were found", "Fitted distribution and samples")
}

func TestSpillInUndetectedGround(t *testing.T) {
	enterWorks(t, func(x, y, noise float64) any {
		if v := (1 + 3000*math.Exp(-((x-450)*(x-450)+(y-450)*(y-450))/6000)) * math.Exp(0.3*noise); v > 2 {
			return v
		}
		return "<2"
	})
	for _, transform := range []string{"auto", "boxcox", "log"} {
		succeed(t, "predict"+works+"--threshold 10 --transform "+transform)
		rows, _, _ := worksResult(t, "10")
		if far, hot := rows[0], rows[28]; far["class_10"] != "clean" || !(far.number("pred") < 2) || hot["class_10"] != "exceeds" {
			t.Errorf("%s: the far parcel is %v, and the hot one %v", transform, far, hot)
		}
		near(t, transform+": the hot parcel", rows[28].number("pred"), 2400, 1000)
	}
}

// Three quarters of the spots are below 1 and the rest about 120, with no pattern.
func TestPatchyGroundHasTheSamplesMean(t *testing.T) {
	var sum float64
	enterWorks(t, func(x, y, noise float64) any {
		if int(x*31+y*17)%4 > 0 {
			return "<1"
		}
		sum += 110 * math.Exp(0.4*noise)
		return 110 * math.Exp(0.4*noise)
	})
	succeed(t, "predict"+works+"--threshold 20")
	_, mean, clean := worksResult(t, "20")
	near(t, "the site's mean", mean, sum/144, 0.25*sum/144)
	near(t, "the number of clean parcels", float64(clean), 0, 0)
}

func TestAFewHotSamplesCountInTheMean(t *testing.T) {
	var sum float64
	enterWorks(t, func(x, y, noise float64) any {
		v := 40 * math.Exp(0.3*noise)
		if (int(x/50)+12*int(y/50))%29 == 9 {
			v *= 300
		}
		sum += v
		return v
	})
	succeed(t, "predict"+works+"--threshold 200")
	_, mean, clean := worksResult(t, "200")
	near(t, "the site's mean", mean, sum/144, 0.3*sum/144)
	near(t, "the number of clean parcels", float64(clean), 0, 0)
}

func TestUnsampledGroundIsUnprovenAndSampledNext(t *testing.T) {
	enterWorks(t, func(_, _, noise float64) any { return 40 * math.Exp(0.3*noise) })
	write(t, "parcels.csv", "WKT,name\n"+square(200, 200, 100)+",near\n"+square(900, 200, 100)+",far\n")
	succeed(t, "predict"+works+"--threshold 200")
	wantClasses(t, "out/parcels.csv", "class_200", "near:clean:false far:uncertain:true")
	o := succeed(t, "next-samples"+works+"--threshold 200 --count 1 --error-variance 25")
	if first := readTable(t, "out/next_samples.csv")[0]; first["parcel"] != "far" {
		t.Errorf("the next sample is %v", first)
	}
	mention(t, o.stdout, "error variance of a new sample: 0.")
}

func TestCovariateFarBeyondTheSamplesGivesNoAbsurdValue(t *testing.T) {
	enterWorks(t, func(x, _, noise float64) any { return 20 * math.Exp(x/200+0.2*noise) })
	samples := "x,y,v,east\n"
	for _, r := range readTable(t, "samples.csv") {
		samples += fmt.Sprintf("%s,%s,%s,%f\n", r["x"], r["y"], r["v"], r.number("x")-west)
	}
	write(t, "samples.csv", samples)
	write(t, "parcels.csv", "WKT,name,east\n"+square(0, 200, 100)+",low,50\n"+square(500, 200, 100)+",wild,2500\n")
	succeed(t, "predict"+works+"--threshold 200 --covariate east")
	rows := wantClasses(t, "out/parcels.csv", "class_200", "low:clean:false wild:exceeds:true")
	near(t, "the wild parcel", rows[1].number("pred"), 500, 200)
}

func TestSimulateAgreesWithPredict(t *testing.T) {
	enterWorks(t, func(x, y, noise float64) any {
		if v := 30 * math.Exp(math.Sin(x/70)+math.Cos(y/90)+0.5*noise); v > 12 {
			return v
		}
		return "<12"
	})
	succeed(t, "predict"+works+"--threshold 50 --method ked --no-report")
	want := readTable(t, "out/parcels.csv")
	succeed(t, "simulate"+works+"--threshold 50 --realisations 2400 --store 1 --no-report")
	for i, r := range readTable(t, "out/parcels.csv") {
		near(t, "the mean", r.number("pred"), want[i].number("pred"), 0.1*math.Sqrt(want[i].number("var")))
		near(t, "the probability", r.number("p_gt_50"), want[i].number("p_gt_50"), 0.04)
	}
}

func TestFlexibleIsRefusedWhereItCannotServe(t *testing.T) {
	enterSite(t)
	const line = "predict samples.csv --value zinc --transform flexible "
	refuse(t, line+"--method hgwr", "does not work with --method hgwr")
	refuse(t, line+"--fit wls", "leave out --fit wls")
	refuse(t, line+"--variogram nugget+sph", "all its numbers or none")
}
