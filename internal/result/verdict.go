package result

import (
	"github.com/paulmach/orb"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/verdict"
)

// Unmapped is an analyte that was detected too seldom to be mapped.
type Unmapped struct {
	Value string `json:"value"`
	Unit  string `json:"unit,omitempty"`
	// Limit is nil for an analyte without one.
	Limit *float64 `json:"limit"`
	// Results counts all that the laboratory gave, before any was merged or skipped.
	Results  int `json:"results"`
	Detected int `json:"detected"`
	// Over counts the detections that are over the limit, or may be.
	Over int `json:"over_limit"`
	// Under is set if there are samples, and every result and detection limit is at or under the limit.
	Under     bool   `json:"under_limit"`
	Statement string `json:"statement"`
	// Why is the refusal to map it.
	Why string `json:"why"`
	// Highest is the greatest result or detection limit, or NaN.
	Highest float64 `json:"-"`
}

// Verdict is that of several analytes on the parcels.
type Verdict struct {
	Site *survey.Site
	// Geometries are in the working CRS.
	Geometries []orb.Geometry
	Confidence float64
	Parcels    []verdict.Overall
	// Parts has the analytes that take part, and Unlimited names the others.
	Parts     []VerdictPart
	Unlimited []string
}

// VerdictPart is the little that is kept of one analyte on every parcel.
type VerdictPart struct {
	// Limit has its unit.
	Name, Limit string
	Standings   []verdict.Standing
	// Chances are NaN where there is no probability.
	Chances []float32
}

// VerdictTally counts the parcels of a verdict.
type VerdictTally struct {
	Count   int            `json:"count"`
	Classes map[string]int `json:"classes"`
	// LikelyOver counts the uncertain parcels that are to be treated as exceeding.
	LikelyOver int `json:"likely_over"`
	// Drivers counts the parcels that are not clean, by their driver.
	Drivers   map[string]int `json:"drivers"`
	Analytes  []string       `json:"analytes"`
	Unlimited []string       `json:"without_limit"`
}

// Tally counts the parcels.
func (v *Verdict) Tally() *VerdictTally {
	t := &VerdictTally{
		Count: len(v.Parcels), Classes: map[string]int{verdict.Clean: 0, verdict.Uncertain: 0, verdict.Exceeds: 0}, Drivers: map[string]int{},
		Analytes: list.Map(v.Parts, func(p VerdictPart) string { return p.Name }), Unlimited: append([]string{}, v.Unlimited...),
	}
	for row := range v.Parcels {
		p := &v.Parcels[row]
		if p.Class() == "" {
			continue
		}
		if t.Classes[p.Class()]++; p.Class() != verdict.Clean {
			t.Drivers[p.Driver()]++
		}
		if p.Worst.Standing == verdict.LikelyOver {
			t.LikelyOver++
		}
	}
	return t
}

// Fields returns the verdict as the columns of a layer.
func (v *Verdict) Fields() []gisio.Field {
	field := func(name string, text func(*verdict.Overall) string) gisio.Field {
		return gisio.TextField(name, list.Map(list.Indices(len(v.Parcels)), func(row int) string { return text(&v.Parcels[row]) }))
	}
	return []gisio.Field{field("verdict", (*verdict.Overall).Class), field("driver", (*verdict.Overall).Driver), field("verdict_note", (*verdict.Overall).Note)}
}
