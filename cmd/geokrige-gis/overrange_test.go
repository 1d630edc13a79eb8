package main

import "testing"

func TestResultOverRange(t *testing.T) {
	enterStrip(t, ">750")
	for _, rule := range []string{"half", "limit"} {
		o := succeed(t, "predict samples.csv"+calm+"--parcels parcels.csv --at samples.csv --threshold 1000 --nondetect "+rule+" --out "+rule)
		mention(t, o.stdout, "400 of 400 rows used; zinc from 35 to >750", "1 result over the measuring range")
		mention(t, o.stderr, "are given their limit", "on which side of the threshold 1000")
		mention(t, read(t, rule+"/run.json"), `"over_range": 1`, `"nondetects": 0`)
		point := readTable(t, rule+"/points.csv")[55]
		near(t, "the value at the sample", point.number("pred"), 750, 1e-6)
		for _, r := range []row{point, readTable(t, rule+"/parcels.csv")[1]} {
			mention(t, r["class_1000"]+" "+r["class_note"], "uncertain Not shown to be under 1000: a sample here is >750")
		}
	}
	succeed(t, "validate samples.csv"+calm+"--nondetect limit --no-report --out check")
	if r := readTable(t, "check/points.csv")[55]; r["observed"] != "750" || r["over_range"] == r["nondetect"] {
		t.Errorf("the held-out sample is %v", r)
	}
	mention(t, succeed(t, "comap samples.csv --fields zinc,x --no-report --out comap").stderr, "1 result over the measuring range, ranked at the limit")
	mention(t, succeed(t, "explore samples.csv --value zinc --cell 100 --no-report --out explore").stderr, "count each at its limit")
}
