package main

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestAwkwardNumbersGiveWholeResults(t *testing.T) {
	enterSite(t)
	random := rand.New(rand.NewPCG(5, 6))
	text := "x,y,zinc,flat,noise,east,twice,step\n"
	for _, s := range readTable(t, "samples.csv") {
		x := s.number("x") - west
		text += fmt.Sprintf("%s,%s,%s,5,%f,%.2f,%.2f,%.2f\n", s["x"], s["y"], s["zinc"], 50+random.NormFloat64(), x, 2*x, max(0, x-700))
	}
	write(t, "s.csv", text)
	refuse(t, "predict s.csv --value flat", "all 60 values are equal", "check that --value")
	for options, c := range map[string]struct{ warning, status string }{
		"--value zinc --variogram gau(400,3000)":                       {"nugget", ""},
		"--value zinc --covariate east --covariate twice" + given:      {"twice is collinear with east", ""},
		"--value zinc --covariate step --neighbours 8" + given:         {"", "term_dropped"},
		"--value zinc --covariate step --method gwr --kernel bisquare": {"covariate step is constant", "term_dropped"},
		"--value noise":                  {"", ""},
		"--value noise --transform none": {"the map is the trend", ""},
	} {
		t.Run(options, func(t *testing.T) {
			out := t.TempDir()
			succeed(t, "predict s.csv --at s.csv "+options, "--out", out)
			mention(t, strings.Join(readRecord(t, out).Warnings, "\n"), c.warning)
			mention(t, read(t, out+"/points.csv"), c.status)
			for _, p := range readTable(t, out+"/points.csv") {
				if variance := p.number("var"); math.IsInf(p.number("pred")+variance, 0) || !(variance >= 0) {
					t.Fatalf("got %v", p)
				}
			}
		})
	}
}

func TestClassThatNoSampleHas(t *testing.T) {
	enterSite(t)
	text := "x,y,zinc,soil\n"
	for i, s := range readTable(t, "samples.csv") {
		text += fmt.Sprintf("%s,%s,%s,%s\n", s["x"], s["y"], s["zinc"], []string{"clay", "sand"}[i%2])
	}
	write(t, "s.csv", text)
	write(t, "at.csv", "x,y,soil\n500100,5700100,clay\n500200,5700100,peat\n")
	mention(t, succeed(t, "predict s.csv --value zinc --factor soil --at at.csv --out a"+given).stderr, "peat")
	if p := readTable(t, "a/points.csv"); p[0]["status"] != "ok" || p[1]["status"] != "unknown_class" || p[1]["pred"] != "" {
		t.Errorf("got %v", p)
	}
}
