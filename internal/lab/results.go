package lab

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// Negatives says what negative values stand for. "" takes them as values, unless they look like codes.
type Negatives string

// The readings, as --negative names them.
const (
	AsNonDetects Negatives = "nondetect"
	AsMissing    Negatives = "missing"
	AsValues     Negatives = "keep"
)

// Reading says how to read one analyte.
type Reading struct {
	// Unit is the one to convert to. Without it Preferred is, if the results
	// convert to that, and otherwise the commonest.
	Unit, Preferred string
	Negatives       Negatives
}

// Results are those of one analyte, one for each row of Layer.
type Results struct {
	Layer *gisio.Layer
	// Rows gives the table's row of each.
	Rows []int
	// Numbers has NaN for a non-detect that states no limit. Its Field is the analyte's name.
	gisio.Numbers
	// Unit is "" if the file states none.
	Unit string
	// Factors, unless nil, holds what each row's value was multiplied by.
	Factors []float64
	// Rejected marks the rows that the laboratory has rejected.
	Rejected map[int]bool
	// IsPlain is set if nothing but the cell itself bears on any value.
	IsPlain bool
	// Notes are those of the Warnings that ask nothing of the user.
	Notes []string
}

// reader applies a table's columns to one analyte's results.
type reader struct {
	*Results
	table *Table
	// column holds the results, and columns those that bear on them.
	column  string
	columns map[Role][]gisio.Field
}

// Read returns an analyte's results.
func (t *Table) Read(name string, reading Reading) (*Results, error) {
	a, field, err := t.find(name)
	if err != nil {
		return nil, err
	}
	r := reader{Results: &Results{Layer: t.Layer, Rejected: map[int]bool{}}, table: t, columns: t.columns}
	values := []gisio.Field{field}
	if a == nil {
		if r.columns, err = t.companionsOf(field); err != nil {
			return nil, err
		}
		r.Rows = list.Indices(t.Layer.Len())
	} else if r.Rows, r.Layer = a.rows, t.Layer.Subset(a.rows); field.Name == "" {
		values = t.columns[Result]
	}
	if _, err := t.Layer.Field(name); a != nil || err != nil {
		name = values[0].Name
	}
	r.column = name
	if r.Numbers, err = r.Layer.Reported(name); err != nil {
		return nil, note.Blame(t.Layer.Path, err)
	}
	if field.Name == "" {
		r.Field = a.name
		r.fillFrom(values[1:])
		for _, other := range t.analytes {
			if other != a && a.cas != "" && other.cas == a.cas {
				r.warnf("%q has the CAS number of %s, and is not used (%s): give both one name if they are the same", other.name, a.name, note.Count(len(other.rows), "result"))
			}
		}
	}
	if err := cmp.Or(r.checkMixture(Matrix), r.checkMixture(Fraction), r.readNegatives(reading.Negatives)); err != nil {
		return nil, err
	}
	findings := r.findings()
	limits, err := r.limits(findings)
	if err != nil {
		return nil, err
	}
	if err := r.convert(values[0], limits, reading); err != nil {
		return nil, err
	}
	if err := r.checkFlags(findings, limits); err != nil {
		return nil, err
	}
	r.qualify(findings, limits)
	r.IsPlain = a == nil && len(r.columns) == 0 && r.Unit == "" && reading.Negatives == "" && len(t.Warnings) == 0
	return r.Results, nil
}

func (r *reader) notef(format string, args ...any) {
	r.warnf(format, args...)
	r.Notes = append(r.Notes, r.Warnings[len(r.Warnings)-1])
}

func (r *reader) warnf(format string, args ...any) {
	r.Warnings = append(r.Warnings, r.table.sentence(format, args...))
}

func (r *reader) labels(rows []int) string { return note.FirstFew(list.Map(rows, r.Layer.Label)) }

func (r *reader) isEmpty(i int) bool { return math.IsNaN(r.Values[i]) && !r.NonDetect[i] }

// fillFrom takes a result that is lacking from a layout's second column, as AGS
// has one for the text and one for the number.
func (r *reader) fillFrom(others []gisio.Field) {
	for _, f := range others {
		if k := key(f.Name); !strings.Contains(k, "numeric") && !strings.HasSuffix(k, "rval") {
			continue
		}
		other, err := r.Layer.Reported(f.Name)
		for i := 0; err == nil && i < len(r.Values); i++ {
			if r.isEmpty(i) && strings.TrimSpace(r.table.columns[Result][0].Text(r.Rows[i])) == "" {
				r.Values[i], r.NonDetect[i], r.OverRange[i] = other.Values[i], other.NonDetect[i], other.OverRange[i]
			}
		}
	}
}

var liquid = regexp.MustCompile(`water|wasser|eau|agua|leach|elua|lixiv|dissolved|filtered|liquid|^(w[gsq]|gw)$`)

// checkMixture refuses results of several matrices or fractions.
func (r *reader) checkMixture(role Role) error {
	same := map[string]string{"t": "total", "d": "dissolved", "so": "soil", "boden": "soil", "sol": "soil", "grond": "soil", "suelo": "soil", "n": "", "na": ""}
	kindOf := cached(func(text string) string {
		if kind, known := same[key(text)]; known {
			return kind
		}
		return key(text)
	})
	for _, f := range r.table.columns[role] {
		kinds, counts := map[string]bool{}, map[string]int{}
		for i, row := range r.Rows {
			if text := f.Text(row); kindOf(text) != "" && (r.table.IsLong() || !r.isEmpty(i)) {
				kinds[kindOf(text)] = true
				counts[text]++
			}
		}
		// In a wide table, a column such as "medium" may hold classes of soil.
		if len(kinds) > 1 && (r.table.IsLong() || r.table.named[role] || slices.ContainsFunc(slices.Collect(maps.Keys(kinds)), liquid.MatchString)) {
			commonest := slices.MaxFunc(slices.Sorted(maps.Keys(counts)), func(a, b string) int { return counts[a] - counts[b] })
			return r.table.errorf(`%s has several values of %q, which must not be mixed: %s. Pick one, as with --where "\"%s\" = '%s'", or add --column %s= to map them together`,
				r.Field, f.Name, counted(counts), f.Name, commonest, role)
		}
	}
	return nil
}

// readNegatives stops at a few negative values that each come many times among
// positive ones, as codes for non-detects do.
func (r *reader) readNegatives(reading Negatives) error {
	var rows []int
	var positives int
	codes, levels := map[string]int{}, map[float64]bool{}
	for i, v := range r.Values {
		if v < 0 {
			rows = append(rows, i)
		} else if v > 0 {
			positives++
		}
	}
	if len(rows) == 0 || reading == AsValues {
		return nil
	}
	for _, v := range r.Values {
		if v < 0 && len(codes) <= len(rows)/2+1 {
			codes[fmt.Sprint(v)]++
		} else if v > 0 {
			levels[v] = true
		}
	}
	if reading == "" {
		few := len(codes) <= min(len(rows)/3, 8) && len(levels)*len(rows) > 2*len(codes)*positives
		// Noise about zero seldom repeats itself in a concentration.
		name, u := splitHeading(r.Field)
		coded := (symbolOf(name) != "" || u.known) && (2*len(codes) <= len(rows)+1 && len(rows) > 1 || slices.ContainsFunc(r.Values, isSentinel))
		if !few && !coded {
			return nil
		}
		return r.table.errorf("%s has a few negative values that each come many times, as codes do: %s. Add --negative nondetect if -5 means <5, --negative missing if it means no result, or --negative keep if they are values",
			r.Field, counted(codes))
	}
	for _, i := range rows {
		if v := r.Values[i]; reading == AsMissing || isSentinel(v) {
			r.Values[i] = math.NaN()
		} else {
			r.Values[i], r.NonDetect[i] = -v, true
		}
	}
	r.notef("negative values of %s were read as --negative %s says: %s", r.Field, reading, r.labels(rows))
	return nil
}

func isSentinel(v float64) bool { return v == -999 || v == -9999 || v == -99999 }

// checkFlags refuses non-detects whose numbers lie far above their limits, and
// by every factor, as they do where a laboratory has flagged its detections.
func (r *reader) checkFlags(findings []finding, limits []float64) error {
	var rows []int
	var ratios []float64
	flaggedNumbers := 0
	for i, v := range r.Values {
		if findings[i] == below && !r.NonDetect[i] && v > 0 {
			if flaggedNumbers++; v > 2*limits[i] {
				rows, ratios = append(rows, i), append(ratios, v/limits[i])
			}
		}
	}
	if len(rows) < 3 || 2*len(rows) <= flaggedNumbers || slices.Max(ratios) < 1.5*slices.Min(ratios) {
		return nil
	}
	return r.table.errorf("%s of %s are flagged as not detected, but lie up to %.0f times above their detection limit: %s. "+
		"If they were detected, add --column qualifier= --column detected=; if not, add --column limit=", note.Count(len(rows), "result"), r.Field, slices.Max(ratios), r.labels(rows))
}

// findings returns what each row's qualifiers say, and counts them.
func (r *reader) findings() []finding {
	findings := make([]finding, len(r.Rows))
	for _, role := range []Role{Qualifier, Detected, Undetected} {
		parse := cached(func(text string) finding { return parseFlag(role, text) })
		for _, f := range r.columns[role] {
			counts := map[finding]map[string]int{flagged: {}, unknown: {}}
			for i, row := range r.Rows {
				text := f.Text(row)
				if findings[i] = max(findings[i], parse(text)); counts[parse(text)] != nil {
					counts[parse(text)][text]++
				}
			}
			if len(counts[flagged]) > 0 {
				r.warnf("results of %s that are flagged in %q are used as detected values: %s; check the laboratory's remarks on them", r.Field, f.Name, counted(counts[flagged]))
			}
			if len(counts[unknown]) > 0 {
				r.warnf("flags of %s in %q are not known, and change nothing: %s. If any means a non-detect or a rejected result, make it U or R", r.Field, f.Name, counted(counts[unknown]))
			}
		}
	}
	var contested []int
	for _, f := range r.columns[Detected] {
		for i, row := range r.Rows {
			if findings[i] == below && r.Values[i] > 0 && !r.NonDetect[i] && yes[key(f.Text(row))] {
				findings[i], contested = flagged, append(contested, i)
			}
		}
	}
	if len(contested) > 0 {
		r.warnf("results of %s that are flagged both as detected and as not are used as detected: %s; correct the flag that is wrong", r.Field, r.labels(contested))
	}
	return findings
}

// limits returns each row's detection limit where it is needed, and otherwise NaN.
func (r *reader) limits(findings []finding) ([]float64, error) {
	limits := slices.Repeat([]float64{math.NaN()}, len(r.Rows))
	var needed []int
	for i, v := range r.Values {
		if findings[i] == below && !r.NonDetect[i] || math.IsNaN(v) && findings[i] < unmeasured {
			needed = append(needed, i)
		}
	}
	for _, f := range r.columns[Limit] {
		if needed = slices.DeleteFunc(needed, func(i int) bool { return limits[i] > 0 }); len(needed) == 0 {
			break
		}
		alone := *r.table.Layer
		alone.Fields = []gisio.Field{f}
		numbers, err := alone.Subset(list.Pick(r.Rows, needed)).Reported(f.Name)
		if err != nil {
			return nil, note.Blame(alone.Path, fmt.Errorf("%w; --column limit= leaves the detection limits unread", err))
		}
		for k, i := range needed {
			if numbers.Values[k] > 0 {
				limits[i] = numbers.Values[k]
			}
		}
	}
	return limits, nil
}

// qualify applies the findings. An empty cell beside a limit is a non-detect.
func (r *reader) qualify(findings []finding, limits []float64) {
	var marked, blank []int
	cells, _ := r.Layer.Field(r.column)
	for i, found := range findings {
		switch v := r.Values[i]; {
		case found >= unmeasured:
			if r.Values[i], r.NonDetect[i], r.OverRange[i] = math.NaN(), false, false; found == rejected {
				r.Rejected[i] = true
			}
			continue
		case found == over:
			if math.IsNaN(v) {
				r.Values[i] = limits[i]
			}
			r.NonDetect[i], r.OverRange[i] = false, r.Values[i] > 0
			continue
		case r.NonDetect[i] || r.OverRange[i]:
		case math.IsNaN(v) && unmeasuredPhrases[key(cells.Text(i))]:
			continue
		case found == below:
			marked = append(marked, i)
		case math.IsNaN(v) && limits[i] > 0 && found == unremarkable && strings.TrimSpace(cells.Text(i)) == "":
			blank = append(blank, i)
		default:
			continue
		}
		if r.NonDetect[i] = !r.OverRange[i]; r.NonDetect[i] && !(r.Values[i] > 0) || limits[i] > r.Values[i] {
			r.Values[i] = limits[i]
		}
	}
	if len(marked) > 0 {
		r.notef("results of %s that are flagged as not detected were read as below their limit (%d)", r.Field, len(marked))
	}
	if len(blank) > 0 {
		r.warnf("results of %s that are empty beside a detection limit were read as below it: %s. If they were not measured, add --column limit=", r.Field, r.labels(blank))
	}
}

// Spell writes numbers as cells that read back as the same.
func Spell(n gisio.Numbers) []string {
	cells := make([]string, len(n.Values))
	for i, value := range n.Values {
		text := strconv.FormatFloat(value, 'f', -1, 64)
		if _, decimals, _ := strings.Cut(text, "."); len(decimals) == 3 {
			text += "0" // or they could be taken for thousands
		}
		switch {
		case math.IsNaN(value) && n.NonDetect[i]:
			cells[i] = "ND"
		case math.IsNaN(value):
		case n.NonDetect[i]:
			cells[i] = "<" + text
		case n.OverRange[i]:
			cells[i] = ">" + text
		default:
			cells[i] = text
		}
	}
	return cells
}

// FillLimits gives a limit to the non-detects that state none, as [gisio.Layer.Measurements] does.
func (r *Results) FillLimits(detectionLimit float64) error {
	for i, v := range r.Values {
		if !r.NonDetect[i] || !math.IsNaN(v) {
			continue
		}
		alone := *r.Layer
		alone.Fields = []gisio.Field{gisio.TextField(r.Field, Spell(r.Numbers))}
		filled, err := alone.Measurements(r.Field, detectionLimit)
		r.Values, r.Warnings = filled.Values, append(r.Warnings, filled.Warnings...)
		return note.Blame(r.Layer.Path, err)
	}
	return nil
}
