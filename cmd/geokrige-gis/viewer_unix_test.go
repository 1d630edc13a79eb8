//go:build unix

package main

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/internal/report"
)

const hostile = `</div></script><img src=x onerror=alert(1)>`

func TestMapInBrowser(t *testing.T) {
	enterSite(t)
	// One sample is in the very middle of the eastern parcel.
	samples := strings.Replace(read(t, "samples.csv"), "depth", "<b>tin</b>", 1)
	write(t, "samples.csv", samples+fmt.Sprintf("%f,%f,271.5,<0.2\n%f,%f,101,0.3\n", west+840, south+340, west+5, south+5))
	write(t, "parcels.csv", strings.Replace(read(t, "parcels.csv"), "middle", hostile, 1))
	succeed(t, "predict samples.csv --value zinc --value <b>tin</b> --threshold zinc=150 --threshold <b>tin</b>=900 --transform none --nondetect half "+
		"--parcels parcels.csv --cell 50 --backdrop slope.tif --out out"+given, "--title", hostile)
	b := startBrowser(t)
	b.open("out/report.html")
	same := func(what, got, want string) {
		t.Helper()
		if got != want {
			t.Errorf("%s: got %q, want %q", what, got, want)
		}
	}
	const names = ".rows td:first-child"
	same("the title", b.shown("h1"), hostile)
	same("the printed map", b.shown(".printed b"), "")

	b.click(".rows th button")
	same("by name", b.shown(names), hostile+"|east|nowhere|west")
	b.choose(".analyte", "zinc")
	b.until(`document.querySelector(".rows").innerText.includes("Prediction")`)
	b.click(".rows th:nth-child(4) button")
	same("by prediction", b.shown(names), "east|"+hostile+"|west|nowhere")
	b.click(".rows th:nth-child(4) button")
	same("backwards", b.shown(names), "nowhere|west|"+hostile+"|east")

	left, right := b.span()
	b.click(".in")
	from, to := b.span()
	near(t, "the width after zooming in", to-from, (right-left)/2, 2)
	b.mouse("mousePressed", "canvas", 0, 0, 0)
	b.mouse("mouseMoved", "canvas", 85, 0, 0)
	b.mouse("mouseReleased", "canvas", 85, 0, 0)
	moved, _ := b.span()
	near(t, "the way that a drag by a tenth pans", from-moved, (to-from)/10, 2)
	b.mouse("mouseWheel", "canvas", 0, 0, 200)
	b.until(fmt.Sprintf(`!document.querySelector("canvas").ariaLabel.includes("from %.0f ")`, moved))

	b.find("EAS")
	same("found", b.shown(names), "east")
	left, right = b.span()
	near(t, "the middle of the map", (left+right)/2, west+840, 2)
	b.click("canvas")
	east := readTable(t, "out/zinc/parcels.csv")[0]
	mention(t, b.shown(".card"), "Parcel east", "exceeds", report.Number(east.number("pred")), report.Number(east.number("q95")), "78400 square map units", "Sample", "271.5")
	b.text(`(e => { e.value = 100; e.oninput() })(document.querySelector(".cover"))`)
	same("the colour of a parcel that exceeds", b.colour(20), report.DecisionRamp[2])

	// Rows lead to the map, and the map to its row.
	b.click(`tr[data-place="1"]`)
	same("the row of a printed table", b.shown(".card b")+" "+b.shown(".picked td:first-child"), "Parcel west west")
	same("the colour of a clean parcel", b.colour(20), report.DecisionRamp[0])
	b.click(".rows tbody tr:nth-child(3)")
	b.click(".close")
	b.click("canvas")
	same("the clicked parcel", b.shown(".picked td:first-child"), hostile)
	mention(t, b.shown(".card"), hostile)

	b.choose(".layer", "Prediction")
	mention(t, b.shown(".legend"), "zinc, in", "150 (limit)")
	b.choose(".analyte", "<b>tin</b>")
	b.until(`document.querySelector(".legend").innerText.includes("not detected")`)
	mention(t, b.shown(".legend"), "<b>tin</b>, in")
	same("markup from names", b.text(`document.querySelectorAll("img, b b, .legend b, option b").length + " " + document.scripts.length`), "0 1")

	b.call("Emulation.setEmulatedMedia", map[string]any{"media": "print"}, nil)
	same("on paper", b.shown(".printed b, .controls"), "Parcels against all limits")
	b.call("Emulation.setEmulatedMedia", map[string]any{"media": "screen"}, nil)
	b.call("Emulation.setScriptExecutionDisabled", map[string]any{"value": true}, nil)
	b.visit("out/zinc/report.html")
	same("without scripts", b.shown(".printed b, .controls"), "Parcels against the limit of 150")
	same("the labels", b.text(`[...document.querySelectorAll(".printed .small")].map(e => e.textContent)`), "east,"+hostile)
}

func TestMapInBrowserSwitchesDepth(t *testing.T) {
	enterSite(t)
	holes := "x,y,top,bottom,lead\n"
	for i := range 36 {
		x, y := west+20+190*float64(i%6), south+20+150*float64(i/6)
		holes += fmt.Sprintf("%f,%f,0,1,%d\n%[1]f,%[2]f,1,2,%[4]d\n", x, y, 900+i, 10+i)
	}
	write(t, "holes.csv", holes)
	succeed(t, "predict holes.csv --value lead --depths 0,1,2 --parcels parcels.csv --threshold 400 --transform none --variogram nugget(20)+exp(4000,900,vertical=0.2) --out out")
	b := startBrowser(t)
	b.open("out/report.html")
	b.find("east")
	mention(t, b.shown(".card"), "Dig at most")
	for _, layer := range []string{"0_1", "1_2"} {
		b.choose(".depth", strings.Replace(layer, "_", " to ", 1)+" m")
		east := readTable(t, "out/depth_"+layer+"/parcels.csv")[0]
		b.until(fmt.Sprintf(`document.querySelector(".card").innerText.includes("Prediction\n%s\n")`, report.Number(east.number("pred"))))
	}
}

func TestMapInBrowserShowsNewSamples(t *testing.T) {
	enterLab(t)
	succeed(t, "next-samples lab.csv --value spread --value zinc --threshold spread=2 --threshold zinc=200 --cell 100 --count 3 --transform none --out out"+given)
	if strings.Contains(read(t, "out/report.html"), "<canvas") {
		t.Error("the analytes share a map, although each has its own new samples")
	}
	b := startBrowser(t)
	b.open("out/zinc/report.html")
	b.click(`tr[data-place="1"]`)
	left, right := b.span()
	near(t, "the middle of the map", (left+right)/2, readTable(t, "out/zinc/next_samples.csv")[1].number("x"), 2)
	b.click(".close")
	b.click("canvas")
	mention(t, b.shown(".card"), "New sample 2", "Gain")
}

func TestMapInBrowserOfVeryManyParcels(t *testing.T) {
	if testing.Short() {
		t.Skip("it predicts 100,000 parcels")
	}
	enterSite(t)
	var parcels strings.Builder
	parcels.WriteString("name,WKT\n")
	for i := range 100_000 {
		fmt.Fprintf(&parcels, `plot-%d,"POLYGON((`, i)
		for k := range 7 {
			// No two outlines are alike, as none are in a cadastre.
			sin, cos := math.Sincos(float64(k%6) * math.Pi / 3)
			r := 1 + 0.2*math.Sin(float64(i*i+k%6*i))
			fmt.Fprintf(&parcels, "%.3f %.3f%s", west+2.5*float64(i%400)+r*cos, south+3.2*float64(i/400)+r*sin, map[bool]string{false: ",", true: "))\"\n"}[k == 6])
		}
	}
	write(t, "parcels.csv", parcels.String())
	succeed(t, "predict samples.csv --value zinc --method ked --transform none --parcels parcels.csv --threshold 200 --out out"+given)
	size := len(read(t, "out/report.html"))
	if t.Logf("the report has %d bytes", size); size > 15e6 {
		t.Error("that is over 15 MB")
	}
	b := startBrowser(t)
	b.open("out/report.html")
	b.click(".rows th button")
	b.click(".on")
	mention(t, b.shown(".rows"), "11 to 20 of 100000", "plot-10\t", "plot-19\t")
	b.find("plot-54321")
	b.click(".close")
	b.click("canvas")
	mention(t, b.shown(".card"), "Parcel plot-54321", report.Number(readTable(t, "out/parcels.csv")[54321].number("pred")))
}
