package gisio

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio/internal/gdal"
	"github.com/geokrige/geokrige-gis/gisio/internal/number"
)

// Numbers is a field read as numbers, one for each row.
type Numbers struct {
	Field     string    // the name as the file spells it
	Values    []float64 // NaN where missing; the limit for a non-detect or a result over range
	NonDetect []bool
	Warnings  []string
	// OverRange marks results such as ">750", whose value is only a lower limit.
	OverRange []bool
}

func (n *Numbers) warnf(format string, args ...any) {
	n.Warnings = append(n.Warnings, fmt.Sprintf(format, args...))
}

// Measurements reads a field of laboratory results. Empty cells, NA and the
// like are missing, as are -999 and -9999 where no other value is negative.
// "<0.25" and "0.25 U" are non-detects. One that states no limit, such as "ND",
// takes detectionLimit or, if that is 0, the smallest detected value. "0.25 J" and
// "62 B" are detected, and "62 R" and "#DIV/0!" are missing, each with a warning.
// ">750" is over range. Any other text is an error.
func (l *Layer) Measurements(field string, detectionLimit float64) (Numbers, error) {
	return l.readNumbers(field, func(f Field) (Numbers, error) {
		numbers, err := l.parseNumbers(f)
		if err == nil {
			err = l.fillLimits(&numbers, detectionLimit)
		}
		return numbers, err
	})
}

// Reported is [Layer.Measurements], except that a non-detect that states no
// limit is given none: its value is NaN.
func (l *Layer) Reported(field string) (Numbers, error) { return l.readNumbers(field, l.parseNumbers) }

// Numbers reads a field of plain numbers, such as a covariate. It is
// [Layer.Measurements], except that a non-detect or a result over range is an error.
func (l *Layer) Numbers(field string) (Numbers, error) { return l.readNumbers(field, l.plainNumbers) }

// Texts reads a field as class names, "" where missing.
func (l *Layer) Texts(field string) ([]string, error) {
	f, err := l.Field(field)
	if err != nil {
		return nil, err
	}
	// So that a table's class 1.0 is a layer's class 1.
	f.column = f.typed(true)
	texts := make([]string, l.Len())
	for i := range texts {
		// "Na" and "nd" can name a class; only the usual spellings are missing.
		if text := strings.TrimSpace(f.Text(i)); !slices.Contains([]string{"NA", "N/A", "n/a", "#N/A", "NULL", "null", "-"}, text) {
			texts[i] = text
		}
	}
	return texts, nil
}

func (l *Layer) readNumbers(name string, read func(Field) (Numbers, error)) (Numbers, error) {
	f, err := l.Field(name)
	if err != nil {
		return Numbers{}, err
	}
	numbers, err := read(f)
	if err != nil {
		return Numbers{}, l.blame(err)
	}
	if !strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(f.Name)) {
		numbers.warnf("the field %q was taken for %q: if that is wrong, give the exact name", f.Name, name)
	}
	numbers.Warnings = l.sentences(numbers.Warnings)
	return numbers, nil
}

func (l *Layer) plainNumbers(f Field) (Numbers, error) {
	numbers, err := l.parseNumbers(f)
	if i := slices.Index(numbers.NonDetect, true); i >= 0 {
		return Numbers{}, l.cellError(f, i, "is a non-detect, which only the mapped value may be: give a number")
	}
	if i := slices.Index(numbers.OverRange, true); i >= 0 {
		return Numbers{}, l.cellError(f, i, "is only a lower limit, which only the mapped value may be: give a number")
	}
	return numbers, err
}

func (l *Layer) cellError(f Field, i int, complaint string) error {
	return fmt.Errorf("%s: %.60q in %q %s", l.Label(i), f.Text(i), f.Name, complaint)
}

// remark is the warning for a kind of cell. It takes the field, the count and the rows.
type remark struct {
	kind   number.Kind
	format string
}

var remarks = []remark{
	{number.Estimated, "values marked J in %[1]q are the laboratory's estimates, and are used as detected values: %[3]s; check the laboratory's remarks on them"},
	{number.Qualified, "%[2]d value(s) in %[1]q marked B (found in a blank), D (diluted), E (beyond calibration) or * are used as detected values: %[3]s"},
	{number.Rejected, "%[2]d value(s) in %[1]q marked R (rejected) were taken as missing: %[3]s; have them measured again"},
	{number.Failed, "%[2]d cell(s) in %[1]q hold a formula's error, such as #DIV/0!, and were taken as missing: %[3]s; mend those formulas"},
}

// parseNumbers leaves NaN as the value of a non-detect with no limit.
func (l *Layer) parseNumbers(f Field) (Numbers, error) {
	c := &f.column
	numbers := Numbers{Field: f.Name, Values: make([]float64, c.Len()), NonDetect: make([]bool, c.Len()), OverRange: make([]bool, c.Len())}
	warned := false
	remarked := map[number.Kind][]int{}
	for i := range numbers.Values {
		value := math.NaN()
		switch {
		case c.IsNull(i):
		case c.Type.IsInteger():
			value = float64(c.Integers[i])
		case c.Type == gdal.Real:
			if value = c.Reals[i]; math.IsInf(value, 0) {
				return Numbers{}, l.cellError(f, i, "is not finite: correct it, or empty the cell")
			}
		default:
			cell := number.Parse(f.Text(i))
			var complaint string
			if value, complaint = cellValue(cell, f); complaint != "" {
				return Numbers{}, l.cellError(f, i, complaint)
			}
			numbers.NonDetect[i] = cell.Kind == number.Below || cell.Kind == number.BelowUnknown
			numbers.OverRange[i] = cell.Kind == number.Above
			if cell.Kind != number.Plain && slices.ContainsFunc(remarks, func(r remark) bool { return r.kind == cell.Kind }) {
				remarked[cell.Kind] = append(remarked[cell.Kind], i)
			}
			if cell.Ambiguous && !warned && (value != cell.Value || cell.Mark == number.Comma) {
				numbers.warnf("%q in %q (%s) was read as %s, going by the decimal mark of other cells; so were any like it: check that, and write all with one mark",
					f.Text(i), f.Name, l.Label(i), formatReal(value))
				warned = true
			}
		}
		numbers.Values[i] = value
	}
	for _, remark := range remarks {
		if rows := remarked[remark.kind]; len(rows) > 0 {
			numbers.warnf(remark.format, f.Name, len(rows), l.listRows(rows))
		}
	}
	l.blankSentinels(&numbers)
	return numbers, nil
}

func cellValue(cell number.Cell, f Field) (value float64, complaint string) {
	switch cell.Kind {
	case number.Text:
		return 0, "is not a number: correct it, or empty the cell"
	case number.Doubtful:
		return 0, "may mean not determined or too low to quantify: empty the cell for the first, or write <LOQ for the second"
	case number.Missing, number.BelowUnknown, number.Rejected, number.Failed:
		return math.NaN(), ""
	}
	value, ok := f.style.Resolve(cell)
	if !ok {
		return 0, fmt.Sprintf("is ambiguous, as it could be %s or %s: save the numbers with a decimal point and no thousands separators, as comma-separated CSV or as number cells in .xlsx",
			formatReal(cell.Value), formatReal(cell.Grouped))
	}
	return value, ""
}

// blankSentinels makes -999 and its kin missing, unless negatives are ordinary here.
func (l *Layer) blankSentinels(numbers *Numbers) {
	var rows []int
	negatives := false
	for i, value := range numbers.Values {
		if value == -999 || value == -9999 || value == -99999 {
			rows = append(rows, i)
		} else if value < 0 {
			negatives = true
		}
	}
	if len(rows) == 0 {
		return
	}
	first := formatReal(numbers.Values[rows[0]])
	if negatives {
		numbers.warnf("%s in %q was kept as a value, since others are negative too; if it means missing, empty it in %s", first, numbers.Field, l.listRows(rows))
		return
	}
	numbers.warnf("%s in %q was taken to mean missing, in %s; if it is a real value, correct it", first, numbers.Field, l.listRows(rows))
	for _, i := range rows {
		numbers.Values[i] = math.NaN()
	}
}

// fillLimits gives a limit to the non-detects that state none.
func (l *Layer) fillLimits(numbers *Numbers, limit float64) error {
	var rows []int
	smallest := math.Inf(1)
	for i, value := range numbers.Values {
		if numbers.NonDetect[i] && math.IsNaN(value) {
			rows = append(rows, i)
		} else if !numbers.NonDetect[i] && value > 0 {
			smallest = min(smallest, value)
		}
	}
	origin := "as given by --detection-limit"
	switch {
	case len(rows) == 0:
		return nil
	case limit > 0:
	case math.IsInf(smallest, 1):
		return fmt.Errorf("%s is a non-detect with no limit, and %q has no detected value to go by: give --detection-limit", l.Label(rows[0]), numbers.Field)
	default:
		limit, origin = smallest, "the smallest detected value (set it with --detection-limit)"
	}
	for _, i := range rows {
		numbers.Values[i] = limit
	}
	numbers.warnf("non-detects with no limit in %q were put at %s, %s: %s; check that against the laboratory's detection limit", numbers.Field, formatReal(limit), origin, l.listRows(rows))
	return nil
}
