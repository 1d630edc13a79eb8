package main

import (
	"path/filepath"
	"testing"

	"github.com/geokrige/geokrige-gis/bench/internal/process"
)

// The full study holds each kind to 1.02 times the release's loss. Two sites of a kind
// fix its ratio far less well than eight, so here that bound catches only a gross loss.
func TestDefaultRunBeatsTheFirstRelease(t *testing.T) {
	if testing.Short() {
		t.Skip("builds the program and runs it 60 times")
	}
	const seeds, overallBound, kindBound = 2, 0.95, 1.15
	program := filepath.Join(t.TempDir(), "geokrige-gis.exe") // Windows needs the extension
	if _, err := process.Run("go", "build", "-o", program, "../../cmd/geokrige-gis"); err != nil {
		t.Fatal(err)
	}
	pairs, err := study(options{program: program, firstSeed: defaultFirstSeed, seeds: seeds})
	if err != nil {
		t.Fatal(err)
	}
	t.Log("\n" + table(pairs, false))
	byKind := split(pairs, kindOf)
	if len(byKind) != len(kinds) {
		t.Errorf("%d of %d kinds have a survey", len(byKind), len(kinds))
	}
	for _, group := range byKind {
		if r := ratio(group, lossOf); !(r <= kindBound) {
			t.Errorf("%s: the loss is %.3f times the release's, above %v", group[0].now.kind, r, kindBound)
		}
	}
	if r := ratio(pairs, lossOf); !(r <= overallBound) {
		t.Errorf("overall, the loss is %.3f times the release's, above %v", r, overallBound)
	}
}

func TestStoredScoresAreOfTheseSurveys(t *testing.T) {
	if _, err := study(options{firstSeed: defaultFirstSeed, seeds: defaultSeeds}); err != nil {
		t.Error(err)
	}
	changed := surveys("urban", defaultFirstSeed, 1)
	changed[0].taken[0].value++
	if _, err := releaseScores("", changed); err == nil {
		t.Error("a changed survey gets a stored score")
	}
}
