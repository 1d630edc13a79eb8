package watch

import (
	"fmt"
	"path/filepath"
	"slices"
)

// keptFolder names the copy of a drop that has joined, so that the copies sort by age.
func keptFolder(number int, name string) string { return fmt.Sprintf("%06d-%s", number, name) }

// backlog lists the drops that were mapped alone since one last joined, the
// oldest first. Older ones had their turn then, so one that a user has removed
// from the joined drops stays out.
func (c *claim) backlog() (backlog []Earlier) {
	superseded := map[int]bool{}
	if c.Continues != nil {
		superseded[c.Continues.Number] = true
	}
	done := filepath.Join(c.site, doneName)
	drops, _ := listDrops(done) // the child warns of each drop that is not found
	for _, name := range slices.Backward(namesIn(runsOf(c.site))) {
		run, err := readState(filepath.Join(runsOf(c.site), name))
		if err != nil {
			continue
		}
		if run.Joined {
			break
		}
		if run.Continues != nil {
			superseded[run.Continues.Number] = true
		}
		if run.Phase != phaseDone || superseded[run.Number] {
			continue
		}
		earlier := Earlier{Name: run.Final, Folder: keptFolder(run.Number, run.Final)}
		if i := slices.IndexFunc(drops, func(d *drop) bool { return d.stem == run.Final }); i >= 0 {
			earlier.Samples, _ = survey(done, drops[i].entries).samples()
		}
		backlog = append(backlog, earlier)
	}
	slices.Reverse(backlog)
	return backlog
}
