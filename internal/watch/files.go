package watch

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"github.com/geokrige/geokrige-gis/internal/stage"
)

// The names in a site's folder.
const (
	jobName     = "job.toml"
	inboxName   = "inbox"
	resultsName = "results"
	doneName    = "done"
	failedName  = "failed"
	keptName    = "accumulated"
	currentName = "current"
	hiddenName  = ".geokrige-gis.watch"
	noteSuffix  = ".error.txt"
)

// UnmappedName is the note in the result of a drop that joined too few samples to map.
const UnmappedName = "NOT-MAPPED-YET.txt"

var siteFolders = []string{inboxName, resultsName, doneName, failedName}

func makeFolders(dir string) error {
	for _, name := range siteFolders {
		if err := os.MkdirAll(filepath.Join(dir, name), 0o777); err != nil {
			return err
		}
	}
	return nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// visible differs from exists inside a folder that may not be read, such as lost+found.
func visible(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// namesIn lists a folder in order. One that cannot be read has no names.
func namesIn(dir string) []string {
	entries, _ := os.ReadDir(dir)
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	return names
}

// move renames without replacing. With nothing at from, an earlier try has done it.
func move(from, to string) error {
	if !exists(from) {
		return nil
	}
	if exists(to) {
		return fmt.Errorf("%s is in the way: move it elsewhere", to)
	}
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return stage.Rename(from, to)
}

// replaceFile gives path its content all at once, by way of a hidden file beside it.
func replaceFile(path string, data []byte) error {
	draft := filepath.Join(filepath.Dir(path), ".geokrige-gis.draft")
	_ = os.Remove(draft) // left by a kill, if it is there at all
	if err := create(draft, strings.NewReader(string(data))); err != nil {
		return err
	}
	err := stage.Rename(draft, path)
	if err != nil {
		_ = os.Remove(draft)
	}
	return err
}

func create(path string, content io.Reader) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	_, err = io.Copy(file, content)
	return errors.Join(err, file.Sync(), file.Close())
}

// CopyFile copies an ordinary file to a new one, and makes its folder.
func CopyFile(from, to string) error {
	source, err := openPlain(from)
	if err != nil {
		return err
	}
	defer source.Close() //nolint:errcheck // only read
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return create(to, source)
}

// freeName returns stem, or else stem-2, stem-3 and so on: the first that
// nothing in the folders has, in any case.
func freeName(stem string, dirs ...string) string {
	const maxBytes = 150 // leaves room for a number and a suffix
	stem = strings.ToValidUTF8(stem[:min(len(stem), maxBytes)], "_")
	if trimmed := strings.TrimRight(stem, ". "); trimmed != stem && runtime.GOOS == "windows" {
		stem = trimmed + "_" // Windows would drop that end from a folder's name
	}
	taken := map[string]bool{currentName: true}
	for _, dir := range dirs {
		entries, _ := os.ReadDir(dir) // move still refuses to replace anything
		for _, entry := range entries {
			taken[strings.ToLower(stemOf(entry))] = true
			taken[strings.TrimSuffix(strings.ToLower(entry.Name()), noteSuffix)] = true
		}
	}
	name := stem
	for n := 2; taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("%s-%d", stem, n)
	}
	return name
}
