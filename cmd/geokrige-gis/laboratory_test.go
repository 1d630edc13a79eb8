package main

import (
	"fmt"
	"math"
	"testing"
)

// Each delivery of the same results must give the clean file's parcels.
func TestLaboratoryFilesGiveTheCleanResult(t *testing.T) {
	enterSite(t)
	files := map[string]string{
		"clean": "x,y,Zn\n", "long": "Probe;Parameter;Messwert;Einheit;Probenart\nQC;Zink;99;%;Blindwert\n", "places": "Probe,x,y\n",
		"flags": "x,y,Zn (µg/kg),Zn_Q,Pb,Pb_Q\n0,0,900000,,1,\n", "negative": "x,y,Zn\n",
	}
	for i, s := range readTable(t, "samples.csv") {
		at, zinc := s["x"]+","+s["y"], math.Round(s.number("zinc"))
		sign, flag, minus := "", "", ""
		if zinc < 140 {
			zinc, sign, flag, minus = 140, "<", "U", "-"
		}
		files["clean"] += fmt.Sprintf("%s,%s%v\n", at, sign, zinc)
		files["long"] += fmt.Sprintf("P%d;Zink;%s%v;mg/kg TS;\nP%[1]d;Blei;9000;mg/kg TS;\n", i, sign, zinc)
		files["places"] += fmt.Sprintf("P%d,%s\n", i, at)
		files["flags"] += fmt.Sprintf("%s,%.0f,%s,3,U\n", at, 1000*zinc, flag)
		files["negative"] += fmt.Sprintf("%s,%s%v\n", at, minus, zinc)
	}
	for name, text := range files {
		write(t, name+".csv", text)
	}
	write(t, "limits.csv", "analyte,limit,unit\nzinc,0.2,g/kg\nmercury,1,mg/kg\n")
	const rest = " --parcels parcels.csv --transform none --no-report --overwrite --out out" + given
	succeed(t, "predict clean.csv --value Zn --threshold 200"+rest)
	want := read(t, "out/parcels.csv")
	for line, said := range map[string]string{
		"long.csv --locations places.csv --value zinc --threshold 200":                "left out 1 row",
		"long.csv --locations places.csv --value Zn --limits limits.csv --unit mg/kg": "no results for these analytes of limits.csv",
		"flags.csv --value Zn --unit mg/kg --threshold 200":                           "0, 0 was taken to mean no location, in line 2",
		"negative.csv --value Zn --negative nondetect --threshold 200":                "--negative nondetect",
	} {
		if mention(t, succeed(t, "predict "+line+rest).stderr, said); read(t, "out/parcels.csv") != want {
			t.Errorf("%s gives\n%s\nand not\n%s", line, read(t, "out/parcels.csv"), want)
		}
	}
	refuse(t, "predict long.csv --locations places.csv --value Messwert", `give --value one of "Zink", "Blei"`)
	refuse(t, "predict negative.csv --value Zn", "--negative nondetect")
	refuse(t, "predict clean.csv", "--value FIELD is missing")
}

func TestAFarSampleStopsTheRunUnlessKept(t *testing.T) {
	enterSite(t)
	write(t, "samples.csv", read(t, "samples.csv")+"50000,5700400,150,0.1\n")
	const line = "predict samples.csv --value zinc --parcels parcels.csv --no-report" + given
	refuse(t, line, "line 62: it lies at", "--keep-far")
	succeed(t, line+"--keep-far --out out")
	near(t, "the samples used", float64(readRecord(t, "out").SamplesUsed), 61, 0)
}

func TestDepthsFromAndToAreNotMixedInSilence(t *testing.T) {
	enterSite(t)
	text := "x,y,zinc,From,To\n"
	for _, s := range readTable(t, "samples.csv") {
		text += fmt.Sprintf("%s,%s,%s,0,0.3\n%[1]s,%[2]s,20,0.3,1\n", s["x"], s["y"], s["zinc"])
	}
	write(t, "samples.csv", text)
	mention(t, succeed(t, "predict samples.csv --value zinc --parcels parcels.csv --no-report --out out"+given).stderr, `"From" differs`, "--where")
}
