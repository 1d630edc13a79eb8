package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestTheCommittedFilesAreThisProgramsOwn(t *testing.T) {
	for name, want := range files() {
		if got, err := os.ReadFile(filepath.Join("..", name)); err != nil || string(got) != want {
			t.Errorf("%s is not what the program writes (%v): run make example-works", name, err)
		}
	}
}
