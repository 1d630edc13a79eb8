package job

import (
	"context"
	"fmt"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/output"
	"github.com/geokrige/geokrige-gis/internal/present"
)

// folderDivision is a division as the analysis of one folder sees it.
type folderDivision struct {
	*division
	// prefix starts each of the folder's keys.
	prefix string
}

func (d *division) of(out output.Folder) command.Division { return folderDivision{d, out.Prefix()} }

func (d folderDivision) Open(ctx context.Context) (command.Reach, error) {
	switch err := d.open(ctx); d.role {
	case planning:
		return command.Checks, err
	case fitting:
		return command.Fit, err
	default:
		return command.Targets, err
	}
}

func (d folderDivision) IsPartial() bool                   { return d.isPartial() }
func (d folderDivision) IsWhole() bool                     { return d.role == sharing || d.role == merging }
func (d folderDivision) Get(key string) ([]byte, error)    { return d.fit.Get(d.prefix + key) }
func (d folderDivision) Put(key string, data []byte) error { return d.fit.Put(d.prefix+key, data) }

func (d folderDivision) Piece(set string, i, count int, compute func() ([]byte, error), restore func([]byte) error) error {
	// Neighbouring tiles read the same blocks of the covariates, so a shard takes
	// them in runs, where that leaves enough runs to even the shards out.
	length := max(1, min(16, count/(8*d.share.Count)))
	key, index := fmt.Sprintf("%s%s/%d", d.prefix, set, i), 1+i/length%d.share.Count
	s := d.work[index]
	switch {
	case s == nil:
		return nil
	case s.Has(key):
		d.reused.Add(1)
		data, err := s.Get(key)
		if err != nil {
			return err
		}
		return restore(data)
	case d.role == merging:
		return engine.InputErrorf("%s is damaged: remove it and run shard %d again", d.folder.Ledger(index), index)
	}
	data, err := compute()
	if err != nil {
		return err
	}
	return s.Put(key, data)
}

// resumed says what a run alone took from an earlier try.
func (d *division) resumed() (lines present.Summary) {
	if n := int(d.reused.Load()); n > 0 && d.role == alone {
		lines.Add("Resumed", "%s of an earlier try were reused", note.Count(n, "finished piece"))
	}
	return lines
}
