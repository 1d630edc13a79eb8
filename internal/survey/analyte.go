package survey

import (
	"errors"
	"fmt"
	"slices"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/drift"
	"github.com/geokrige/geokrige-gis/internal/geo"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Treatment is what is done with results that lie beyond a limit.
type Treatment string

// The treatments, as --nondetect names them.
const (
	Modelled Treatment = "model"
	Half     Treatment = "half"
	AtLimit  Treatment = "limit"
)

// Merge is what is done with several samples at one spot.
type Merge string

// The ways to merge, as --duplicates names them.
const (
	Mean   Merge = "mean"
	Max    Merge = "max"
	Refuse Merge = "refuse"
)

// Request says how to read one analyte.
type Request struct {
	// Name is as the user typed it.
	Name string
	lab.Reading
	// DetectionLimit, unless 0, is that of non-detects that state none.
	DetectionLimit float64
	// The error variance is one number, or a field, or neither.
	ErrorVariance *float64
	ErrorField    string
	Censored      Treatment
	Duplicates    Merge
	// Thresholds are those that the samples will be judged against.
	Thresholds []level.Level
	// MayBeTooFew makes samples that are too few to map no error, but the analyte's TooFew.
	MayBeTooFew bool
	// Secondary names the fields or analytes to krige it with.
	Secondary []string
	// Untransformed is set if the model will take the values as they are.
	Untransformed bool
	// TakesPriors is set if every method of the run honours [engine.Covariate.Prior].
	TakesPriors bool

	isSecondary bool
}

// Survey is the samples of all analytes on one site.
type Survey struct {
	*Site
	Analytes []*Analyte
}

// Analyte is the usable samples of one analyte, in the working CRS, one to a spot and depth.
type Analyte struct {
	engine.Samples
	// Name is as the file has it.
	Name string
	// Unit is that of the values, or "" if it is not known.
	Unit string
	// TooFew, if not nil, says why the samples cannot be mapped. There may be none.
	TooFew error
	Site   *Site
	// Rows gives each sample's row in the layer of Source.
	Source *Source
	Rows   []int
	// Reported is the value as the laboratory gave it: for a non-detect the
	// limit, whereas Z holds any substitute.
	Reported  []float64
	NonDetect []bool
	// OverRange marks results such as >750, of which Z is the lower limit.
	OverRange []bool
	Trend     *drift.Trend
	// Extremes lists the few highest samples if they stand far apart, and NextHighest is the value below them.
	Extremes    []int
	NextHighest float64
	Counts      Counts
	// Log has what was said of the site, and then of this analyte.
	Log *note.Log

	request  Request
	rejected map[int]bool
}

// Counts say what became of the rows: each is used, merged into another, only a secondary reading, or skipped.
type Counts struct {
	Read       int       `json:"samples_read"`
	Used       int       `json:"samples_used"`
	Boreholes  int       `json:"boreholes,omitempty"`
	Merged     int       `json:"samples_merged"`
	NonDetects int       `json:"nondetects"`
	OverRange  int       `json:"over_range"`
	Skipped    []Skipped `json:"skipped"`
	// Composites are among those used.
	Composites    int        `json:"composites,omitempty"`
	SecondaryOnly int        `json:"secondary_only,omitempty"`
	Secondary     []Readings `json:"secondary,omitempty"`
}

// Skipped is a row that was left out.
type Skipped struct {
	Row    string `json:"row"`
	Reason string `json:"reason"`
}

// Read reads every analyte, so that a fault in the last is heard of before the
// first is fitted. The log is that of the site.
func Read(site *Site, requests []Request, log *note.Log) (*Survey, error) {
	s := &Survey{Site: site}
	for _, request := range requests {
		prefix := ""
		if len(requests) > 1 {
			prefix = request.Name + ": "
		}
		a, err := readAnalyte(site, request, log.Fork(prefix))
		if a != nil && request.MayBeTooFew && errors.Is(err, engine.ErrTooFewSamples) {
			a.TooFew = err
		} else if err != nil {
			return nil, fmt.Errorf("%s%w", prefix, err)
		}
		s.Analytes = append(s.Analytes, a)
	}
	return s, nil
}

// Part returns some of the samples.
func (v *Analyte) Part(indices []int) *Analyte {
	part := *v
	part.Samples, part.Extremes = v.Subset(indices), nil
	part.Rows, part.Reported = list.Pick(v.Rows, indices), list.Pick(v.Reported, indices)
	part.NonDetect, part.OverRange = list.Pick(v.NonDetect, indices), list.Pick(v.OverRange, indices)
	return &part
}

// Label names a sample's place in its file.
func (v *Analyte) Label(i int) string { return v.Source.label(v.Rows[i]) }

// SameSpot is the distance within which a point is at a sample.
func (v *Analyte) SameSpot() float64 { return geo.SameSpot(v.X, v.Y, v.Site.CRS) }

// Show writes one of the values in Z, with "<" or ">" if it is only a limit.
func (v *Analyte) Show(z float64) string {
	for i, over := range v.OverRange {
		if over && v.Z[i] == z {
			return note.Sprintf(">%.6g", z)
		}
	}
	if v.Censored != nil && v.Censored[slices.Index(v.Z, z)] {
		return note.Sprintf("<%.6g", z)
	}
	return note.Sprintf("%.6g", z)
}

// Observations are the samples with censored results as the laboratory gave them,
// whatever stood in for them in the fit.
func (v *Analyte) Observations() engine.Samples {
	s := v.Samples
	s.Z, s.Censored = slices.Clone(v.Z), v.NonDetect
	for i, censored := range v.NonDetect {
		if censored {
			s.Z[i] = v.Reported[i]
		}
	}
	return v.withOverRange(s)
}
