package lab

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/list"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// convert brings the values and the limits to one unit.
func (r *reader) convert(values gisio.Field, limits []float64, reading Reading) error {
	units, limitUnits := r.units(values)
	counts, blank := map[unit]int{}, 0
	for i, u := range units {
		if math.IsNaN(r.Values[i]) && u.kind == "" {
			u = limitUnits[i]
		}
		if math.IsNaN(r.Values[i]) && math.IsNaN(limits[i]) {
			continue
		} else if u.kind == "" {
			blank++
		} else {
			counts[u]++
		}
	}
	found := slices.SortedFunc(maps.Keys(counts), func(a, b unit) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a.text, b.text)) })
	if len(found) == 0 {
		if r.Unit = parseUnit(reading.Unit).text; r.Unit != "" {
			r.notef("no unit of %s was found, so its results are taken to be in %s already; --column unit=NAME names a column of units", r.Field, r.Unit)
		}
		return nil
	}
	tally := note.FirstFew(list.Map(found, func(u unit) string { return fmt.Sprintf("%s (%d)", u.text, counts[u]) }))
	to := found[0]
	if asked := parseUnit(cmp.Or(reading.Unit, reading.Preferred)); reading.Unit != "" || asked.kind == to.kind {
		to = asked
	}
	switch {
	case slices.ContainsFunc(found, func(u unit) bool { return u.kind != found[0].kind }):
		return r.table.errorf("%s is in units that cannot be converted into each other: %s. Pick the rows of one kind with --where", r.Field, tally)
	case to.kind != found[0].kind:
		return r.table.errorf("%s is in %s, which cannot be converted to --unit %s: give a unit of the same kind, or leave --unit out", r.Field, tally, reading.Unit)
	case blank > 0 && slices.ContainsFunc(found, func(u unit) bool { return u.power != found[0].power }):
		return r.table.errorf("some results of %s have no unit (%d), and the others have several: %s. Fill in their unit", r.Field, blank, tally)
	case blank > 0:
		r.warnf("results of %s without a unit (%d) were taken to be in %s, as the others are: if they are not, fill in their unit", r.Field, blank, found[0].text)
	}
	converted := map[string]int{}
	r.Unit, r.Factors = to.text, make([]float64, len(units))
	for i, u := range units {
		u = cmp.Or(u, limitUnits[i], found[0])
		ofLimit := cmp.Or(limitUnits[i], u)
		if ofLimit.kind != to.kind {
			limits[i] = math.NaN()
		}
		if u.power != to.power && !math.IsNaN(r.Values[i]) || ofLimit.power != to.power && !math.IsNaN(limits[i]) {
			converted[u.text]++
		}
		r.Values[i], limits[i], r.Factors[i] = u.convert(r.Values[i], to), ofLimit.convert(limits[i], to), u.convert(1, to)
	}
	if len(converted) > 0 {
		r.notef("results of %s were converted to %s from %s", r.Field, to.text, counted(converted))
	}
	return nil
}

// units returns those that each row states for its value and for its limit.
func (r *reader) units(values gisio.Field) (ofValues, ofLimits []unit) {
	parse := cached(func(text string) unit {
		if k := key(text); k == "na" || k == "none" || strings.Trim(text, " -") == "" {
			return unit{}
		}
		return parseUnit(text)
	})
	ofColumn := func(f gisio.Field) unit {
		_, u := splitHeading(f.Name)
		if below := parseUnit(f.Unit); below.known {
			return cmp.Or(u, below)
		}
		return u
	}
	own, ofLimit := ofColumn(values), unit{}
	if fields := r.columns[Limit]; fields != nil {
		ofLimit = ofColumn(fields[0])
	}
	ofValues, ofLimits = slices.Repeat([]unit{own}, len(r.Rows)), slices.Repeat([]unit{ofLimit}, len(r.Rows))
	for role, units := range map[Role][]unit{Unit: ofValues, LimitUnit: ofLimits} {
		// A heading's unit outranks a column that a wide table's analytes share.
		fields := r.columns[role]
		if len(fields) == 0 || role == Unit && own.kind != "" && !r.table.IsLong() && r.table.RoleOf(fields[0].Name) == Unit && len(r.table.Analytes()) > 1 {
			continue
		}
		// EQuIS has a result as measured and as reported, each with its own unit.
		isReported := func(f gisio.Field) bool { return strings.HasPrefix(key(f.Name), "report") }
		f := fields[max(0, slices.IndexFunc(fields, func(f gisio.Field) bool { return role == Unit && isReported(f) == isReported(values) }))]
		for i := range units {
			units[i] = cmp.Or(parse(f.Text(r.Rows[i])), units[i])
		}
	}
	return ofValues, ofLimits
}
