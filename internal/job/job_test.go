package job

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/grid"
	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/option"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/progress"
)

func TestPanicBecomesAnErrorAndLeavesNothing(t *testing.T) {
	out := filepath.Join(t.TempDir(), "out")
	c := &command.Command{Plan: func(option.Values) (command.Analysis, error) {
		return func(_ context.Context, t command.Task) (*present.Story, error) {
			panic(t.Out.WriteFile("half.tif", nil) == nil)
		}, nil
	}}
	err := Job{Command: c, Values: option.Values{command.OptOut: {out}}}.Run(t.Context(), io.Discard, progress.New(io.Discard, "none"))
	if err == nil || errors.Is(err, engine.ErrInput) || !strings.Contains(err.Error(), "internal error: true") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("the folder was left behind")
	}
}

func TestCancellationOutrunsDeafWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	err := interruptible(ctx, func() error {
		cancel()
		<-t.Context().Done()
		return nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestPanicInAWorkerTakesOneLine(t *testing.T) {
	for trace, oneLine := range map[string]bool{"": true, "1": false} {
		t.Setenv("GEOKRIGE_TRACE", trace)
		err := interruptible(t.Context(), func() error {
			start := func() (grid.Worker[int, int], error) { panic("oops") }
			return grid.Run(t.Context(), slices.Values([]int{1}), 1, start, func(int, *int) error { return nil })
		})
		if err == nil || (err.Error() == PanicError("oops").Error()) != oneLine || strings.Contains(err.Error(), "\n") == oneLine {
			t.Errorf("with GEOKRIGE_TRACE=%s: %v", trace, err)
		}
	}
}

func TestFingerprintHeedsTheLayerButNotTheFolder(t *testing.T) {
	c := &command.Command{Options: []*option.Option{command.OptParcels}}
	of := func(value string) string {
		return Job{Command: c, Values: option.Values{command.OptParcels: {filepath.Join(t.TempDir(), value)}}}.fingerprint(nil)
	}
	if first := of("a.gpkg|layername=old/lots"); first != of("a.gpkg|layername=old/lots") || first == of("a.gpkg|layername=new/lots") {
		t.Error("the fingerprint must change with the layer alone")
	}
}
