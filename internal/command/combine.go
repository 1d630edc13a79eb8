package command

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/level"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// Combiner draws one conclusion from several analytes. It is given each in turn,
// and keeps only what it needs, so that memory does not grow with their maps.
type Combiner interface {
	Add(r *result.Result)
	AddUnmapped(a *survey.Analyte, u result.Unmapped)
	// Conclude stages the top folder's outputs and adds to its record. Its story
	// opens the summary and the report.
	Conclude(ctx context.Context, record *result.Overview) (*present.Story, error)
}

// GoesOnAfter reports whether an analyte's error, under the options of the whole
// run, only means that it gets a statement in place of a map.
func GoesOnAfter(v option.Values, err error) bool {
	return v.Has(OptLimits) && errors.Is(err, engine.ErrTooFewSamples)
}

// HasSubfolders reports whether each analyte gets its own. Where a table of limits
// picks the analytes, the layout does not depend on how many it finds.
func HasSubfolders(v option.Values, s *survey.Survey) bool {
	return len(s.Analytes) > 1 || !v.Has(OptValue) || s.Analytes[0].TooFew != nil
}

const onlyLimits = "it would show only the detection limits"

// StateUnmapped sets an analyte that has too few samples against its limit. It
// goes back to the laboratory's results, since merging duplicates or skipping a
// row may have hidden one that is over it.
func StateUnmapped(own option.Values, a *survey.Analyte) (result.Unmapped, error) {
	u := result.Unmapped{Value: a.Name, Unit: a.Unit, Why: a.TooFew.Error(), Highest: math.NaN()}
	r, err := request(own)
	if err != nil {
		return u, err
	}
	files, err := a.Site.Results(r.Name, r.Reading)
	if err != nil {
		return u, err
	}
	// Without one they stay unknown: a guess at a detection limit must not clear a site.
	for k := 0; r.DetectionLimit > 0 && k < len(files); k++ {
		if err := files[k].FillLimits(r.DetectionLimit); err != nil {
			return u, err
		}
	}
	limit := level.Level{Value: math.Inf(1)}
	if len(r.Thresholds) > 0 {
		limit, u.Limit = r.Thresholds[0], &r.Thresholds[0].Value
	}
	found := comparison{highest: math.NaN()}
	for _, results := range files {
		found.add(results, limit.Value)
	}
	u.Results, u.Detected, u.Over, u.Highest = found.results, found.detected, len(found.over), found.highest
	u.Statement = fmt.Sprintf("%s was detected in %d of %s, and is not mapped.", a.Name, u.Detected, note.Count(u.Results, "result"))
	if u.Detected == 0 && a.Len() > 0 {
		u.Why = onlyLimits // the refusal's remedies are for a run without limits
	}
	if u.Detected == 0 {
		u.Statement = fmt.Sprintf("%s was detected in none of %s, and is not mapped.", a.Name, note.Count(u.Results, "result"))
	}
	if u.Limit == nil {
		u.Statement += " It has no limit."
		return u, nil
	}
	doubt, against := found.doubt(a), "its limit of "+a.WithUnit(limit.Text)
	if u.Under = doubt == ""; u.Under {
		u.Statement += fmt.Sprintf(" Every result and detection limit is at or under %s; the highest is %s.", against, a.WithUnit(note.Sprintf("%.6g", u.Highest)))
	} else {
		u.Statement += fmt.Sprintf(" It is not shown to be under %s: %s.", against, doubt)
	}
	return u, nil
}

// comparison is an analyte's results against a limit.
type comparison struct {
	results, detected int
	// coarse and unstated count the non-detects whose detection limit is over the limit, and unknown.
	coarse, unstated int
	// over names the detections that are not shown to be under the limit, the highest of each file first.
	over    []string
	highest float64
}

func (c *comparison) add(r *lab.Results, limit float64) {
	var over []int
	for i, value := range r.Values {
		switch {
		case math.IsNaN(value) && !r.NonDetect[i]:
			continue
		case math.IsNaN(value):
			c.unstated++
		case !r.NonDetect[i]:
			if c.detected++; value > limit || r.OverRange[i] && !math.IsInf(limit, 1) {
				over = append(over, i)
			}
		case value > limit:
			c.coarse++
		}
		if c.results++; cmp.Less(c.highest, value) {
			c.highest = value
		}
	}
	slices.SortStableFunc(over, func(i, j int) int { return cmp.Compare(r.Values[j], r.Values[i]) })
	c.over = append(c.over, list.Map(over, func(i int) string {
		text := note.Sprintf("%.6g (%s)", r.Values[i], r.Layer.Label(i))
		if r.OverRange[i] {
			return ">" + text
		}
		return text
	})...)
}

// doubt says why the results do not show the analyte to be under its limit, or returns "".
func (c comparison) doubt(a *survey.Analyte) string {
	var doubts []string
	if len(c.over) > 0 {
		doubts = append(doubts, "it was found at "+note.FirstFew(c.over))
	}
	if c.coarse > 0 {
		doubts = append(doubts, "the detection limit is higher in "+note.Count(c.coarse, "result"))
	}
	if c.unstated > 0 {
		doubts = append(doubts, fmt.Sprintf("no detection limit is stated for %s, so give one with %v", note.Count(c.unstated, "non-detect"), OptDetectionLimit))
	}
	if doubts == nil && a.Len() == 0 {
		return "it has no usable sample"
	}
	return strings.Join(doubts, "; ")
}
