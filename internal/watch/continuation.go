package watch

import (
	"errors"
	"fmt"
	"html"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/geokrige/geokrige-gis/internal/stage"
)

const supersededName = "SUPERSEDED.txt"

// piece is an ended run whose table proved to be only the start of a file, as
// when a copy stalls, closes the file, and opens it again to add the rest.
type piece struct {
	Number int    `json:"number"`
	Phase  string `json:"phase"`
	Final  string `json:"final"`
}

// startOf returns the run, ended after the given time, whose table the drop carries on, or nil.
func (s *site) startOf(d *drop, c contents, after time.Time) *piece {
	name := d.entries[0]
	if !hasSuffix(name, tableSuffixes...) || !slices.Equal(c.files, []string{filepath.Join(s.dir, inboxName, name)}) {
		return nil
	}
	for _, run := range recentRuns(s.dir, listedRuns) {
		if run.Ended.Before(after) {
			break
		}
		if run.Stem != d.stem {
			continue
		}
		head, tail, err := endsOf(filepath.Join(s.dir, run.Phase, run.Final+filepath.Ext(name)))
		if err != nil {
			continue // a drop of another format
		}
		if rest, _, err := endsOf(c.files[0]); err != nil || !goesOn(head, tail, rest) {
			break
		}
		return &piece{run.Number, run.Phase, run.Final}
	}
	return nil
}

func endsOf(path string) (head, tail string, err error) {
	const n = 1 << 16
	file, err := openPlain(path)
	if err != nil {
		return "", "", err
	}
	defer file.Close() //nolint:errcheck // only read
	info, err := file.Stat()
	if err != nil {
		return "", "", err
	}
	return plainText(readAt(file, 0, n)), plainText(readAt(file, max(0, info.Size()-n), n)), nil
}

// source is the folder whose file is mapped. The pieces of a file are joined in
// the scratch folder, so that a claim that is given back is still as it came.
func (c *claim) source() string {
	if c.Continues != nil {
		return filepath.Join(c.scratch(), "whole")
	}
	return c.input()
}

// joinPieces forgets a start that has been taken away since the claim was made.
func (c *claim) joinPieces() error {
	if c.Continues == nil {
		return nil
	}
	name := namesIn(c.input())[0]
	start, err := openPlain(filepath.Join(c.site, c.Continues.Phase, c.Continues.Final+filepath.Ext(name)))
	if errors.Is(err, fs.ErrNotExist) {
		c.Continues = nil
		return nil
	} else if err != nil {
		return err
	}
	defer start.Close() //nolint:errcheck // only read
	rest, err := openPlain(filepath.Join(c.input(), name))
	if err != nil {
		return err
	}
	defer rest.Close() //nolint:errcheck // only read
	if err := os.MkdirAll(c.source(), 0o777); err != nil {
		return err
	}
	return create(filepath.Join(c.source(), name), io.MultiReader(start, rest))
}

// supersede puts the whole file in the place of its last piece, and withdraws
// what was made of its start, even if the whole has failed. It can be repeated.
func (c *claim) supersede() error {
	for _, name := range namesIn(c.source()) {
		if err := stage.Rename(filepath.Join(c.source(), name), filepath.Join(c.input(), name)); err != nil {
			return err
		}
	}
	if c.Continues.Phase != phaseDone {
		return nil
	}
	see := "Its result is " + resultsName + "/" + c.Final + "."
	if c.Phase == phaseFailed {
		see = "That could not be mapped: see " + failedName + "/" + c.Final + noteSuffix + "."
	}
	note := fmt.Sprintf("Superseded: do not use this result. It was made with only the start of %s, and the whole file came later. %s", c.Stem, see)
	folder := keptFolder(c.Continues.Number, c.Continues.Final)
	withdrawn := filepath.Join(c.site, hiddenName, "superseded", folder)
	if err := move(filepath.Join(c.site, keptName, folder), withdrawn); err != nil {
		return err
	}
	if remapped := c.Joined && c.Unmapped == ""; exists(withdrawn) && !remapped {
		if err := supersedeCurrent(c.site, note); err != nil {
			return err
		}
	}
	return markSuperseded(filepath.Join(c.site, resultsName, c.Continues.Final), note)
}

var bodyTag = regexp.MustCompile(`<body[^>]*>(<p id="superseded".*?</p>)?`)

// markSuperseded leaves the note in a result, and at the top of each of its
// reports that no other program has locked.
func markSuperseded(result, note string) error {
	if !exists(result) {
		return nil
	}
	banner := `<p id="superseded" style="background:#a11;color:#fff;padding:1em;font-weight:bold">` + html.EscapeString(note) + "</p>"
	for _, analyte := range append(namesIn(result), ".") {
		path := filepath.Join(result, analyte, "report.html")
		page, _ := os.ReadFile(path) // most entries are no folder with a report
		if at := bodyTag.FindSubmatchIndex(page); at != nil && at[2] < 0 {
			page = slices.Concat(page[:at[1]], []byte(banner), page[at[1]:])
			if err := replaceFile(path, page); stage.IsHeld(err) {
				_ = os.WriteFile(path, page, 0o666) // most readers allow this; the note stands in any case
			} else if err != nil {
				return err
			}
		}
	}
	return replaceFile(filepath.Join(result, supersededName), []byte(note+"\n"))
}
