package survey

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/lab"
	"github.com/geokrige/geokrige-gis/internal/note"
)

// series is one analyte throughout the batches.
type series struct {
	// name is the job's, so that results keep their folder however a drop spells it.
	name string
	// alias, unless it is "", is another name that the job has for it.
	alias string
	// results has none for a batch that lacks the analyte.
	results map[*Batch]*lab.Results
}

// areOne reports whether any batch takes two names for the same analyte.
func areOne(batches []*Batch, name, other string) bool {
	return name == other || slices.ContainsFunc(batches, func(b *Batch) bool { return b.resolve(name) != "" && b.resolve(name) == b.resolve(other) })
}

// analytes returns those to map, and the others that have a limit.
func (j Joining) analytes(batches []*Batch) (mapped, unmapped []*series) {
	named := func(name string, aliases []string) *series {
		a := &series{name: name, results: map[*Batch]*lab.Results{}}
		if i := slices.IndexFunc(aliases, func(alias string) bool { return alias != name && areOne(batches, name, alias) }); i >= 0 {
			a.alias = aliases[i]
		}
		return a
	}
	for _, name := range j.Values {
		mapped = append(mapped, named(name, slices.Concat(j.Limited, j.Aliases)))
	}
	for _, name := range j.Limited {
		if len(j.Values) == 0 {
			mapped = append(mapped, named(name, j.Aliases))
		} else if !slices.ContainsFunc(j.Values, func(value string) bool { return areOne(batches, value, name) }) {
			unmapped = append(unmapped, named(name, nil))
		}
	}
	return mapped, unmapped
}

// read converts to the job's unit, or else to the first batch's. The commonest
// would change as drops come, and with it the meaning of a threshold.
func (a *series) read(j Joining, batches []*Batch) error {
	reading := lab.Reading{Unit: j.Units[""], Negatives: j.Negatives}
	for _, name := range slices.Sorted(maps.Keys(j.Units)) {
		if name != "" && areOne(batches, a.name, name) {
			reading.Unit = j.Units[name]
		}
	}
	for _, b := range batches {
		results, err := b.table.Read(a.name, reading)
		if errors.Is(err, lab.ErrNoAnalyte) && a.alias != "" {
			results, err = b.table.Read(a.alias, reading)
		}
		if errors.Is(err, lab.ErrNoAnalyte) {
			continue
		} else if err != nil {
			return note.Blame(b.Path, err)
		}
		a.results[b], reading.Preferred = results, cmp.Or(reading.Preferred, results.Unit)
	}
	return nil
}

// readings returns the secondary variables that are not mapped themselves, each in the unit that it came in.
func (joined *Joined) readings(j Joining, batches []*Batch, mapped []*series) (all []*series, err error) {
	for _, name := range j.Secondary {
		a := &series{name: name, results: map[*Batch]*lab.Results{}}
		if err := a.read(Joining{Negatives: j.Negatives}, batches); err != nil {
			return nil, err
		}
		isIt := func(other *series) bool { return areOne(batches, other.name, name) }
		if len(a.results) == 0 {
			joined.Unread = append(joined.Unread, name)
			joined.Warnings = append(joined.Warnings, fmt.Sprintf("no drop has readings of the secondary %q yet, so it is not used: drop them, or take it out of the job", name))
		} else if !slices.ContainsFunc(slices.Concat(mapped, all), isIt) {
			all = append(all, a)
		}
	}
	return all, nil
}

// arePlain reports whether each analyte is a column under the job's name for it, on which nothing else bears.
func arePlain(batches []*Batch, analytes []*series) bool {
	for _, b := range batches {
		if b.table.IsLong() {
			return false
		}
		for _, a := range analytes {
			if results := a.results[b]; results != nil && (!results.IsPlain || !has(b.Layer, a.name)) {
				return false
			}
		}
	}
	return true
}
