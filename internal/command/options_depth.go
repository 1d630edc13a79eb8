package command

import (
	"fmt"
	"strings"

	"github.com/geokrige/geokrige-gis/engine"
	"github.com/geokrige/geokrige-gis/engine/variogram"
	"github.com/geokrige/geokrige-gis/internal/depth"
	"github.com/geokrige/geokrige-gis/internal/model"
	"github.com/geokrige/geokrige-gis/internal/option"
)

// The options of depth.
var (
	OptDepths = &option.Option{
		Name: "depths", Group: "Depth", Kind: option.Text, Placeholder: "0,0.3,1", Commas: true,
		Label: "Depths of the layers (m)",
		Help:  "Use each sample's depth, and work on the layers between these depths, which are in metres below the surface. One model is fitted to all samples.",
	}
	OptDepthUnit = &option.Option{
		Name: "depth-unit", Group: "Depth", Kind: option.OneOf, Placeholder: "UNIT", Advanced: true,
		Label: "Unit of the samples' depths", Help: "The unit of the depths in a table that states none. Without it they are taken for metres, with a warning.",
		Choices: []option.Choice{{Name: "m", Help: "Metres."}, {Name: "cm", Help: "Centimetres."}, {Name: "ft", Help: "Feet."}, {Name: "in", Help: "Inches."}},
	}
)

// DepthOptions are taken by the commands that can work in three dimensions.
var DepthOptions = []*option.Option{OptDepths, OptDepthUnit}

// mostLayers bounds the memory of a report's maps.
const mostLayers = 40

// Layers reads --depths, without which it returns none.
func Layers(v option.Values) (layers []depth.Layer, err error) {
	if !v.Has(OptDepths) {
		if v.Has(OptDepthUnit) {
			return nil, engine.InputErrorf("%v has no use without %v: give the layers too, as in %[2]v 0,0.3,1", OptDepthUnit, OptDepths)
		}
		return nil, nil
	}
	refuse := func(why string) error { return engine.InputErrorf("%v is %q: %s", OptDepths, v.Text(OptDepths), why) }
	var top float64
	var above string
	for text := range strings.SplitSeq(v.Text(OptDepths), ",") {
		text = strings.TrimSuffix(strings.TrimSpace(text), ".") // Windows drops a folder's last dot
		bottom, ok := option.ParseNumber(text)
		switch {
		case !ok || len(text) > 16:
			return nil, refuse("give depths in metres with commas between them and a dot for decimals, such as 0,0.3,1")
		case bottom < 0 || bottom > 1000:
			return nil, refuse("give metres below the surface, from 0 to 1000")
		case above == "":
		case bottom-top < 0.000999:
			return nil, refuse("each depth must be greater than the one before, by a millimetre or more; write decimals with a dot")
		default:
			layers = append(layers, depth.Layer{Depth: engine.Depth{Top: top, Bottom: bottom}, Folder: "depth_" + above + "_" + text})
		}
		top, above = bottom, text
	}
	if len(layers) == 0 || len(layers) > mostLayers {
		return nil, refuse(fmt.Sprintf("give the top and the bottom of 1 to %d layers, such as 0,0.3,1 for two", mostLayers))
	}
	return layers, nil
}

// CheckDepth refuses a method or a variogram that does not go with --depths, or with its absence.
func CheckDepth(v option.Values, method *model.Method) error {
	if _, err := Layers(v); err != nil {
		return err
	}
	if v.Has(OptDepths) && !method.TakesDepth {
		return engine.InputErrorf(`method %s works on one layer at a time: leave out %v and pick a layer, as with %v "top >= 0.3 AND bottom <= 1", or use ked, ck, ok or sk`, method.Name, OptDepths, OptWhere)
	}
	if spec, err := variogram.Parse(v.Text(OptVariogram)); err == nil && spec.HasVertical() && !v.Has(OptDepths) {
		return engine.InputErrorf("%v has a vertical range, which needs the samples' depths: add %v, or leave out vertical=", OptVariogram, OptDepths)
	}
	return nil
}
