package simulate

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strconv"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/target"
)

func realisationsFile(f *target.Features) string {
	if f.Parcels {
		return outParcelRealisations.Path
	}
	return outPointRealisations.Path
}

// table streams the realisations of features. A nil one takes nothing.
type table struct {
	file    *os.File
	writer  *bufio.Writer
	columns int
}

// openTable returns nil if there are no columns.
func openTable(out output.Folder, name string, columns int) (*table, error) {
	if columns == 0 {
		return nil, nil
	}
	path, err := out.Path(name)
	if err != nil {
		return nil, err
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	t, header := &table{file, bufio.NewWriter(file), columns}, []byte("row")
	for r := range columns {
		header = fmt.Appendf(header, ",sim_%d", r+1)
	}
	_ = t.write(append(header, '\n')) // the writer gives its error again
	return t, nil
}

// lines is safe for concurrent use.
func (t *table) lines(rows []int, predictions []engine.Prediction) (text []byte) {
	if t == nil {
		return nil
	}
	for i, row := range rows {
		d := drawsOf(&predictions[i])
		text = strconv.AppendInt(text, int64(row+1), 10)
		for r := range t.columns {
			if text = append(text, ','); d != nil {
				text = strconv.AppendFloat(text, d.values[r], 'g', -1, 32)
			}
		}
		text = append(text, '\n')
	}
	return text
}

func (t *table) write(text []byte) (err error) {
	if t != nil {
		_, err = t.writer.Write(text)
	}
	return err
}

func (t *table) close() error {
	if t == nil {
		return nil
	}
	return errors.Join(t.writer.Flush(), t.file.Close())
}
