package waves

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/geokrige/geokrige-gis/engine/internal/covar"
	"github.com/geokrige/geokrige-gis/engine/internal/datum"
	"github.com/geokrige/geokrige-gis/engine/variogram"
)

// One term of a variogram is made of so many cosines. Rough kriging, under the
// dozen variograms of the flexible model, takes fewer for each.
const fineWaves, roughWaves = 512, 128

// waves are unconditional fields Σ a·cos(ω·s + φ). They share the frequencies ω
// and differ in the phases φ, so that all come from one matrix product. Averaged
// over the draws of ω, their covariance is exactly the model's.
type waves struct {
	// frequency holds the components of ω along x, along y and downwards.
	frequency [3][]float64
	// gains has, for each variable, a factor on each wave. It is nil for one variable.
	gains [][]float64
	// swell may be nil. ends has the number of waves up to the end of each term.
	swell *datum.Swell
	ends  []int
	// phases has two rows for each wave, a·cos φ and −a·sin φ, and a column for
	// each of the fields.
	phases []float64
	fields int
}

// newWaves draws frequencies for a site of the given width, whose samples lie
// about spacing apart.
//
// What kriging leaves unknown lies in the spectrum's tail, and a site's total in
// its head; plain draws would miss both. So ln|ω| is drawn, one to a stratum,
// from a logistic law that spans those scales, and the amplitudes make up for it.
func newWaves(v variogram.Model, width, spacing float64, wavesPerTerm, fields int, random *rand.Rand) *waves {
	w := &waves{fields: fields, swell: (*datum.Swell)(v.Swell), ends: make([]int, len(v.Terms))}
	if v.Secondary != nil {
		w.gains = make([][]float64, 1+len(v.Secondary))
	}
	for term, t := range v.Terms {
		loadings := []float64{math.Sqrt(t.Sill)}
		for _, other := range v.Secondary {
			loadings, t.Sill = append(loadings, other.Loadings[term]), 1
		}
		if w.ends[term] = len(w.frequency[0]); t.Sill == 0 {
			continue
		}
		metric := covar.New([]covar.Term{covar.Term(t)}).Parts[0].Metric
		lo, hi := math.Log(min(1, 3*t.Range/width)), math.Log(max(3, 6*t.Range/spacing))
		middle, scale := (lo+hi)/2, max(1.3, (hi-lo)/4)
		if t.Shape == variogram.Matern {
			scale = max(scale, min(0.6/t.Nu, 12))
		}
		for k := range wavesPerTerm {
			u := (float64(k) + min(max(random.Float64(), 1e-6), 1-1e-6)) / float64(wavesPerTerm)
			logRadius := middle + scale*math.Log(u/(1-u))
			power := t.Sill * spectrum(t, math.Exp(logRadius)) * scale / (u * (1 - u)) / float64(wavesPerTerm)
			// Far shorter waves are all the same white noise, but slow to compute.
			radius := math.Exp(min(logRadius, hi+12))
			var down float64
			if t.Shape == variogram.Spherical || t.Vertical > 0 {
				height := random.Float64()
				if t.Vertical > 0 {
					down = radius * height / t.Vertical
				}
				radius *= math.Sqrt(1 - height*height)
			}
			sin, cos := math.Sincos(2 * math.Pi * random.Float64())
			w.add(radius*(cos*metric[0]+sin*metric[2]), radius*(cos*metric[1]+sin*metric[3]), down, math.Sqrt(2*power), random)
		}
		w.ends[term] = len(w.frequency[0])
		for k, gains := range w.gains {
			w.gains[k] = append(gains, slices.Repeat(loadings[k:k+1], len(w.frequency[0])-len(gains))...)
		}
	}
	return w
}

// add gives the wave a fixed amplitude. A random one would make each field's
// variance, and so its area over a limit, vary more than a large site's does.
func (w *waves) add(x, y, down, amplitude float64, random *rand.Rand) {
	if amplitude == 0 {
		return
	}
	w.frequency = [3][]float64{append(w.frequency[0], x), append(w.frequency[1], y), append(w.frequency[2], down)}
	rows := make([]float64, 2*w.fields)
	for r := range w.fields {
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		rows[r], rows[w.fields+r] = amplitude*cos, -amplitude*sin
	}
	w.phases = append(w.phases, rows...)
}

// spectrum returns the density of ln k, where k = |ω| for a range of 1. The
// spherical model's is that in three dimensions, of which the plane is a section,
// and so is that of a term with a vertical range.
func spectrum(t variogram.Term, k float64) float64 {
	nu := t.Nu
	switch t.Shape {
	case variogram.Gaussian:
		if t.Vertical > 0 {
			return k * k * k / (2 * math.SqrtPi) * math.Exp(-k*k/4)
		}
		return k * k / 2 * math.Exp(-k*k/4)
	case variogram.Spherical:
		h := k / 2
		if h < 1e-2 {
			return 2 / (3 * math.Pi) * h * h * h
		}
		bessel := math.Sin(h) - h*math.Cos(h)
		return 6 / math.Pi * bessel * bessel / (h * h * h)
	case variogram.Exponential:
		nu = 0.5
	}
	if t.Vertical > 0 {
		above, _ := math.Lgamma(nu + 1.5)
		below, _ := math.Lgamma(nu)
		return 4 / math.SqrtPi * math.Exp(above-below) * math.Pow(1+1/(k*k), -1.5) * math.Pow(1+k*k, -nu)
	}
	return 2 * nu / (1 + 1/(k*k)) * math.Pow(1+k*k, -nu)
}
