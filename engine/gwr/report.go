package gwr

import "github.com/geokrige/geokrige-gis/engine"

// crowded is the ENP per sample from which a local variance rests on so few
// residuals that its intervals cover clearly less than they state.
const crowded = 0.2

// report averages the coefficients, and warns of what the fit had to repair.
func (f *fitter) report(covariates []engine.Covariate) {
	n, p := len(f.z), f.rank()
	f.meanBeta = make([]float64, p)
	drops, floored := make([]int, p), 0
	for i := range n {
		for j := range p {
			f.meanBeta[j] += f.betas[i*p+j] / float64(n)
			if f.dropped[i*p+j] {
				drops[j]++
			}
		}
		if f.signal[i] == f.scatter.floor && f.signal[i] < f.scatter.site {
			floored++
		}
	}
	for j, t := range f.terms {
		if drops[j+1] > 0 {
			f.warnf("covariate %s is constant, or follows from the others, in the windows of %d of %d samples: "+
				"it is left out in such windows, with the status %s; a wider bandwidth may keep it", covariates[t.covariate].Name, drops[j+1], n, engine.TermDropped)
		}
	}
	if floored > 0 {
		f.warnf("the local residual variance is near zero at %d of %d samples, as it is among equal values: "+
			"it was raised to %g of the site's; a wider bandwidth avoids that", floored, n, leastShare)
	}
	if f.method == Heteroscedastic && f.enp > crowded*float64(n) {
		f.warnf("at the bandwidth %s each local variance rests on few residuals, so intervals tend to be too narrow: "+
			"gwr or a wider bandwidth gives safer probabilities", f.bandwidth)
	}
	if f.scatter.swamped {
		f.warnf("the measurement error explains nearly all residual variance, so it may be stated too high: "+
			"the signal's variance was set to %g of it; check the error variance", leastSignal)
	}
	if f.change > settled {
		f.warnf("the samples' weights still changed by up to %.1g of their size after %d rounds: "+
			"a wider bandwidth steadies them", f.change, maxRounds)
	}
}
