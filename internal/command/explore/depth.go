package explore

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/geokrige/geokrige-gis/internal/command"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/note"
	"github.com/geokrige/geokrige-gis/internal/present"
	"github.com/geokrige/geokrige-gis/internal/report"
	"github.com/geokrige/geokrige-gis/internal/result"
	"github.com/geokrige/geokrige-gis/internal/target"
)

// inDepth describes the profile, and explores each layer as a flat survey of its own.
func (a analysis) inDepth(ctx context.Context, t command.Task, cells *target.Grid) (*present.Story, error) {
	v := t.Analyte
	chosen, err := model.ChooseTransform(ctx, v.Samples, a.model)
	if err != nil {
		return nil, err
	}
	scaled := v.Samples
	if scaled.Z = v.StandIns(); chosen.Transform != model.None {
		scaled.Z = scoresOf(scaled.Z, chosen)
	}
	profile, err := t.DescribeDepth(scaled, nil)
	if err != nil {
		return nil, err
	}
	r := result.Of(v, result.Question{})
	r.Model = result.ModelOf(chosen)
	s := present.Tell(r, a.run.Report)
	s.TellProfile(profile)
	line := advisor{&finding{analyte: v, isConstant: slices.Min(v.Z) == slices.Max(v.Z)}}.predictLine(a.inputs, filepath.Join(a.out, t.Out.Prefix(), "predicted"))
	if err := a.exploreLayers(ctx, t, cells, s, line); err != nil {
		return nil, err
	}
	t.Log.Choices = append(t.Log.Choices, chosen.Choices...)
	if line != "" {
		s.Say("Try", "%s", line)
		s.Section("Advice", report.Paragraph("The command to try, which fits one model to all depths:"), report.Code(line))
	}
	return s, nil
}

func (a analysis) exploreLayers(ctx context.Context, t command.Task, cells *target.Grid, s *present.Story, line string) error {
	var remarks note.Remarks
	var unexplored []string
	for _, layer := range a.layers {
		own, prefix := t, depth.Text(layer.Depth)+": "
		if own.Analyte = t.Analyte.InLayer(layer.Depth); own.Analyte.Len() < 2 || !slices.Contains(own.Analyte.NonDetect, false) {
			unexplored = append(unexplored, depth.Text(layer.Depth))
			continue
		}
		own.Out, own.Log = t.Out.Sub(layer.Folder), t.Log.Fork(prefix)
		story, err := a.flat(ctx, own, cells, func(*finding) string { return line })
		if err != nil {
			return fmt.Errorf("%s%w", prefix, err)
		}
		story.Layer = &result.Layer{Layer: layer, Log: own.Log}
		s.AddLayer(story, "Values")
		remarks = remarks.Plus(own.Log.Beyond(t.Log.Remarks, prefix))
	}
	t.Log.Remarks = t.Log.Plus(remarks) // they have been shown
	for _, text := range unexplored {
		t.Log.Notef("the layer from %s is not explored, since it has fewer than two boreholes or no detected value", text)
	}
	s.Answer(report.Lead("The profile shows how the values change with depth. Each layer is explored on its own, with each borehole's mean over it."))
	return nil
}
