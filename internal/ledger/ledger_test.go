package ledger

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

// versionOne is a ledger as the first release wrote it. It must open for ever.
const versionOne = "geokrige-gis ledger 1 job\n" +
	"\x01\x00\x00\x00\x08\x00\x00\x00\x83\x92\x06\xe3" + "1" + "23456789"

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAnyCutOrFlipLosesOnlyTheLastRecord(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ledger")
	must(t, os.WriteFile(path, []byte(versionOne), 0o666))
	l, err := Resume(path, "job")
	must(t, err)
	must(t, errors.Join(l.Put("second", []byte("data")), l.Close()))
	whole, err := os.ReadFile(path)
	must(t, err)
	for at := len(versionOne); at < len(whole); at++ {
		flipped := append([]byte(nil), whole...)
		flipped[at] ^= 0x40
		for _, damaged := range [][]byte{whole[:at], flipped} {
			must(t, os.WriteFile(path, damaged, 0o666))
			l, err := Resume(path, "job")
			must(t, err)
			must(t, errors.Join(l.Put("third", []byte("more")), l.Close()))
			l, err = Open(path, "job")
			must(t, err)
			first, _ := l.Get("1")
			third, _ := l.Get("third")
			if string(first) != "23456789" || l.Has("second") || string(third) != "more" {
				t.Fatalf("damage at byte %d gives %q, %v and %q", at, first, l.Has("second"), third)
			}
			must(t, l.Close())
		}
	}
}

func TestAnotherJobsRecordsAreNeverUsed(t *testing.T) {
	path := filepath.Join(t.TempDir(), "ledger")
	must(t, os.WriteFile(path, []byte(versionOne), 0o666))
	if _, err := Open(path, "bob"); !errors.Is(err, ErrForeign) {
		t.Errorf("Open gives %v", err)
	}
	for range 2 {
		l, err := Resume(path, "bob")
		must(t, err)
		if l.Has("1") {
			t.Error("Resume kept a foreign record")
		}
		must(t, l.Close())
	}
}
