package explore

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/command/predict"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/stage"
	"github.com/geokrige/geokrige-gis/internal/survey"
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

// advisor turns a finding into advice.
type advisor struct{ *finding }

// advice returns what a user should know before predicting, a few sentences a point.
func (a advisor) advice() []string {
	if a.isConstant {
		return []string{fmt.Sprintf("All values are equal, so there is nothing to map. Check that %v names the right field.", command.OptValue)}
	}
	if n := a.analyte.Len(); n < fewestToKrige {
		return []string{fmt.Sprintf("With only %d samples no model can be fitted: that takes %d, and a sound one %d or more. Sample more before deciding. "+
			"The command only shows the nearest sample's value, with no uncertainty.", n, fewestToKrige, fewToJudge)}
	}
	points := []string{a.scaleAdvice(), a.clusterAdvice(), a.outlierAdvice(), a.lineAdvice()}
	if n := a.analyte.Len(); n < fewToJudge {
		points = append(points, fmt.Sprintf("With only %d samples, neither the pattern nor its uncertainty can be judged well. Take any map as a sketch, and sample more before deciding.", n))
	} else {
		points = append(points, a.likenessAdvice(), a.spreadAdvice())
	}
	points = append(points, fmt.Sprintf("Add %v with your limit to the command, and %v to decide parcel by parcel.", command.OptThreshold, command.OptParcels))
	return slices.DeleteFunc(points, func(point string) bool { return point == "" })
}

func (a advisor) scaleAdvice() string {
	switch skewed := a.isTransformed(); {
	case model.DefaultsToFlexible(a.analyte.Samples) && skewed:
		return fmt.Sprintf("The values are skewed, so they are looked at here as %s. predict fits a transform to their own distribution, and its results are in %s.", scaleName(a.chosen), a.analyte.UnitName())
	case model.DefaultsToFlexible(a.analyte.Samples):
		return "The values are not clearly skewed, so they are looked at here as they are. predict fits a transform to their own distribution, and its results are in " + a.analyte.UnitName() + "."
	case skewed:
		return fmt.Sprintf("The values are skewed, so predict will work on %s. Its results are still in %s.", scaleName(a.chosen), a.analyte.UnitName())
	}
	text := "No transform will be used by predict"
	if why := a.chosen.WhyTransform; why != "" {
		text += ": " + why
	}
	if a.hasNegatives {
		text += ". If this is a concentration, check that they are no codes for missing values or non-detects"
	}
	return text + "."
}

func (a advisor) clusterAdvice() string {
	shift, where := a.measured.Mean-a.ground.declustered.Mean, "high"
	if math.Abs(shift) <= notableShift*a.measured.SD {
		return ""
	}
	if shift < 0 {
		where = "low"
	}
	text := fmt.Sprintf("Samples are denser where values are %s, so their plain mean, %s, misleads. Quote the declustered mean, %s, for the site. Kriging allows for clusters by itself.",
		where, report.Number(a.measured.Mean), report.Number(a.ground.declustered.Mean))
	if a.analyte.Site.Mask == nil {
		text += fmt.Sprintf(" That figure depends on the outline: give the real one with %v.", command.OptMask)
	}
	return text
}

func (a advisor) outlierAdvice() string {
	if a.contrast.outliers == nil {
		return "No sample stands out from its neighbours."
	}
	labels := list.Map(a.contrast.outliers, a.analyte.Label)
	return fmt.Sprintf("Check %s against the field notes and the laboratory's report: %s. None was removed. Keep any that is no mistake, since it may be a hot spot.",
		note.Count(len(labels), "spatial outlier"), note.FirstFew(labels))
}

func (a advisor) lineAdvice() string {
	if !a.isOnLine {
		return ""
	}
	return "The samples lie on one line, so they say little about the ground to either side."
}

func (a advisor) likenessAdvice() string {
	if likeness := a.contrast.likeness; likeness >= weakLikeness {
		return fmt.Sprintf("Samples resemble their neighbours (correlation %.2f), so a map can tell much about the ground between them.", likeness)
	}
	return fmt.Sprintf("Samples hardly resemble their neighbours, so expect a flat and uncertain map. Closer samples or a %v would help.", command.OptCovariate)
}

func (a advisor) spreadAdvice() string {
	const uneven = 1.5 // well past what chance gives the quartiles of an SD from 20 samples
	var sentences []string
	if link := a.measured.spread.link; link > strongLink {
		sentences = append(sentences, fmt.Sprintf("Values vary more where they are high (correlation %.2f).", link))
	}
	if a.scaled.spread.unevenness > uneven {
		sentences = append(sentences, fmt.Sprintf("On %s, the spread differs across the site, so one model may be too sure in some parts and too cautious in others. "+
			"Compare methods with validate --method ked,hked,mwk.", scaleName(a.chosen)))
	} else {
		sentences = append(sentences, fmt.Sprintf("On %s, the spread is fairly even across the site, which suits the default method.", scaleName(a.chosen)))
	}
	return strings.Join(sentences, " ")
}

// scaleName says what the values are modelled as.
func scaleName(chosen *model.Model) string {
	switch chosen.Transform {
	case model.Log:
		return "logarithms"
	case model.BoxCox:
		return fmt.Sprintf("Box-Cox scores (power %v)", chosen.Lambda)
	}
	return "the values as they are"
}

// predictLine returns the command to try, for this system's shell, or "" if there is nothing to map.
func (a advisor) predictLine(inputs []string, out string) string {
	if a.isConstant {
		return ""
	}
	words := append([]string{stage.Program, predict.Command.Name}, inputs...)
	if a.analyte.Len() < fewestToKrige && a.analyte.Depths == nil {
		words = append(words, command.OptMethod.String(), "nearest")
		if a.analyte.Censored != nil {
			words = append(words, command.OptNonDetect.String(), string(survey.Half))
		}
	}
	return strings.Join(append(words, command.OptOut.String(), option.Quote(out)), " ")
}
