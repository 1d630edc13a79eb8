//go:build linux

package main

import (
	"io"
	"testing"
)

func TestSmallSoak(t *testing.T) {
	dir := t.TempDir()
	program, err := build(dir)
	if err == nil {
		err = soak{program, dir, 14, 4, 1}.run(t.Output())
	}
	if err != nil {
		t.Fatal(err)
	}
}

func TestALeakIsNoticed(t *testing.T) {
	for _, leak := range []usage{{kilobytes: 100}, {files: 1}} {
		var usages []usage
		for i := range 150 {
			usages = append(usages, usage{i, 50_000 + i*leak.kilobytes, 10 + i*leak.files})
		}
		if checkFlat(usages, io.Discard) == nil {
			t.Errorf("a leak of %+v for each drop passed", leak)
		}
	}
}
