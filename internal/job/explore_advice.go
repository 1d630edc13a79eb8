package job

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/geokrige/geokrige-gis/engine/explore"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/stage"
)

// Rules of thumb. They choose the advice's words, and change no result.
const (
	// fewToJudge is the number of samples below which no pattern is judged.
	fewToJudge = 30
	// fewestToKrige is the number of samples that a variogram can be fitted to.
	fewestToKrige = 10
	// weakLikeness is a correlation of samples with their neighbours that explains under a tenth.
	weakLikeness = 0.3
	// strongLink is a correlation of local mean and local SD that is worth a remark.
	strongLink = 0.5
	// notableShift is a gap between the plain and the declustered mean, in standard deviations.
	notableShift = 0.1
)

func (e *exploration) isConstant() bool { return slices.Min(e.survey.Z) == slices.Max(e.survey.Z) }

// advice returns what a user should know before predicting, a few sentences a point.
func (e *exploration) advice() []string {
	if e.isConstant() {
		return []string{fmt.Sprintf("All values are equal, so there is nothing to map. Check that %v names the right field.", optValue)}
	}
	if n := e.values.Len(); n < fewestToKrige {
		return []string{fmt.Sprintf("With only %d samples no model can be fitted: that takes %d, and a sound one %d or more. Sample more before deciding. "+
			"The command only shows the nearest sample's value, with no uncertainty.", n, fewestToKrige, fewToJudge)}
	}
	points := []string{e.scaleAdvice(), e.clusterAdvice(), e.outlierAdvice(), e.lineAdvice()}
	if n := e.values.Len(); n < fewToJudge {
		points = append(points, fmt.Sprintf("With only %d samples, neither the pattern nor its uncertainty can be judged well. Take any map as a sketch, and sample more before deciding.", n))
	} else {
		points = append(points, e.likenessAdvice(), e.spreadAdvice())
	}
	points = append(points, fmt.Sprintf("Add %v with your limit to the command, and %v to decide parcel by parcel.", optThreshold, optParcels))
	return slices.DeleteFunc(points, func(point string) bool { return point == "" })
}

// scaleName says what the values are modelled as.
func (e *exploration) scaleName() string {
	switch e.chosen.Transform {
	case "log":
		return "logarithms"
	case "boxcox":
		return fmt.Sprintf("Box-Cox scores (power %v)", e.chosen.Lambda)
	}
	return "the values as they are"
}

func (e *exploration) scaleAdvice() string {
	switch skewed := e.chosen.Transform != "none"; {
	case model.DefaultsToFlexible(e.survey.Samples) && skewed:
		return fmt.Sprintf("The values are skewed, so they are looked at here as %s. predict fits a transform to their own distribution, and its results are in the samples' unit.", e.scaleName())
	case model.DefaultsToFlexible(e.survey.Samples):
		return "The values are not clearly skewed, so they are looked at here as they are. predict fits a transform to their own distribution, and its results are in the samples' unit."
	case skewed:
		return fmt.Sprintf("The values are skewed, so predict will work on %s. Its results are still in the samples' unit.", e.scaleName())
	}
	text := "No transform will be used by predict"
	for _, c := range e.chosen.Choices {
		if c.What == "transform" {
			text += ": " + c.Why
		}
	}
	if e.hasNegatives {
		text += ". If this is a concentration, check that they are no codes for missing values or non-detects"
	}
	return text + "."
}

func (e *exploration) clusterAdvice() string {
	shift, where := e.plain.Mean-e.declustered.Mean, "high"
	if math.Abs(shift) <= notableShift*e.plain.SD {
		return ""
	}
	if shift < 0 {
		where = "low"
	}
	text := fmt.Sprintf("Samples are denser where values are %s, so their plain mean, %s, misleads. Quote the declustered mean, %s, for the site. Kriging allows for clusters by itself.",
		where, report.Number(e.plain.Mean), report.Number(e.declustered.Mean))
	if e.site.mask == nil {
		text += fmt.Sprintf(" That figure depends on the outline: give the real one with %v.", optMask)
	}
	return text
}

func (e *exploration) outlierAdvice() string {
	if e.outliers == nil {
		return "No sample stands out from its neighbours."
	}
	var labels []string
	for _, i := range e.outliers {
		labels = append(labels, e.sampleLabel(i))
	}
	return fmt.Sprintf("Check %s against the field notes and the laboratory's report: %s. None was removed. Keep any that is no mistake, since it may be a hot spot.",
		count(len(labels), "spatial outlier"), firstFew(labels))
}

// lineAdvice speaks up if the sites spread 100 times as far along one axis as across it.
func (e *exploration) lineAdvice() string {
	x, y := e.values.X, e.values.Y
	xx, yy, xy := stat.Variance(x, nil), stat.Variance(y, nil), stat.Covariance(x, y, nil)
	if xx*yy-xy*xy > 1e-4*(xx+yy)*(xx+yy) {
		return ""
	}
	return "The samples lie on one line, so they say little about the ground to either side."
}

func (e *exploration) likenessAdvice() string {
	likeness := stat.Correlation(e.scaled.Z, e.contrast.Around, nil)
	if likeness >= weakLikeness {
		return fmt.Sprintf("Samples resemble their neighbours (correlation %.2f), so a map can tell much about the ground between them.", likeness)
	}
	return fmt.Sprintf("Samples hardly resemble their neighbours, so expect a flat and uncertain map. Closer samples or a %v would help.", optCovariate)
}

// spreadLink returns the correlation of local mean and local SD, NaN if either
// is constant, and the ratio of the SD's upper quartile to its lower one.
func spreadLink(locals []explore.Local) (correlation, ratio float64) {
	means, deviations := meansAndDeviations(locals)
	spread := explore.Summarise(deviations, nil)
	return stat.Correlation(means, deviations, nil), spread.Q3 / spread.Q1
}

func meansAndDeviations(locals []explore.Local) (means, deviations []float64) {
	for _, l := range locals {
		means, deviations = append(means, l.Mean), append(deviations, l.SD)
	}
	return means, deviations
}

func (e *exploration) spreadAdvice() string {
	const uneven = 1.5 // well past what chance gives the quartiles of an SD from 20 samples
	before, _ := spreadLink(e.local)
	_, ratio := spreadLink(e.scaledLocal)
	var sentences []string
	if before > strongLink {
		sentences = append(sentences, fmt.Sprintf("Values vary more where they are high (correlation %.2f).", before))
	}
	if ratio > uneven {
		sentences = append(sentences, fmt.Sprintf("On %s, the spread differs across the site, so one model may be too sure in some parts and too cautious in others. "+
			"Compare methods with validate --method ked,hked,mwk.", e.scaleName()))
	} else {
		sentences = append(sentences, fmt.Sprintf("On %s, the spread is fairly even across the site, which suits the default method.", e.scaleName()))
	}
	return strings.Join(sentences, " ")
}

// predictLine returns the command to try, for this system's shell, or "" if there is nothing to map.
func (e *exploration) predictLine() string {
	if e.isConstant() {
		return ""
	}
	quote := quotePOSIX
	if runtime.GOOS == "windows" {
		quote = quotePowerShell
	}
	words := []string{stage.Program, predictCommand.Name}
	for _, o := range exploreInputs {
		for _, value := range e.Values[o] {
			if o == optNonDetect && value == "model" {
				continue
			}
			if !o.Positional {
				words = append(words, "--"+o.Name)
			}
			words = append(words, quote(value))
		}
	}
	if e.values.Len() < fewestToKrige {
		words = append(words, optMethod.String(), "nearest")
		if e.survey.Censored != nil {
			words = append(words, optNonDetect.String(), "half")
		}
	}
	return strings.Join(append(words, optOut.String(), quote(filepath.Join(e.Text(optOut), e.out.prefix, "predicted"))), " ")
}
