package main

import (
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

var (
	manualBlock   = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```|^ {4}(\\S[^\n]*)|`((?:make|geokrige-gis) [^`\n]*)`")
	manualWord    = regexp.MustCompile(`"[^"]*"|[^\s"]+`)
	manualNumber  = regexp.MustCompile(`\d(?:[\d,.]*\d)?`)
	manualProgram = regexp.MustCompile(`^(bin/)?geokrige-gis `)
)

// step is a command of a page, with the output that the page quotes after it.
type step struct {
	line   string
	quoted []string
}

// stepsOf takes every block for commands, but one of text for output.
func stepsOf(page string) (steps []step) {
	for _, block := range manualBlock.FindAllStringSubmatch(strings.ReplaceAll(page, "\\\n", ""), -1) {
		for line := range strings.Lines(block[2] + block[3] + block[4]) {
			if block[1] == "text" && len(steps) > 0 {
				steps[len(steps)-1].quoted = append(steps[len(steps)-1].quoted, strings.TrimSpace(line))
			} else {
				line, _, _ = strings.Cut(line, " #")
				steps = append(steps, step{line: strings.TrimSpace(line)})
			}
		}
	}
	return steps
}

// arguments splits the line as every shell would, and refuses one that shells read differently.
func (s step) arguments(t *testing.T) (words []string) {
	t.Helper()
	for _, word := range manualWord.FindAllString(s.line, -1)[1:] {
		if strings.ContainsAny(word, "$`\\") || word[0] != '"' && strings.ContainsAny(word, "'|&;<>()*?~") {
			t.Errorf("%s: %s depends on the shell", s.line, word)
		}
		words = append(words, strings.Trim(word, `"`))
	}
	return words
}

// madeByCI lists the targets that .ci/run names, and their prerequisites.
func madeByCI(t *testing.T) (targets []string) {
	t.Helper()
	for _, line := range regexp.MustCompile(`(?m)^make (.*)`).FindAllStringSubmatch(read(t, "../../.ci/run"), -1) {
		targets = append(targets, strings.Fields(line[1])...)
	}
	makefile := read(t, "../../Makefile")
	for i := 0; i < len(targets); i++ {
		rule := regexp.MustCompile(`(?m)^` + targets[i] + `:([^#\n]*)##`).FindStringSubmatch(makefile)
		if rule == nil {
			t.Fatalf("the Makefile has no target %s", targets[i])
		}
		targets = append(targets, strings.Fields(rule[1])...)
	}
	return targets
}

// isQuoteOf allows for other rounding, on another processor, sending the draws another way.
func isQuoteOf(quote, output string) bool {
	const number = `([\d,.]*\d)`
	value := func(text string) float64 {
		v, err := strconv.ParseFloat(strings.ReplaceAll(text, ",", ""), 64)
		if err != nil {
			return math.NaN()
		}
		return v
	}
	words := manualNumber.Split(quote, -1)
	for i := range words {
		words[i] = regexp.QuoteMeta(words[i])
	}
	found := regexp.MustCompile(strings.Join(words, number)).FindStringSubmatch(output)
	return found != nil && slices.EqualFunc(manualNumber.FindAllString(quote, -1), found[1:], func(want, got string) bool {
		return math.Abs(value(got)-value(want)) <= 0.15*value(want)
	})
}

// follow does a page's steps in a new folder, which has a copy of some files under the given name.
func follow(t *testing.T, page string, files fs.FS, name string) {
	t.Helper()
	steps, targets, ran := stepsOf(page), madeByCI(t), 0
	t.Chdir(t.TempDir())
	must(t, os.CopyFS(name, files))
	for _, s := range steps {
		if target, isMake := strings.CutPrefix(s.line, "make "); isMake && slices.Contains(targets, target) {
			continue
		} else if !manualProgram.MatchString(s.line) {
			t.Fatalf("neither this test nor .ci/run runs %q", s.line)
		}
		o := succeed(t, "", s.arguments(t)...)
		if ran++; strings.Contains(o.stderr, "warning:") {
			t.Errorf("%s: %s", s.line, o.stderr)
		}
		for _, quote := range s.quoted {
			if !isQuoteOf(quote, o.stdout) {
				t.Errorf("%s does not print %q, but:\n%s", s.line, quote, o.stdout)
			}
		}
	}
	if ran == 0 {
		t.Error("the page has no command")
	}
}

func TestManualReadmeRunsAsWritten(t *testing.T) {
	follow(t, read(t, "../../README.md"), os.DirFS(examplesFolder(t)), "examples")
}

func examplesFolder(t *testing.T) string {
	t.Helper()
	folder, err := filepath.Abs("../../examples")
	must(t, err)
	return folder
}

func TestManualTutorialEndsInThePlanThatItShows(t *testing.T) {
	page := read(t, "../../docs/tutorial.md")
	follow(t, page, os.DirFS(filepath.Join(examplesFolder(t), "works")), ".")
	truth, plan, shown, volume := readTable(t, "truth.csv"), readTable(t, "dig/parcels.csv"), 0, 0.0
	for i, row := range plan {
		depth := truth[i].number("true_dig")
		volume += 20 * 20 * depth
		if row["parcel"] != truth[i]["parcel"] || !(row.number("dig_least") <= depth && depth <= row.number("dig_most")) {
			t.Errorf("the plan %v misses the truth %v", row, truth[i])
		}
		if strings.Contains(page, "| "+row["parcel"]+" |") {
			shown++
			mention(t, page, strings.Join([]string{row["parcel"], row["verdict"], row["driver"], row["dig_least"], row["dig_most"]}, " | "))
		}
	}
	if len(plan) != 30 || shown != 4 || volume != 7600 {
		t.Errorf("%d parcels, of which the page shows %d, truly need %g m³ dug", len(plan), shown, volume)
	}
}

// The other pages' commands are for the reader's own files, so they are only parsed.
func TestManualCommandsParse(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	must(t, err)
	for _, page := range pages {
		for _, s := range stepsOf(read(t, page)) {
			if !manualProgram.MatchString(s.line) || strings.Contains(s.line, "...") {
				continue
			}
			line, _, _ := strings.Cut(s.line, " -- ")
			if o := try(t, "", append(step{line: line}.arguments(t), "--help")...); o.status != 0 {
				t.Errorf("%s: %s: %s", page, s.line, o.stderr)
			}
		}
	}
}
