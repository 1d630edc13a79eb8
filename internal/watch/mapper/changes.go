package mapper

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/geokrige/geokrige-gis/gisio"
	"github.com/geokrige/geokrige-gis/internal/stage"
	"github.com/geokrige/geokrige-gis/internal/watch"
)

const changesName, verdictField = "changes.csv", "verdict"

var changeFields = []string{"row", "parcel", "value", "threshold", "before", "after"}

// addChanges lists the parcels whose class differs between two results, and adds
// that list and the warnings to the later one's record. A repeated file that
// changes nothing hands on the earlier list.
func addChanges(before, after string, repeat bool, warnings []string) error {
	recordPath := filepath.Join(after, stage.ManifestName)
	data, err := os.ReadFile(recordPath)
	if err != nil {
		return err
	}
	var whole map[string]json.RawMessage
	var record struct {
		Value             string
		Outputs, Warnings []string
	}
	if err := errors.Join(json.Unmarshal(data, &whole), json.Unmarshal(data, &record)); err != nil {
		return err
	}
	var changes [][]string
	hasParcels := false
	for _, name := range record.Outputs {
		if path.Base(name) != "parcels.csv" {
			continue
		}
		value := record.Value
		if folder := path.Dir(name); folder != "." {
			value = folder
		}
		now, err := readTable(filepath.Join(after, name))
		if err != nil {
			return err
		}
		then, err := readTable(filepath.Join(before, name))
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			warnings = append(warnings, fmt.Sprintf("the earlier classes cannot be read (%v), so %s lists every parcel: compare the two results by hand", err, changesName))
		}
		changes, hasParcels = append(changes, changedClasses(then, now, value)...), true
	}
	if hasParcels {
		record.Outputs = slices.Insert(record.Outputs, 0, changesName)
		last, target := filepath.Join(before, changesName), filepath.Join(after, changesName)
		if _, missing := os.Stat(last); repeat && len(changes) == 0 && missing == nil {
			warnings = append(warnings, changesName+" is that of the last drop with new samples")
			err = watch.CopyFile(last, target)
		} else {
			err = writeChanges(target, changes)
		}
		if err != nil {
			return err
		}
	}
	// Lists of strings always encode.
	whole["outputs"], _ = json.Marshal(record.Outputs)
	whole["warnings"], _ = json.Marshal(append(record.Warnings, warnings...))
	if data, err = json.MarshalIndent(whole, "", "  "); err != nil {
		return err
	}
	return os.WriteFile(recordPath, append(data, '\n'), 0o666)
}

func readTable(path string) ([][]string, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff")))).ReadAll()
}

// changedClasses pairs parcels by their own fields, which come before pred, so
// that the file of parcels may be edited between drops. Equal ones pair in order.
// The table of no one value is the verdict of several, whose fields start with that.
// Above the layers they start with the depths to dig, whose changes are listed too.
func changedClasses(then, now [][]string, value string) (changes [][]string) {
	first := "pred"
	if value == "" {
		first, value = verdictField, verdictField
	} else if dig := slices.IndexFunc(now[0], func(field string) bool { return strings.HasPrefix(field, "dig_least_") }); dig >= 0 && now[0][len(now[0])-1] == "dig_note" {
		first = now[0][dig]
	}
	key := func(table [][]string, row []string) string {
		return strings.Join(row[:max(0, slices.Index(table[0], first))], "\x00")
	}
	earlier := map[string][][]string{}
	for _, row := range then[min(1, len(then)):] {
		earlier[key(then, row)] = append(earlier[key(then, row)], row)
	}
	own := slices.Index(now[0], first)
	named := slices.IndexFunc(now[0], func(field string) bool { return !strings.EqualFold(field, "wkt") })
	for i, row := range now[1:] {
		var old []string
		if k := key(now, row); len(earlier[k]) > 0 {
			old, earlier[k] = earlier[k][0], earlier[k][1:]
		}
		for at, field := range now[0] {
			threshold, isClass := strings.CutPrefix(field, "class_")
			if first == verdictField {
				threshold, isClass = "", at == own
			}
			what := value
			if limit, isDig := strings.CutPrefix(field, "dig_most"); isDig {
				what, threshold, isClass = value+" dig_most", strings.TrimPrefix(limit, "_"), true
			}
			if !isClass || at < own || field == "class_note" {
				continue
			}
			was, label := "", ""
			if old != nil && slices.Contains(then[0], field) {
				was = old[slices.Index(then[0], field)]
			}
			if named >= 0 && named < own {
				label = row[named]
			}
			if was != row[at] {
				changes = append(changes, []string{strconv.Itoa(i + 1), label, what, strings.ReplaceAll(threshold, "_", "."), was, row[at]})
			}
		}
	}
	return changes
}

func writeChanges(path string, changes [][]string) error {
	var fields []gisio.Field
	for k, name := range changeFields {
		cells := make([]string, len(changes))
		for i, change := range changes {
			cells[i] = change[k]
		}
		fields = append(fields, gisio.TextField(name, cells))
	}
	return gisio.WriteTable(path, fields...)
}
