package gwr

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
)

// Options say which regression to fit. The zero value asks for GWR with an
// adaptive bisquare kernel, and a bandwidth chosen by cross-validation.
type Options struct {
	// Method is Local if empty.
	Method Method
	// Kernel is Bisquare if empty. Global uses no kernel and no bandwidth.
	Kernel    Kernel
	Bandwidth Bandwidth
	// Threads bounds the goroutines of a fit; 0 means one for each core.
	// Results do not depend on it.
	Threads int
}

// Method names a kind of regression.
type Method string

const (
	// Global is multiple linear regression: one set of coefficients.
	Global Method = "mlr"
	// Local is geographically weighted regression with one residual variance.
	Local Method = "gwr"
	// Heteroscedastic is Local with a residual variance σ²(s) that changes from
	// place to place. Samples are weighted by 1/σ²(s).
	Heteroscedastic Method = "hgwr"
)

// Bandwidth is the width of the kernel. At most one field is set; with none,
// the number of neighbours with the least leave-one-out error is taken.
type Bandwidth struct {
	// Distance is the same everywhere, in the unit of the coordinates.
	Distance float64
	// Neighbours asks for the distance to that many nearest samples.
	Neighbours int
	// Percent gives Neighbours as a share of all samples, to the nearest one.
	Percent float64
}

// ParseBandwidth reads a distance ("400"), a number of neighbours ("50nn") or
// a share of the samples ("10%"). "auto" and "" give the zero Bandwidth.
func ParseBandwidth(text string) (Bandwidth, error) {
	var b Bandwidth
	var err error
	word := strings.ToLower(strings.TrimSpace(text))
	if word == "" || word == "auto" {
		return b, nil
	}
	if number, ok := strings.CutSuffix(word, "nn"); ok {
		b.Neighbours, err = strconv.Atoi(strings.TrimSpace(number))
	} else if number, ok := strings.CutSuffix(word, "%"); ok {
		b.Percent, err = strconv.ParseFloat(strings.TrimSpace(number), 64)
	} else {
		b.Distance, err = strconv.ParseFloat(word, 64)
	}
	if err != nil || b == (Bandwidth{}) || !b.valid() {
		return Bandwidth{}, badBandwidth(text)
	}
	return b, nil
}

func badBandwidth(text string) error {
	return engine.InputErrorf("%q is no bandwidth: give one of a distance above 0 (400), "+
		"a number of neighbours (50nn), a share of the samples up to 100%% (10%%), or auto", text)
}

func (b Bandwidth) valid() bool {
	set := 0
	for _, v := range []float64{b.Distance, float64(b.Neighbours), b.Percent} {
		if !(v >= 0) || math.IsInf(v, 0) {
			return false
		}
		if v > 0 {
			set++
		}
	}
	return set <= 1 && b.Percent <= 100
}

// String returns the text that [ParseBandwidth] reads.
func (b Bandwidth) String() string {
	switch {
	case b.Neighbours != 0:
		return strconv.Itoa(b.Neighbours) + "nn"
	case b.Percent != 0:
		return strconv.FormatFloat(b.Percent, 'f', -1, 64) + "%"
	case b.Distance != 0:
		return strconv.FormatFloat(b.Distance, 'f', -1, 64)
	}
	return "auto"
}

// checked returns the options with their defaults filled in.
func (o Options) checked() (Options, error) {
	if o.Method == "" {
		o.Method = Local
	}
	if !slices.Contains([]Method{Global, Local, Heteroscedastic}, o.Method) {
		return o, engine.InputErrorf("%q is no regression method: choose mlr, gwr or hgwr", o.Method)
	}
	if !o.Bandwidth.valid() {
		return o, badBandwidth(o.Bandwidth.String())
	}
	var err error
	o.Kernel, err = ParseKernel(string(o.Kernel))
	return o, err
}
