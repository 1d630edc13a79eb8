package result

import (
	"maps"
	"slices"
	"time"

	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/stage"
	"github.com/geokrige/geokrige-gis/internal/survey"
)

// Record is run.json: what a regulator needs to trust or repeat a run.
type Record struct {
	Provenance
	Value string `json:"value"`
	Unit  string `json:"unit,omitempty"`
	survey.Counts
	CRS        string `json:"crs"`
	LengthUnit string `json:"length_unit"`
	Model
	Layer      *LayerEntry       `json:"layer,omitempty"`
	Layers     []LayerEntry      `json:"layers,omitempty"`
	Digs       []DigTally        `json:"dig,omitempty"`
	Standings  []standing        `json:"league,omitempty"`
	Simulation *Simulation       `json:"simulation,omitempty"`
	Fallbacks  map[string]int64  `json:"fallbacks,omitempty"`
	Targets    map[string]*Tally `json:"targets"`
	Choices    []note.Choice     `json:"choices"`
	note.Remarks
	// Timings are wall-clock seconds by stage.
	Timings map[string]float64 `json:"timings"`
}

// Provenance opens every run.json.
type Provenance struct {
	stage.Manifest
	ProgramVersion string    `json:"program_version"`
	GDALVersion    string    `json:"gdal_version"`
	BLAS           string    `json:"blas"`
	Vector         string    `json:"vector"`
	Command        string    `json:"command"`
	Started        time.Time `json:"started"`
	Threads        int       `json:"threads"`
	Inputs         []Input   `json:"inputs"`
	// Fingerprint is that of the shards that the result was merged from.
	Fingerprint string `json:"fingerprint,omitempty"`
}

// Overview is the run.json above the subfolders of several analytes.
type Overview struct {
	Provenance
	Analytes []AnalyteEntry `json:"analytes"`
	Unmapped []Unmapped     `json:"unmapped,omitempty"`
	Verdict  *VerdictTally  `json:"verdict,omitempty"`
	Digs     []DigTally     `json:"dig,omitempty"`
	note.Remarks
	Timings map[string]float64 `json:"timings"`
}

// AnalyteEntry leads to a subfolder.
type AnalyteEntry struct {
	Value  string `json:"value"`
	Unit   string `json:"unit,omitempty"`
	Folder string `json:"folder"`
}

// Input is a file that a result stands on.
type Input struct {
	Path   string `json:"path"`
	Bytes  int64  `json:"bytes"`
	SHA256 string `json:"sha256"`
}

// Record returns the result's, without timings. No list is nil, so that readers meet no null.
func (r *Result) Record(p Provenance, log *note.Log) Record {
	c := Record{
		Provenance: p, Counts: r.Counts, Model: r.Model, Standings: list.Map(slices.Concat(r.Model.League, r.RivalLeague), newStanding), Simulation: r.Simulation, Fallbacks: r.Fallbacks,
		Targets: map[string]*Tally{}, Choices: append([]note.Choice{}, log.Choices...), Remarks: log.Plus(note.Remarks{}),
	}
	c.Skipped, c.Coefficients = append([]survey.Skipped{}, c.Skipped...), append([]Coefficient{}, c.Coefficients...)
	if maps.Copy(c.Targets, r.Tallies); r.Analyte != nil {
		c.Value, c.Unit = r.Analyte.Name, r.Analyte.Unit
	}
	if c.Layers, c.Digs = list.Map(r.Layers, entryOf), DigTallies(r.Digs, r.Site.Units()); r.Layer != nil {
		c.Layer = new(entryOf(r))
	}
	if !r.Site.CRS.IsZero() {
		c.CRS = r.Site.CRS.String()
		c.LengthUnit, _ = r.Site.CRS.Unit()
	}
	return c
}
