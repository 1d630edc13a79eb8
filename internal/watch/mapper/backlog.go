package mapper

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/survey"
	"github.com/geokrige/geokrige-gis/internal/watch"
)

// takeIn adds to kept the drops that were mapped before the site accumulated. One
// that could not join as a new drop is left out. The notes tell what became of each.
func (j joiningJob) takeIn(order watch.Order, kept []*batch, newest *batch) (all []*batch, notes []string, err error) {
	leaveOut := func(name string, why error) {
		notes = append(notes, fmt.Sprintf("the earlier drop %s is left out (%v): to add it, put that right and drop it again", name, why))
	}
	var read []*batch
	folders := map[*batch]string{}
	for _, earlier := range order.Backlog {
		if earlier.Samples == "" {
			leaveOut(earlier.Name, errors.New("it is no longer in done"))
		} else if b, err := j.readBatch(earlier.Samples, earlier.Name); err != nil {
			leaveOut(earlier.Name, err)
		} else {
			read, folders[b] = append(read, b), earlier.Folder
		}
	}
	if len(read) == 0 {
		return kept, notes, nil
	}
	anchor := typical(append(slices.Clone(read), newest))
	if len(kept) > 0 {
		anchor = kept[0]
	}
	for _, b := range read {
		_, err := j.join([]*batch{b}, b)
		if err == nil {
			err = survey.CheckBeside(anchor.Batch, b.Batch)
		}
		if err != nil {
			leaveOut(b.Name, err)
			continue
		}
		if err := b.keep(filepath.Join(order.TakenIn, folders[b])); err != nil {
			return nil, nil, err
		}
		kept, notes = append(kept, b), append(notes, fmt.Sprintf("the earlier drop %s, mapped alone at the time, has now joined", b.Name))
	}
	return kept, notes, nil
}

// typical returns a batch that lies where most do, by Boyer and Moore's majority
// vote, so that one misplaced drop cannot keep out the rest.
func typical(batches []*batch) (leader *batch) {
	lead := 0
	for _, b := range batches {
		switch {
		case lead == 0:
			leader, lead = b, 1
		case survey.CheckBeside(leader.Batch, b.Batch) == nil:
			lead++
		default:
			lead--
		}
	}
	return leader
}
